"""What both problems and the runner share: errors, stop rules, strategies, parameters."""
