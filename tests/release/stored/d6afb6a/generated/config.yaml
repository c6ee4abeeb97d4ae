experiment: null
seed: 0
relabel: true
timeout: null
jobs: null
output: out
title: null
solvers:
- name: tabu
  grid:
    tenure: [uniform]
    aspiration: [both]
  instances: ['grid:n=6:seed=1', 'planted:n=9']
  repeats: 1
  stop: {seconds: null, iterations: 200, target: null}
report: null
report_options: {}
reuse: []
backend: {name: local}
