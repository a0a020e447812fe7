"""A genetic algorithm for the shortest schedule, with forward-backward improvement."""
