"""The compiled loops, built from `kernels/`. This folder holds their type stubs."""

import sys
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

_GROUPS = ("common", "swap", "search", "graph", "grasp", "pallet", "plant")
_ANY_MODULE = f"{__name__}.common.stop_monitor"

# A checkout has no binaries after a plain `pip install .`, so it borrows the installed ones.
if find_spec(_ANY_MODULE) is None:
    for _group in _GROUPS:
        _installed = [str(Path(entry, "qapbench", "_kernels", _group)) for entry in sys.path]
        import_module(f"{__name__}.{_group}").__path__.extend(_installed)
        if find_spec(_ANY_MODULE) is None:
            raise ImportError(
                "qapbench's kernels are not compiled: run `make run` or `pip install .`"
            )
