"""The forms in which a report is saved: one module for each."""
