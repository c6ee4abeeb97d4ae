"""Readers and writers for the files that hold instances."""
