# L. C. Resendo and M. C. Rangel, Um algoritmo construtivo baseado em uma abordagem algébrica do
# problema quadrático de alocação, Pesquisa Operacional, 2006.
# Section 2.1 holds that cost rises with inversions, and cites a regression that it does not print.
# The report itself draws the random permutations; the runs only add head's result to each plot.
title: "Resendo and Rangel (2006): cost against inversions"
instances: [rou12, nug20, scr20, nug30, tai30a, sko42]
repeats: 1
solvers:
  - name: head
report: resendo.inversions
report_options: {samples: 1000}
