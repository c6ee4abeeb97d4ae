"""Plots of `labelled` runs. Each module gives the numbers as a table, and draws that table."""
