"""Tables, figures and statistics from stored runs."""
