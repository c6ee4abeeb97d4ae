"""A report's sections on plans."""
