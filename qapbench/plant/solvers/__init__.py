"""The strategies for plants, one in each module."""
