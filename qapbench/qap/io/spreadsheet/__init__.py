"""Instances from CSV files and workbooks. `read` is the way in."""
