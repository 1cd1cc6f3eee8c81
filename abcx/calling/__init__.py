"""How an objective is called, for `minimize`, `search` and the runner alike.

`stand_in.py` is the way in. This file imports nothing, so that a worker process loads no Numba for a Python
objective.
"""
