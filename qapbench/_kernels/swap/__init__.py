"""The table of swap deltas, and the state of a search on it."""
