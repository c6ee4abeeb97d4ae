"""The compiled loops, built from `kernels/`. This folder holds their stubs and declarations."""

from pkgutil import extend_path

# A checkout has no binaries after a plain `pip install .`: look in the installed copy too.
__path__ = extend_path(__path__, __name__)
