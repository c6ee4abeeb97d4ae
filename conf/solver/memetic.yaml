name: memetic
population: 10
steps: null  # swaps for each child; by default the authors' 10,000 steps
patience: 10  # generations with no new best, before all members are mutated
