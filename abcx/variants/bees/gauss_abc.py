"""ABC with a Gaussian scout, which its paper calls GABC.

Eq. 5 writes Gauss(-1, 1), and the text a standard normal, which we use. Two draws in three then fall outside
the box, and are clamped to its faces.
"""

from abcx.variants.variant import Variant

VARIANT = Variant(
    name="gauss-abc",
    doc=__doc__,
    citation=(
        "Sharma and Pant 2014, Improvised scout bee movements in artificial bee colony, "
        "doi:10.5815/ijmecs.2014.01.01"
    ),
    recipe={
        "start": "uniform",
        "move": "basic",
        "onlookers": "proportional",
        "scout": "gaussian",
        "food_sources": 50,
        "limit": 100,
    },
)
