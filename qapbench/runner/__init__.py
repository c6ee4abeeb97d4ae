"""Turns an experiment into a plan of runs, makes those that are missing, and stores them."""
