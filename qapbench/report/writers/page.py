"""One HTML page that holds a whole report and fetches nothing."""

from base64 import b64encode
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from jinja2 import Environment, StrictUndefined

from qapbench.report.document import Block
from qapbench.report.writers import grid


def html_page(
    title: str, blocks: Sequence[Block], images: Mapping[str, bytes], machine: Mapping[str, Any]
) -> str:
    """`images` has each figure's PNG by name."""
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    source = Path(__file__).with_name("page.html.jinja").read_text(encoding="utf-8")
    return environment.from_string(source).render(
        title=grid.one_line(title),
        blocks=[(type(block).__name__, block) for block in blocks],
        images={name: b64encode(png).decode() for name, png in images.items()},
        machine=machine,
        grid=grid,
    )
