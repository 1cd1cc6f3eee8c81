"""The parts that variants are made of: starts, moves, onlooker rules, scouts and local searches."""

# Importing a module registers its parts.
from abcx.phases import onlookers, scouts, starts  # noqa: F401
from abcx.phases.local_searches import coevolution, diversity, jumps, lines, pattern  # noqa: F401
from abcx.phases.local_searches.covariance import screening, search  # noqa: F401
from abcx.phases.local_searches.newton import schedule  # noqa: F401
from abcx.phases.moves import all_axes, axes, classic, differential  # noqa: F401
