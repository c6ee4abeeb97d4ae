name: grasp
# semi_greedy, two_stage, sampled, random_greedy, proportional, reactive, memory, biased, perturbed
construction: semi_greedy
alpha: 0.25  # from 0 (greedy) to 1 (most random); proportional and reactive ignore it
beta: 0.5  # two_stage: the share of the flows and distances that its first stage pairs
rcl: quality  # the candidate list of semi_greedy, reactive and biased: quality or cardinality
bias: linear  # biased: random, linear, log, exponential or polynomial
degree: 2.0  # of the polynomial bias
improvement: best  # the descent's swap: best or first
window: 0  # how many of the last facilities are tried in every arrangement, up to 12
relink: forward  # none, forward, backward or mixed
margin: 0.2  # the share of the path, at each end, from which no descent starts
guide: distance  # an elite member is drawn in proportion to its distance, or uniform
elite: 10  # the size of the elite set
diversity: 0.1  # the share of its facilities that a newcomer must place unlike each member
replace: similar  # the costlier member that a newcomer replaces: similar or worst
post_optimise: 0  # relink all pairs of members after every so many iterations; 0 is never
