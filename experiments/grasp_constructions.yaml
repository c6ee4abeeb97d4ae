# G. R. Mateus, M. G. C. Resende and R. M. A. Silva, GRASP: procedimentos de busca gulosos,
# aleatórios e adaptativos, AT&T Labs Research technical report, 2009.
# The constructions of section 3, without relinking. The survey itself has no experiments.
title: "GRASP: the constructions at equal time, and quality against alpha"
instances: [tho40, tai50a, tai50b, sko64]
repeats: 10
stop: {seconds: 0.05}
solvers:
  - name: grasp
    relink: none
    grid:
      construction: [semi_greedy, two_stage, sampled, random_greedy, memory, biased, perturbed]
      alpha: [0, 0.1, 0.25, 0.5, 0.75, 1]
  - name: grasp
    relink: none
    construction: semi_greedy
    rcl: cardinality
    grid: {alpha: [0, 0.1, 0.25, 0.5, 0.75, 1]}
  - name: grasp  # these two take no alpha
    relink: none
    grid: {construction: [proportional, reactive]}
  - name: grasp  # the linear bias is above
    relink: none
    construction: biased
    grid: {bias: [random, log, exponential, polynomial]}
report: mateus.constructions
