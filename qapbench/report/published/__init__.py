"""Figures printed in the papers. Reports compare with them; no solver reads them."""

from pathlib import Path

import pandas as pd


def read_published(name: str) -> pd.DataFrame:
    return pd.read_csv(Path(__file__).with_name(f"{name}.csv"))
