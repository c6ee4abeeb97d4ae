"""What every layer shares: errors, keys, parameters, stop rules, strategies and outcomes."""
