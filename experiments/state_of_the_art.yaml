title: Every general strategy on ten hard instances, at equal time
instances: [tai50a, tai80a, tai100a, tai80b, tai100b, tai150b, sko81, sko100a, wil100, tho150]
repeats: 4
stop: {seconds: 1.5}
solvers:  # not portfolio, which takes several cores, nor those for sparse or clustered instances
  - name: auto
  - name: memetic
  - name: bls
  - name: faq
  - name: tabu
  - name: annealing
  - name: fant
  - name: concentric
  - name: grasp
  - name: iris
  - name: head
  - name: descent
