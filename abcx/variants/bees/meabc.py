"""Memetic ABC: the gbest move, and a golden-section search around the best source.

The defaults are the printed ones. The paper's numbers fit another reading, which the `meabc` config uses.
It does not say how often the memetic phase draws its partner: here, once for each candidate.
The MEABC of Wang et al. 2014 is another algorithm: `ensemble-abc`.
"""

from abcx.variants.variant import Variant

VARIANT = Variant(
    name="meabc",
    doc=__doc__,
    citation=(
        "Bansal, Sharma, Arya and Nagar 2013, Memetic search in artificial bee colony algorithm, "
        "doi:10.1007/s00500-013-1032-8"
    ),
    recipe={
        "start": "uniform",
        "move": "gbest",
        "onlookers": "proportional",
        "scout": "uniform",
        "local_search": ["golden-section"],
        "limit": 1500,
    },
)
