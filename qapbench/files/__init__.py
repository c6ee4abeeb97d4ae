"""Reads text, tables and numbers as people save them. It knows nothing of any problem."""
