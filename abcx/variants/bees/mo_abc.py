"""Constrained ABC with multiple onlookers: an onlooker learns from three partners.

The three partners are confirmed by an abstract. Their weights, MR and the colony size are unconfirmed.
"""

from abcx.variants.variant import Variant

VARIANT = Variant(
    name="mo-abc",
    doc=__doc__,
    citation=(
        "Subotic 2011, Artificial bee colony algorithm with multiple onlookers for constrained "
        "optimization problems, Proceedings of the European Computing Conference"
    ),
    recipe={
        "start": "uniform",
        "move": "modification-rate",
        "onlooker_move": "three-partners",
        "onlookers": "constrained",
        "scout": "uniform",
        "food_sources": 20,
        "mr": 0.8,
    },
    reconstruction=True,
)
