"""The parts of the `auto` strategy."""
