"""The compiled loops, built from `kernels/`. This folder holds their stubs and declarations."""

import sys
from importlib.util import find_spec
from pathlib import Path

# A checkout has no binaries after a plain `pip install .`, so it borrows the installed ones.
if find_spec(f"{__name__}.watch") is None:
    __path__.extend(str(Path(entry, "qapbench", "_kernels")) for entry in sys.path)
if find_spec(f"{__name__}.watch") is None:
    raise ImportError("qapbench's kernels are not compiled: run `make run` or `pip install .`")
