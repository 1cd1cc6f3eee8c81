"""ABC with a quadratic-interpolation scout.

On constrained problems the paper changes the move and the onlooker rule: see the `sharma-pant-constrained`
config.
The qABC of Karaboga and Gorkemli 2014 is another algorithm: `quick-abc`.
"""

from abcx.variants.variant import Variant

VARIANT = Variant(
    name="qabc",
    doc=__doc__,
    citation=(
        "Sharma and Pant 2014, Improvised scout bee movements in artificial bee colony, "
        "doi:10.5815/ijmecs.2014.01.01"
    ),
    recipe={
        "start": "uniform",
        "move": "basic",
        "onlookers": "proportional",
        "scout": "quadratic",
        "food_sources": 50,
        "limit": 100,
    },
)
