experiment: unlabelled
seed: 0
relabel: false
timeout: null
jobs: 1
output: out
title: unlabelled
solvers:
- name: tabu
  instances: [nug12, had12]
  repeats: 2
  stop: {seconds: null, iterations: 3, target: null}
- name: annealing
  instances: [nug12, had12]
  repeats: 2
  stop: {seconds: null, iterations: 3, target: null}
- name: rotate
  function: mine:rotate
  grid:
    by: [2]
  instances: [five.dat]
  repeats: 1
  stop: {seconds: null, iterations: 3, target: null}
- name: broken
  function: mine:broken
  instances: [five.dat]
  repeats: 1
  stop: {seconds: null, iterations: 3, target: null}
- name: answer
  command: [./answer.sh, '{instance}']
  instances: [five.dat]
  repeats: 1
  stop: {seconds: null, iterations: 3, target: null}
report: null
report_options: {}
reuse: []
backend: {name: local}
