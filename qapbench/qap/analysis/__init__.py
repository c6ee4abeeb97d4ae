"""Measures of an instance's matrices, for users and for `auto`."""
