"""The genetic algorithm and the simulated annealing of Ghasedi and Afshar-Nadjafi (2021)."""
