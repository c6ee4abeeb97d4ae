# Z. Drezner, A new heuristic for the quadratic assignment problem, Journal of Applied Mathematics
# and Decision Sciences 6(3), 143-153, 2002.
# Tables 1 and 2, and the two values of K that they leave out.
title: "Drezner (2002), hits, gap and time for K = 1 to 10"
instances: [
  kra30a, kra30b, nug30, tho30, esc32a, esc32b, esc32c, esc32d, esc32h, ste36a, ste36b, ste36c,
  tho40, sko42, sko49, wil50, sko56, sko64, esc64a,
]
repeats: 120
solvers:
  - name: concentric  # one repeat is the best of round(120 / k) runs
    grid: {k: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]}
report: drezner.k_grid
reuse: [drezner_table1, drezner_table2, drezner_table3]
