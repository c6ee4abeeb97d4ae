name: iris
relink: true  # walk from each start towards its guide before the descent
guide: previous  # previous (the start before) or best (the best solution so far)
window: 4  # how many last facilities are tried in every arrangement; 0 for none
ordering: given  # given, or variation: indices by rising coefficient of variation
workers: 1  # cores, each on its own part of the sequence
