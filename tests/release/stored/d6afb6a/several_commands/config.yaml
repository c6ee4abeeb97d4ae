experiment: null
seed: 0
relabel: false
timeout: null
jobs: null
output: out
forbidden:
  Weld: [B, E]
title: null
solvers:
- name: tabu
  grid:
    tenure: [uniform]
    aspiration: [both]
  instances: [trips.csv+bays.csv]
  repeats: 1
  stop: {seconds: null, iterations: 50, target: null}
report: null
report_options: {}
reuse: []
backend: {name: local}
