"""The gbest move as a user would write it, and with state that leaves its search the same."""

import abcx


@abcx.move(pull=1.5)
def gbest(colony, i, p):
    x, j, k = colony.sources, colony.random_coordinate(), colony.partner(i)
    phi, psi = colony.uniform(-1, 1), colony.uniform(0, p.pull)
    colony.propose(j, x[i, j] + phi * (x[i, j] - x[k, j]) + psi * (colony.best[j] - x[i, j]))


@abcx.move(
    pull=1.5, scale=abcx.state("size", "dim", fill=1), visits=abcx.state("size"), moves=abcx.state(dtype=int)
)
def gbest_with_state(colony, i, p):
    x, j, k = colony.sources, colony.random_coordinate(), colony.partner(i)
    phi, psi = colony.uniform(-1, 1) * p.scale[i, j], colony.uniform(0, p.pull)
    colony.propose(j, x[i, j] + phi * (x[i, j] - x[k, j]) + psi * (colony.best[j] - x[i, j]))
    p.visits[i] += 1
    p.moves += 1
