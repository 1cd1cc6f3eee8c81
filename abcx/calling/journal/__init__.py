"""A run's evaluations, a line each, from which the run can be made again without calling the objective."""
