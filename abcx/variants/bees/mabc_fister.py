"""Memetic ABC for large problems: moves from differential evolution, and two local searches.

The defaults are the printed ones, except that onlookers favour better sources, as the prose says and Eq. 6
does not. The `fister` config has the reading that comes nearest to the paper's numbers.
"""

from abcx.variants.variant import Variant

VARIANT = Variant(
    name="mabc-fister",
    doc=__doc__,
    citation=(
        "Fister, Fister Jr., Brest and Zumer 2012, Memetic artificial bee colony algorithm for large-"
        "scale global optimization, doi:10.1109/CEC.2012.6252938"
    ),
    recipe={
        "start": "uniform",
        "move": "de-rand-1",
        "onlooker_move": "de-current-to-best",
        "onlookers": "spread",
        "local_search": ["simplex-or-walk"],
        "scout": "uniform",
        "food_sources": 20,
        "limit": 200,
        "limit_in": "cycles",  # section II.D
        "accept_equal": True,  # Eq. 4
    },
    order=("employed", "onlookers", "local_search", "scout"),
)
