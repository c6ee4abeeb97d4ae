experiment: stored_plugins
seed: 0
relabel: false
timeout: null
jobs: 1
output: out
title: stored_plugins
solvers:
- name: rotate
  function: mine:rotate
  grid:
    label: [Mine]
    by: [2]
  instances: [five.dat]
  repeats: 1
  stop: {seconds: null, iterations: 5, target: null}
- name: broken
  function: mine:broken
  instances: [five.dat]
  repeats: 1
  stop: {seconds: null, iterations: 5, target: null}
- name: answer
  command: [./answer.sh, '{instance}']
  instances: [five.dat]
  repeats: 1
  stop: {seconds: null, iterations: 5, target: null}
report: null
report_options: {}
reuse: []
backend: {name: local}
