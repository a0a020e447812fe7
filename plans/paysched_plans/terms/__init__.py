"""The contract and other terms, in everyday words, laid over any plan."""
