"""What the algorithms share: a run and its budget, starting points, penalty weights and the baseline."""
