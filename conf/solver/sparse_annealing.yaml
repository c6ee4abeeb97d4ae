name: sparse_annealing
embedding: true  # start from a drawing of the graph, if the locations lie on a map
