"""Modified ABC: a move changes several coordinates.

Rebuilt from a third-party program and from Sharma and Pant 2014, who give MR = 0.4. The adaptive scaling
factor is off unless `sf_period` is set. This is the MABC of Bansal et al. 2013 and Jadon et al. 2016.
"""

from abcx.variants.variant import Variant

VARIANT = Variant(
    name="mabc-akay",
    doc=__doc__,
    citation=(
        "Akay and Karaboga 2012, A modified Artificial Bee Colony algorithm for real-parameter "
        "optimization, doi:10.1016/j.ins.2010.07.015"
    ),
    recipe={
        "start": "uniform",
        "move": "modification-rate",
        "onlookers": "relative",
        "scout": "uniform",
    },
    reconstruction=True,
)
