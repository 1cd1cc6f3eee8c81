"""Opposition-based Levy-flight ABC.

Only its ingredients are confirmed, by the abstract. Their order, the gbest move and every parameter are our
own choices, which makes this the weakest reconstruction here.
"""

from abcx.variants.variant import Variant

VARIANT = Variant(
    name="oblfabc",
    doc=__doc__,
    citation=(
        "Sharma, Bansal and Arya 2013, Opposition based Levy flight artificial bee colony, "
        "doi:10.1007/s12293-012-0104-0"
    ),
    recipe={
        "start": "opposition",
        "move": "gbest",
        "onlookers": "relative",
        "scout": "uniform",
        "local_search": ["opposition-jump", "levy"],
        "levy_steps": 15,
        "levy_rate": 0.8,
    },
    reconstruction=True,
)
