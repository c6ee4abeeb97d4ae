title: Plants with capacities, on the instances of Cordeau, Gaudioso, Laporte and Moccia
instances: [cordeau]
repeats: 10
stop: {seconds: 1, target: best_known}
solvers:
  - name: auto
  - name: grasp
