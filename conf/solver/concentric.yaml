name: concentric
k: 1  # permutations kept at each distance from the centre
runs: null  # null: until the stop rule, or round(120 / k) if there is none
