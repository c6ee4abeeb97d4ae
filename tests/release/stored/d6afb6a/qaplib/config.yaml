experiment: stored
seed: 0
relabel: false
timeout: null
jobs: null
output: out
title: Three on two
solvers:
- name: tabu
  grid:
    label: [RoTS]
  instances: [nug12, had12]
  repeats: 3
  stop: {seconds: null, iterations: 3, target: null}
- name: concentric
  grid:
    k: [1, 2]
  instances: [nug12, had12]
  repeats: 3
  stop: {seconds: null, iterations: 3, target: null}
report: null
report_options: {within: 5}
reuse: []
backend: {name: local}
