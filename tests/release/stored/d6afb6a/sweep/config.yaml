experiment: null
seed: 0
relabel: false
timeout: null
jobs: null
output: out
title: null
report: null
report_options: {}
reuse: []
backend: {name: local}
sweep:
- solvers:
  - name: concentric
    grid:
      k: [1]
      runs: [null]
    instances: [nug12]
    repeats: 1
    stop: {seconds: null, iterations: 3, target: null}
- solvers:
  - name: concentric
    grid:
      k: [2]
      runs: [null]
    instances: [nug12]
    repeats: 1
    stop: {seconds: null, iterations: 3, target: null}
