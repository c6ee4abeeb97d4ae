# From the top of the repository: qapbench +experiment=examples/next_steps.yaml
title: The papers' next steps, each beside its parent at equal time
instances: [kra30a, ste36a, tai40a, tai40b, tho40, sko49, wil50, tai50b]
repeats: 3
stop: {seconds: 0.5}
solvers:
  - function: examples/genetic_concentric.py:genetic
  - name: concentric
  - function: examples/randomised_head.py:randomised
  - name: head
  - function: examples/iris_tabu.py:iris_tabu
  - name: iris
  - name: tabu
