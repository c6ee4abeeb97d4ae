title: The default strategy and the best classic ones, on generated instances of each kind
instances:
  - uniform:n=100:seed=1
  - grid:n=100:seed=1
  - euclidean:n=120:seed=1
  - clustered:n=125:seed=1
  - planted:n=132:seed=1
  - mesh:n=400:seed=1
  - mesh:n=1024:seed=1
  - delaunay:n=400:seed=1
  - delaunay:n=1024:seed=1
  - tree:n=100:seed=1
  - grey:n=144:seed=1
repeats: 3
relabel: true
stop: {seconds: 1.5}
solvers:
  - name: auto
  - name: memetic
  - name: bls
  - name: tabu
  - name: annealing
  - name: faq
