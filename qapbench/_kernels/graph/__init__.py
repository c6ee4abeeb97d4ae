"""Searches that need no swap table, and see the sparser matrix as a graph."""
