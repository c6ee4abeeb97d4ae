"""The quadratic assignment problem: instances, files, bounds and strategies."""
