name: annealing
trials: null  # of one annealing; by default the iteration limit, or doubling under a time limit
