name: group_moves
