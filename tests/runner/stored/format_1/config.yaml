experiment: format_1
seed: 0
relabel: false
timeout: null
jobs: 1
output: results/format_1
title: Runs stored in format 1
solvers:
- name: concentric
  grid:
    runs: [1]
    k: [1, 2]
  instances: [tai12a]
  repeats: 2
  stop: {}
- name: tabu
  instances: [fábrica.dat]
  repeats: 1
  stop: {seconds: null, iterations: 20, target: null}
- name: tabu
  instances: [tai12a]
  repeats: 1
  stop: {seconds: 0.01, target: best_known}
- name: broken
  function: broken:search
  instances: [tai12a]
  repeats: 1
  stop: {seconds: null, iterations: 20, target: null}
- name: auto
  instances: [E16, '120x100:40x30']
  repeats: 1
  stop: {}
report: null
report_options: {}
reuse: []
backend: {name: local}
