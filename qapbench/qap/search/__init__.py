"""One run of one strategy, from the kernels' numbers to a `Result`."""
