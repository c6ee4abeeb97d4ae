# K. Dowsland, Simple tabu thresholding and the pallet loading problem, 1996, as Yamassaki and
# Pureza (2003) report it. Her problems are not published, so these are generated.
title: "Dowsland (1996), 200 random pallets"
instances: ["random:10-19:count=100", "random:20-30:count=100"]
repeats: 10
solvers:
  - name: dowsland  # one repeat is one run of 1,000 moves
    boxes: optimum
    t: 5
    initial: random
    repair: false
    grid: {p: [10, 50, 90, 100]}
report: yamassaki.random
