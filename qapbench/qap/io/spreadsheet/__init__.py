"""Instances from CSV files, workbooks and programs' variables. `read` is the way in."""
