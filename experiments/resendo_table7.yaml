# L. C. Resendo and M. C. Rangel, Um algoritmo construtivo baseado em uma abordagem algébrica do
# problema quadrático de alocação, Pesquisa Operacional, 2006.
# The parallel algorithm on large instances. The paper used 22 to 50 processors; the costs are the
# same for any number.
title: "Resendo and Rangel (2006), Table 7: HeuristicHead from n = 42 to 100"
instances: [
  sko42, sko56, sko64, sko72, sko90, sko100a, sko100b, sko100c, sko100d,
  tai50a, tai60a, tai80a, tai100a, wil50, wil100,
]
repeats: 1
solvers:
  - name: head
    workers: 2
report: resendo.table7
