"""qapbench."""
