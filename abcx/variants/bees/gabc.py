"""Gbest-guided ABC.

Its equation and C = 1.5 are as Bansal et al. 2013 quote them; the rest is taken to be ABC's. The GABC of
Sharma and Pant 2014 is another algorithm: gauss-abc.
"""

from abcx.variants.variant import Variant

VARIANT = Variant(
    name="gabc",
    doc=__doc__,
    citation=(
        "Zhu and Kwong 2010, Gbest-guided artificial bee colony algorithm for numerical function "
        "optimization, doi:10.1016/j.amc.2010.08.049"
    ),
    recipe={
        "start": "uniform",
        "move": "gbest",
        "onlookers": "relative",
        "scout": "uniform",
    },
    reconstruction=True,
)
