import math

import numpy as np
import pytest
from pytest import approx

from abcx.phases.part import PARTS, Kind

from ..hive import Hive


def weights(rule, values, violations=None, **settings):
    hive = Hive(np.zeros((len(values), 1)))
    hive.colony.values[:], hive.colony.violations[:] = values, violations or 0
    hive.part(Kind.ONLOOKER_RULE, rule, **settings).run(hive.colony)
    return hive.colony.weights.tolist()


@pytest.mark.parametrize(
    ("rule", "settings", "expected"),
    [  # the fitness of -1, 1 and 3 is 2, 1/2 and 1/4
        ("relative", {}, [1, 0.325, 0.2125]),
        ("proportional", {}, [8 / 11, 2 / 11, 1 / 11]),
        ("constrained", {}, [19 / 22, 13 / 22, 12 / 22]),
        ("rank", {"sp": 1.5}, [1.5 / 3, 1 / 3, 0.5 / 3]),
        ("spread", {}, [1, 0.5, 0]),
        ("spread", {"favour_worse": True}, [0, 0.5, 1]),
    ],
)
def test_equations(rule, settings, expected):
    assert weights(rule, [-1, 1, 3], **settings) == approx(expected)


def test_constrained_weights_put_infeasible_sources_below_a_half():
    assert weights("constrained", [1, 0, 1], [0, 1, 3]) == approx([0.5 + 0.5 * 0.25, 0.375, 0.125])


@pytest.mark.parametrize("rule", PARTS[Kind.ONLOOKER_RULE])
@pytest.mark.parametrize("values", [[-10, -5, -1], [-1, 1, 5]])
def test_negative_values_give_falling_weights(rule, values):
    best, middle, worst = weights(rule, values)
    assert 1 >= best > middle > worst or (rule == "elite-only" and best > middle == worst)
    assert worst == 0 if rule in ("spread", "elite-only") else worst > 0  # Fister's Eq. 5 is 0 at the worst


@pytest.mark.parametrize("rule", PARTS[Kind.ONLOOKER_RULE])
@pytest.mark.parametrize("values", [[math.inf] * 3, [-math.inf, 0, math.inf], [2, 2, 2], [-1e308, 1e308, 0]])
@pytest.mark.parametrize("violations", [None, [math.inf] * 3, [0, 1, math.inf]])
def test_extremes_leave_an_onlooker_somewhere_to_go(rule, values, violations):
    found = weights(rule, values, violations)
    assert all(0 <= weight <= 1 + 1e-15 for weight in found)
    assert max(found) > 0.3
