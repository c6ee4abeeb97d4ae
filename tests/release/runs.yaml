# Every strategy, on instances of each lane width and shape. `observe.py` writes the files.
instances: [nug20, chr15a, tai25b, bur26a, tai40a, own.dat]
repeats: 2
stop: {iterations: 300}
solvers:
  - {name: annealing, stop: {iterations: 20000}}
  - {name: auto}
  - {name: auto, stop: {iterations: 70000}, grid: {workers: [1, 2]}}
  - name: auto
    instances: ["planted:n=30", "delaunay:n=64", "clustered:n=50"]
    stop: {iterations: 40000}
  - {name: auto, instances: [tai25b], stop: {iterations: 100000000, target: best_known}}
  - {name: beam, stop: {iterations: 3000}, repeats: 1}
  - {name: group_moves, stop: {iterations: 20000}, repeats: 1}
  - {name: sparse_annealing, instances: [chr15a, bur26a, own.dat, "delaunay:n=64"], stop: {iterations: 20000}}
  - {name: softassign, instances: [nug20, bur26a, own.dat, "correlated:n=80"], stop: {iterations: 20000}, repeats: 1}
  - {name: bls, stop: {iterations: 3000}}
  - {name: concentric, grid: {k: [1, 3]}}
  - {name: descent, stop: {iterations: 5}, grid: {improvement: [best, first]}}
  - {name: exact, instances: [nug12, chr15a, own.dat], stop: {iterations: 20000}, repeats: 1}
  - {name: fant, stop: {iterations: 20}}
  - {name: faq, stop: {iterations: 60}}
  - name: grasp
    stop: {iterations: 25}
    repeats: 1
    grid:
      construction:
        [semi_greedy, two_stage, sampled, random_greedy, proportional, reactive, memory, biased,
         perturbed]
  - {name: grasp, stop: {iterations: 25}, window: 4, grid: {relink: [none, backward, mixed]}}
  - {name: head, stop: {}, repeats: 1, grid: {order: [index, flow]}}
  - {name: iris, stop: {iterations: 20}, repeats: 1, grid: {guide: [previous, best]}}
  - {name: memetic, population: 4, steps: 200, stop: {iterations: 4000}}
  - {name: portfolio}
  - {name: tabu, stop: {iterations: 3000}, grid: {tenure: [uniform, cubic]}}
  - {name: auto, instances: [E16, E25, "43x26:7x3", "120x80x100:40x30x20"], stop: {}, repeats: 1}
  - name: dowsland
    instances: [E16, E20]
    stop: {}
    restarts: 3
    grid: {repair: [true, false], initial: [postprocessed, random]}
  - {name: auto, instances: [plant.txt]}
  - {name: grasp, instances: [plant.txt], stop: {iterations: 10}}
