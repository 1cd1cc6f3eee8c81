"""Ways to spare a slow objective, and to bound its time. A run that asks nothing pays nothing."""

from abcx.solver.costly.journal import Journal
from abcx.solver.costly.meter import Costs
from abcx.solver.costly.pace import Pace

__all__ = ["Costs", "Journal", "Pace"]
