name: memetic
population: 10
steps: 10000  # swaps of breakout local search for each child
patience: 10  # generations with no new best, before all members are mutated
