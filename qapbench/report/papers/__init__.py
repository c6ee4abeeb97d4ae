"""The published tables and figures, rebuilt: one module for each paper."""
