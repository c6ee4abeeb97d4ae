"""An instance and what belongs to it: its matrices, its labels and its constraints."""
