# The definition of a stuck run was chosen on the runs of iris_vs_fant. This tests it on other
# instances of the same three kinds, and on other seeds, which were fixed before any run was made.
title: "Íris and FANT against time, on fresh instances and seeds"
instances: [bur26b, bur26g, nug28, sko42, tai40b, tai60b]
repeats: 10
seed: 1
stop: {seconds: 2, target: best_known}
solvers:
  - {name: iris, relink: true}
  - name: fant
report: iris.against_fant
