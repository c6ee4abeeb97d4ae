# The Íris dissertation (COPPE/UFRJ), section 4.1.1. The settings are those of iris_appendix.
title: "Íris, Figures 4.1 to 4.6: every method on three instances"
instances: [chr22a, nug30, rou20]
stop: {seconds: 2, target: best_known}
solvers:
  - {name: iris, relink: true, workers: 2}  # Íris 3, which had 8 cores
  - {name: iris, grid: {relink: [true, false]}}  # Íris 2 and Íris 1
  # Two batteries, each the best of 2, 50 or 10 tries (Table 4.2).
  - name: grasp
    construction: two_stage
    improvement: best
    window: 7
    relink: none
    repeats: 4
    stop: {iterations: 1000}
  - {name: tabu, repeats: 100, stop: {iterations: 1000}}
  - {name: fant, repeats: 20, stop: {iterations: 1000}}
report: iris.selected
reuse: [iris_appendix]
