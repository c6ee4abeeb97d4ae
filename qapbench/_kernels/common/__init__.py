"""What every kernel needs: random numbers, the stop monitor and the choice of vector path."""
