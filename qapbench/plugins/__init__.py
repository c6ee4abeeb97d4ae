"""Users' solvers, whatever their problem: loading them, calling them, and noticing edits."""
