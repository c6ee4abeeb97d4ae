# C. A. Yamassaki and V. Pureza, Um refinamento do algoritmo tabu de Dowsland para o problema de
# carregamento de paletes do produtor, 2003.
# Tables 1 and 2, and Figures 2 and 3.
title: "Yamassaki and Pureza (2003), with and without repair"
instances: ["E1[6-9]", "E2?", E30, E31, E32, E34]
repeats: 30
solvers:
  - &search
    name: dowsland  # one repeat is one run of 1,000 moves
    boxes: optimum
    grid: {repair: [false, true], t: [3, 5, 7], p: [10, 20, 30, 40, 50, 60]}
  - <<: *search
    instances: [E33]  # it takes hundreds of runs to solve
    repeats: 200
report: yamassaki.repair
