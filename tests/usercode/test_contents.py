import threading

import numpy as np

from abcx.usercode import Contents

calls = 0


class Node:
    def __init__(self, inner):
        self.inner = inner


class Proxy:
    def __getattribute__(self, name):
        raise RuntimeError("not connected")


def test_a_functions_own_state_is_no_part_of_it():
    rng = np.random.default_rng()

    def cost(x):
        global calls
        calls += 1
        return rng.random()

    before = Contents({"cost": cost}).digests()
    cost(0)
    assert Contents({"cost": cost}).digests() == before
    assert "rng" in before


def test_awkward_objects_neither_raise_nor_hide_their_neighbours():
    chain = ring = Node(None)
    ring.inner = ring
    for _ in range(20_000):
        chain = Node(chain)
    found = [Contents({"args": (Proxy(), threading.Lock(), ring, chain, n)}).digests() for n in (1, 2)]
    assert [name for name in found[0] if found[0][name] != found[1][name]] == ["args[4]"]
