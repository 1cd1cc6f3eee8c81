"""Escalated convergent ABC: the gbest move, diffusion scouts, and one of two local searches each cycle.

The defaults are the printed ones. The paper's numbers fit another reading, which the `ecabc` config uses.
It gives neither beta nor C, nor the flight's social term: here 1.5, 1.5, and the offset from a partner.
"""

from abcx.variants.variant import Variant

VARIANT = Variant(
    name="ecabc",
    doc=__doc__,
    citation=(
        "Jadon, Bansal and Tiwari 2016, Escalated convergent artificial bee colony, "
        "doi:10.1080/0952813X.2015.1020523"
    ),
    recipe={
        "start": "uniform",
        "move": "gbest",
        "onlookers": "relative",
        "scout": "diffusion",
        "local_search": ["unidimensional-or-levy"],
        "limit": 1500,
        "pull_from": "partner",  # Eq. 4
        "levy_steps": 9,  # Algorithm 6 runs from t = 1 while t < 10
    },
)
