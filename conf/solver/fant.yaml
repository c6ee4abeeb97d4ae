name: fant
reinforcement: 5  # what each ant adds to the traces of the best solution (Taillard's R, 5 to 10)
