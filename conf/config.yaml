# Hydra's own settings, for its launchers. qapbench's keys are in qapbench/study/schema.py.
defaults:
  - _self_
  - override hydra/hydra_logging: none
  - override hydra/job_logging: none

# Hydra itself writes nothing.
hydra:
  output_subdir: null
  sweep:
    dir: ${output}
    subdir: .
  job:
    chdir: false
