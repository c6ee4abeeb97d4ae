# G. R. Mateus, M. G. C. Resende and R. M. A. Silva, GRASP: procedimentos de busca gulosos,
# aleatórios e adaptativos, AT&T Labs Research technical report, 2009.
# The path relinking of section 4. The survey itself has no experiments.
title: "GRASP with and without path relinking"
instances: [tho40, tai50b, sko64]
repeats: 20
stop: {seconds: 0.3}
solvers:
  - name: grasp
    grid: {relink: [none, forward, backward, mixed]}
  - name: grasp
    relink: forward
    post_optimise: 200
  - name: grasp  # the whole path is open to the descent, as in the survey
    relink: forward
    margin: 0
report: mateus.relinking
report_options: {within: 0.5}  # the target, in percent above the best-known cost
