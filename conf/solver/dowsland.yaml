name: dowsland
boxes: null             # how many to place, or optimum; null starts at the upper bound and drops by one
t: 3                    # moves in a mix phase, or a range such as [3, 7]
p: 50                   # percent of the positions that a mix move samples
repair: true            # Yamassaki and Pureza's step, after 100 moves without a new best
restarts: 1             # the most runs for one number of boxes
moves: 1000             # moves in a run
initial: postprocessed  # or random
positions: normal       # or raster, which are fewer
choices: 1              # probabilistic best: draw among so many best moves
aspiration: false       # end a mix phase at a new best layout
improves_on: current    # or incumbent, as the paper prints it
