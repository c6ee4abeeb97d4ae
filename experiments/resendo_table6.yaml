# L. C. Resendo and M. C. Rangel, Um algoritmo construtivo baseado em uma abordagem algébrica do
# problema quadrático de alocação, Pesquisa Operacional, 2006.
# The runs check the cost. The report itself times each row, and each number of workers that this
# machine has cores for.
title: "Resendo and Rangel (2006), Table 6: time against workers"
instances: [tai40a]
repeats: 1
solvers:
  - name: head
    grid: {workers: [1, 2]}
report: resendo.table6
