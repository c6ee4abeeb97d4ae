name: bls
jump: 0.15  # the usual length of a jump, as a share of n
patience: 2500  # local optima with no new best, before one long jump
directed: 0.75  # the least probability that a jump follows the tabu rule
