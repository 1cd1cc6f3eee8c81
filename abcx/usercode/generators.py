"""The random generators that a user's code can reach. A run sets them, so that no earlier run shows in it."""

import random
from collections.abc import Mapping
from typing import Any

import numpy as np

from abcx.usercode.contents import Contents
from abcx.usercode.numba_generators import NumbaGenerator


class Generators:
    """Python's, NumPy's and Numba's global ones, and those that `code` keeps in its own variables."""

    def __init__(self, code: Mapping[str, object]) -> None:
        found = Contents(code).leaves.items()
        own = {name: leaf for name, leaf in found if type(leaf) in _KINDS}
        self._all: dict[str, Any] = {
            "random": _Python(random),
            "numpy.random": _Legacy(np.random),
            "numba numpy.random": NumbaGenerator("np"),
            "numba random": NumbaGenerator("py"),
            **{f"own {n}": _KINDS[type(leaf)](leaf) for n, leaf in enumerate(own.values())},
        }

    def seed(self, run: np.random.SeedSequence) -> None:
        apart = np.random.SeedSequence(run.entropy, spawn_key=(*run.spawn_key, 0))
        for generator, number in zip(self._all.values(), apart.generate_state(len(self._all)), strict=True):
            generator.seed(int(number))

    @property
    def state(self) -> dict[str, Any]:
        """As JSON can hold it."""
        return _plain({name: generator.state for name, generator in self._all.items()})

    @state.setter
    def state(self, state: dict[str, Any]) -> None:
        for name, generator in self._all.items():
            generator.state = state[name]


class _Python:
    def __init__(self, generator: Any) -> None:
        self._generator, self.seed = generator, generator.seed

    @property
    def state(self) -> dict[str, Any]:
        version, words, spare = self._generator.getstate()
        return {"version": version, "key": list(words[:-1]), "position": words[-1], "spare": spare}

    @state.setter
    def state(self, state: dict[str, Any]) -> None:
        self._generator.setstate((state["version"], (*state["key"], state["position"]), state["spare"]))


class _Legacy:
    def __init__(self, generator: Any) -> None:
        self._generator, self.seed = generator, generator.seed

    @property
    def state(self) -> dict[str, Any]:
        return self._generator.get_state(legacy=False)

    @state.setter
    def state(self, state: dict[str, Any]) -> None:
        self._generator.set_state(state)


class _Modern:
    def __init__(self, generator: np.random.Generator) -> None:
        self._bits: Any = generator.bit_generator

    def seed(self, number: int) -> None:
        self.state = type(self._bits)(number).state

    @property
    def state(self) -> dict[str, Any]:
        return self._bits.state

    @state.setter
    def state(self, state: dict[str, Any]) -> None:
        self._bits.state = state


_KINDS: dict[type, Any] = {
    random.Random: _Python,
    np.random.RandomState: _Legacy,
    np.random.Generator: _Modern,
}


def _plain(state: Any) -> Any:
    if isinstance(state, dict):
        return {key: _plain(value) for key, value in state.items()}
    return state.tolist() if isinstance(state, np.ndarray) else state
