"""A schedule as a few changes to its baseline: tidying it, limiting its changes, and listing them by worth."""
