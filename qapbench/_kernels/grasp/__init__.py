"""GRASP's constructions, elite set and path relinking."""
