"""Optima from the literature. Block patterns miss the first two."""

HARD = [
    ("43x26", "7x3", 53),
    ("74x46", "7x5", 97),
    ("87x47", "7x6", 97),
    ("153x100", "24x7", 90),
    ("127x85", "9x8", 149),
    ("300x200", "21x19", 149),
]
