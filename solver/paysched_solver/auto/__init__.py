"""AUTO: simulated annealing over activity lists, and large neighbourhood search, steered by the bound."""
