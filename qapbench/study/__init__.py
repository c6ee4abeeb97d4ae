"""A whole study: from an experiment's keys, through its runs, to its report."""
