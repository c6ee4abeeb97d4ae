# C. A. Yamassaki and V. Pureza, Um refinamento do algoritmo tabu de Dowsland para o problema de
# carregamento de paletes do produtor, 2003.
# The first battery of tests. Its eight instances, four of each size, are not listed: these stand in.
title: "Yamassaki and Pureza (2003), success against t, p and the start"
instances: ["random:10-19:count=4", E16, E20, E24, E28]
repeats: 25
solvers:
  - name: dowsland  # one repeat is one run of 1,000 moves
    boxes: optimum
    repair: false
    grid:
      t: [3, 5, 7, 10, 15]
      p: [10, 20, 30, 40, 50, 60, 70, 80, 90, 100]
      initial: [random, postprocessed]
report: yamassaki.tp_grid
