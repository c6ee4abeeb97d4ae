experiment: null
seed: 0
relabel: false
timeout: null
jobs: null
output: out
title: null
solvers:
- name: exact
  instances: [chr12a, five.dat]
  repeats: 1
  stop: {seconds: null, iterations: 100000, target: null}
report: null
report_options: {}
reuse: []
backend: {name: local}
