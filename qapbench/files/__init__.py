"""Reads files as people save them, and writes files safely. It knows nothing of any problem."""
