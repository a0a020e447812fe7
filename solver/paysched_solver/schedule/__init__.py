"""A schedule as the searches hold it: runs, the books that follow from them, and the decoder that makes them."""
