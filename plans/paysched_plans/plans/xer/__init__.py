"""Primavera P6's XER: the rows of its database tables, separated by tabs."""
