"""The algorithms: one module for each, with its citation and its recipe."""
