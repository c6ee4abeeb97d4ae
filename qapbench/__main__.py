"""`python -m qapbench`."""

import sys

from qapbench.cli import main

if __name__ == "__main__":
    sys.exit(main())
