"""What several strategies share. The underscore keeps it out of the list of strategies."""
