"""A search over a variant's settings, on top of the runner. See docs/tuning.md."""
