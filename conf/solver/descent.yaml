name: descent
improvement: best  # best or first
starts: null  # null: until the stop rule
