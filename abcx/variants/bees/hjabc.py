"""Hooke-Jeeves ABC: onlookers go by rank, and a pattern search refines the best point.

The ranking is as Bansal et al. 2013 quote it. The pattern search is rebuilt from a third-party program; its
interval, its patience and the finer search after a long stall are our best reading.
"""

from abcx.variants.variant import Variant

VARIANT = Variant(
    name="hjabc",
    doc=__doc__,
    citation=(
        "Kang, Li, Ma and Li 2011, Artificial bee colony algorithm with local search for numerical "
        "optimization, doi:10.4304/jsw.6.3.490-497"
    ),
    recipe={
        "start": "uniform",
        "move": "basic",
        "onlookers": "rank",
        "scout": "uniform",
        "local_search": ["hooke-jeeves"],
    },
    reconstruction=True,
)
