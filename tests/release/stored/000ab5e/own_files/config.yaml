experiment: null
seed: 0
relabel: false
timeout: null
jobs: null
output: out
title: null
solvers:
- name: tabu
  grid:
    tenure: [uniform]
    aspiration: [both]
  instances: [five.dat, data/four.dat, flows.csv+distances.csv]
  repeats: 1
  stop: {seconds: null, iterations: 50, target: null}
report: null
report_options: {}
reuse: []
backend: {name: local}
