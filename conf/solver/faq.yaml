name: faq
starts: null  # null: until the stop rule
steps: 30  # the most Frank-Wolfe steps from one start
tolerance: 0.03  # a shorter step ends the descent
polish: true  # a descent by swaps after each start
