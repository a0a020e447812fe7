"""The money rules of an instance, compiled once into data that the search, the bound and EXACT all read."""
