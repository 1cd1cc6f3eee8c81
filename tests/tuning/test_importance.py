"""Importances of made-up scores, whose causes are known."""

import numpy as np

from abcx.config.nodes import Node
from abcx.tuning.importance import importances
from abcx.tuning.space import Axis

AXES = [
    Axis("peaked", Node("", ""), [1.0, 1e4], span=True),
    Axis("part", Node("", ""), ["a", "b"]),
    Axis("idle", Node("", ""), [0.0, 1.0], span=True),
]
RANDOM = np.random.default_rng(0)
PEAKED, PART, IDLE, NOISE = RANDOM.uniform(size=(4, 80))
SETTINGS = [
    {"peaked": 1e4**peaked, **({"part": "a"} if part < 0.5 else {"part": "b", "idle": idle})}
    for peaked, part, idle in zip(PEAKED, PART, IDLE, strict=True)
]


def test_settings_are_weighed_by_their_effect():
    found = importances(AXES, SETTINGS, -4 * (PEAKED - 0.5) ** 2 + 0.3 * (PART < 0.5) + 0.1 * NOISE)
    assert found["peaked"] > 0.6 > found["part"] > 0.1 and found["idle"] < 0.01


def test_noise_and_equal_scores_are_put_down_to_no_setting():
    assert max(importances(AXES, SETTINGS, NOISE).values()) < 0.1
    assert set(importances(AXES, SETTINGS, [0.5] * 80).values()) == {0}
