"""One run from Python: `minimize` calls the objective itself, and `search` hands the points out."""
