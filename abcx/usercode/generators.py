"""The random generators that a user's code can reach. A run sets them, so that no earlier run shows in it."""

import random
from collections.abc import Mapping
from typing import Any

import numpy as np

from abcx.usercode.numba_generators import NumbaGenerator
from abcx.usercode.released import RELEASED_GENERATORS, released_leaves
from abcx.usercode.walk import GENERATORS, CodeWalk


class Generators:
    """Python's, NumPy's and Numba's global ones, and any that `code` can reach."""

    def __init__(self, code: Mapping[str, object]) -> None:
        self._all: dict[str, Any] = {
            "random": _Python(random),
            "numpy.random": _Legacy(np.random),
            "numba numpy.random": NumbaGenerator("np"),
            "numba random": NumbaGenerator("py"),
            **{f"own {n}": _adapter(generator) for n, generator in enumerate(_own_generators(code))},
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
        self._generator = generator

    def seed(self, number: int) -> None:
        bits = (
            self._generator.get_bit_generator() if self._generator is np.random else _source(self._generator)
        )
        if isinstance(bits, np.random.MT19937):
            self._generator.seed(number)
        else:  # which `seed` refuses
            self.state = np.random.RandomState(type(bits)(number)).get_state(legacy=False)

    @property
    def state(self) -> dict[str, Any]:
        return self._generator.get_state(legacy=False)

    @state.setter
    def state(self, state: dict[str, Any]) -> None:
        self._generator.set_state(state)


class _Modern:
    def __init__(self, generator: Any) -> None:
        self._bits = _source(generator)

    def seed(self, number: int) -> None:
        self.state = type(self._bits)(number).state

    @property
    def state(self) -> dict[str, Any]:
        return self._bits.state

    @state.setter
    def state(self, state: dict[str, Any]) -> None:
        self._bits.state = state


def _own_generators(code: Mapping[str, object]) -> list[Any]:
    """A generator's seed follows from its place in this list. So those that abcx 0.2.0 found come first."""
    own = [leaf for leaf in released_leaves(code).values() if type(leaf) in RELEASED_GENERATORS]
    shared = (random.seed.__self__, np.random.get_bit_generator())  # type: ignore[attr-defined]
    known = {id(_source(generator)) for generator in (*own, *shared)}
    for step in CodeWalk(code):
        kind = type(step.value)
        has_state = issubclass(kind, GENERATORS) and not issubclass(kind, random.SystemRandom)
        if has_state and id(_source(step.value)) not in known:
            known.add(id(_source(step.value)))
            own.append(step.value)
    return own


def _source(generator: Any) -> Any:
    """The object that holds the state, which several of NumPy's generators may share."""
    if isinstance(generator, np.random.RandomState):
        return generator._bit_generator
    return generator.bit_generator if isinstance(generator, np.random.Generator) else generator


def _adapter(generator: Any) -> Any:
    if isinstance(generator, random.Random):
        return _Python(generator)
    return _Legacy(generator) if isinstance(generator, np.random.RandomState) else _Modern(generator)


def _plain(state: Any) -> Any:
    if isinstance(state, dict):
        return {key: _plain(value) for key, value in state.items()}
    return state.tolist() if isinstance(state, np.ndarray) else state
