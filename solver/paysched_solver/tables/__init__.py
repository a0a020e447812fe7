"""An instance as arrays, for the kernels: `records` says what they hold, and `build` makes them."""
