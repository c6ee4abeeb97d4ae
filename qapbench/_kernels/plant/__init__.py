"""The search for plans of a plant."""
