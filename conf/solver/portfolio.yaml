name: portfolio
members: [tabu, concentric]  # built-in strategies; one with parameters is {name: concentric, k: 2}
workers: 2  # cores; more members than this run in rounds
