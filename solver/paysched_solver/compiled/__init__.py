"""What every kernel needs: how it is compiled, the types of its arrays, vectors and random numbers."""
