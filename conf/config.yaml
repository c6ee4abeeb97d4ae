defaults:
  - _self_
  - solver: null
  - backend: local
  - override hydra/hydra_logging: none
  - override hydra/job_logging: none

task: run           # run, tune, report, list or check
instances: []       # catalogue names, patterns such as tai*a, paths, or pallets as 120x100:26x15
repeats: 1          # independent runs of each solver setting on each instance
seed: 0             # the root of every run's seed
stop:               # whichever comes first
  seconds: null
  iterations: null
  target: null      # a cost, or best_known
relabel: false      # solve seeded relabellings of the instances
timeout: null       # seconds after which a plug-in's run counts as hung; by default from stop
jobs: null          # cores to use; by default all
output: null        # by default results/EXPERIMENT, results/SOLVER or results/sweep
metric: null        # for locations given by coordinates: manhattan (the default) or euclidean
fixed: null         # pinned placements, as {Weld: A}
forbidden: null     # as {Cut: [B, C]}
current: null       # a file with today's layout, to compare the answer with
solution: null      # the file that task=check verifies

# An experiment sets these.
title: null
solvers: null
report: null        # a paper's report, such as drezner.table1; by default the general one
report_options: {}
tune: {}            # trials, test and space, for task=tune
reuse: []           # folders beside the output whose matching runs are copied in

# Hydra itself writes nothing.
hydra:
  output_subdir: null
  sweep:
    dir: ${output}
    subdir: .
  job:
    chdir: false
