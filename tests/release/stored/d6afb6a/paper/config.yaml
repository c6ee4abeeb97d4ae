experiment: drezner_table1
seed: 0
relabel: false
timeout: null
jobs: null
output: out
title: 'Drezner (2002), Table 1: concentric tabu search with K = 1 to 4'
solvers:
- name: concentric
  grid:
    k: [1]
  instances: [nug30]
  repeats: 1
  stop: {seconds: null, iterations: 3, target: null}
report: drezner.table1
report_options: {}
reuse: [drezner_table2, drezner_table3, drezner_k_grid]
backend: {name: local}
