"""The algorithms that bee colonies are compared with."""
