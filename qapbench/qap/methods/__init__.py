"""Ways to search that several strategies share, and how they divide a budget."""
