# The Íris dissertation (COPPE/UFRJ), appendix A and section 4.1.
title: "Íris, Tables A.1 to A.3: Íris, GRASP, tabu search and FANT on QAPLIB"
instances: [  # 134: QAPLIB without tai10a and tai10b
  "bur*", "chr*", els19, "esc*", "had*", "kra*", "lipa*", "nug*", "rou*", "scr*", "sko*", "ste*",
  "tai1[2-9]*", "tai[2-9]*", "tai100*", "tho*", "wil*",
]
# Tables A.1 and A.2 give no limit. Their times reach 15 minutes on 8 cores, and about one on one.
stop: {seconds: 2, target: best_known}
solvers:
  - {name: iris, relink: true, workers: 2}  # A.1, which had 8 cores
  - {name: iris, grid: {relink: [true, false]}}  # A.1.1 and A.1.2
  - &grasp  # A.2
    name: grasp
    construction: two_stage
    improvement: best
    window: 7  # section 3.1.1 adds plain changes to GRASP, but does not say over how many
    grid: {relink: [none, forward]}
    stop: {seconds: 1, target: best_known}

  # A.3: two batteries, each the best of 2, 50 or 10 tries (Table 4.2). It does not say whether its
  # GRASP relinks, so both forms are run.
  - {<<: *grasp, repeats: 4, stop: {iterations: 1000}}
  - {name: tabu, repeats: 100, stop: {iterations: 1000}}
  - {name: fant, repeats: 20, stop: {iterations: 1000}}
  # On chr, one battery's gap varies by several points, which would sway a mean of 90. So take 16.
  - {<<: *grasp, grid: {relink: [none]}, instances: ["chr*"], repeats: 32, stop: {iterations: 1000}}
  - {name: fant, instances: ["chr*"], repeats: 160, stop: {iterations: 1000}}

  # The claim about stagnation, as in iris_vs_fant.
  - {name: iris, relink: true, instances: [bur26a, nug30, tai50b], repeats: 10}
  - {name: fant, instances: [bur26a, nug30, tai50b], repeats: 10}
report: iris.appendix
reuse: [iris_selected, iris_vs_fant]
