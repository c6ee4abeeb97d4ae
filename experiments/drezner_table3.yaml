# Z. Drezner, A new heuristic for the quadratic assignment problem, Journal of Applied Mathematics
# and Decision Sciences 6(3), 143-153, 2002.
# Drawn from the runs of Tables 1 and 2, so it needs no more once those are done.
title: "Drezner (2002), Table 3: cells that never hit the best-known cost"
instances: [
  kra30a, kra30b, nug30, tho30, esc32a, esc32b, esc32c, esc32d, esc32h, ste36a, ste36b, ste36c,
  tho40, sko42, sko49, wil50, sko56, sko64, esc64a,
]
repeats: 120
solvers:
  - name: concentric  # one repeat is the best of round(120 / k) runs
    grid: {k: [1, 2, 3, 4, 5, 6, 8, 10]}
report: drezner.table3
reuse: [drezner_table1, drezner_table2, drezner_k_grid]
