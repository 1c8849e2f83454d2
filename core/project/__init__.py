"""A project: the data, every analysis's settings and the fit, and the file that keeps them."""
