"""Turns an instance's numbers into the whole numbers that the kernels search on."""
