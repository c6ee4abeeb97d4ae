experiment: null
seed: 0
relabel: false
timeout: null
jobs: null
output: out
title: null
solvers:
- name: dowsland
  grid:
    boxes: [null]
    t: [3]
    p: [50]
    repair: [true]
    restarts: [1]
    moves: [1000]
    initial: [postprocessed]
    positions: [normal]
    choices: [1]
    aspiration: [false]
    improves_on: [current]
  instances: ['random:10-12']
  repeats: 1
  stop: {seconds: null, iterations: null, target: null}
report: null
report_options: {}
reuse: []
backend: {name: local}
