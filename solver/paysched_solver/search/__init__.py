"""The algorithms, one to a file. Each is a function that works on a `Run` until the run says to stop."""
