"""Best-so-far ABC.

Rebuilt from third-party programs. They disagree on whether a scout's point must be better: here it must.
The columns in Bansal et al. 2013 and Jadon et al. 2016 fit `all_coordinates: false`.
"""

from abcx.variants.variant import Variant

VARIANT = Variant(
    name="bsfabc",
    doc=__doc__,
    citation=(
        "Banharnsakun, Achalakul and Sirinaovakul 2011, The best-so-far selection in Artificial Bee "
        "Colony algorithm, doi:10.1016/j.asoc.2010.11.025"
    ),
    recipe={
        "start": "uniform",
        "move": "basic",
        "onlooker_move": "best-so-far",
        "onlookers": "relative",
        "scout": "shrinking",
    },
    reconstruction=True,
)
