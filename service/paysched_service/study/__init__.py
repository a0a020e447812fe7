"""Repeats the computational study of Ghasedi and Afshar-Nadjafi (2021), section 4, on the standard set."""
