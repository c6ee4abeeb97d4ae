# The Íris dissertation (COPPE/UFRJ), section 4.1.3. It gives no time limit, only that the two
# were alike.
title: "Íris, Figures 4.7 to 4.11: Íris and FANT against time"
instances: [bur26a, nug30, tai50b]
repeats: 10
stop: {seconds: 2, target: best_known}
solvers:
  - {name: iris, relink: true}
  - name: fant
report: iris.against_fant
reuse: [iris_appendix]
