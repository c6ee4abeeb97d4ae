# The Íris dissertation (COPPE/UFRJ), chapters 2 and 3. It counts permutations, and needs no runs.
title: "Íris, Tables 3.2, 3.4 and 3.6: three orders of all permutations"
solvers: []
report: iris.sequences
report_options:
  largest: 10  # up to 12, as in the dissertation
