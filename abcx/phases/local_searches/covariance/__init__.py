"""A local search that adapts a covariance matrix, and restarts."""
