# L. C. Resendo and M. C. Rangel, Um algoritmo construtivo baseado em uma abordagem algébrica do
# problema quadrático de alocação, Pesquisa Operacional, 2006.
# The serial algorithm on small instances. It is deterministic, so one run is enough.
title: "Resendo and Rangel (2006), Table 5: HeuristicHead up to n = 30"
instances: [nug12, rou12, nug15, tai15a, nug20, scr20, tai30a, nug30]
repeats: 1
solvers:
  - name: head
report: resendo.table5
