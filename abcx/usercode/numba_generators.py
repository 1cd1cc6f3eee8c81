"""What `np.random` and `random` draw from in compiled code: two generators of Numba's for each thread."""

import ctypes
import sys
from functools import cache
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from typing import Any

import numpy as np

_WORDS = 628  # Numba's rnd_state_t: a position, the twister's 624 words, and a spare normal with its flag
_LIBRARY = "numba._helperlib"


@cache
def _library() -> Any:
    """The C library that holds the generators. It loads without Numba, which many processes never need."""
    if _LIBRARY in sys.modules:
        return sys.modules[_LIBRARY]
    package: Any = find_spec("numba")
    spec: Any = PathFinder.find_spec(_LIBRARY, package.submodule_search_locations)
    library = module_from_spec(spec)
    spec.loader.exec_module(library)
    sys.modules.pop(_LIBRARY, None)  # Numba then imports it as usual, and gets the same generators
    return library


class NumbaGenerator:
    """This thread's generator behind the module "np" or "py", with the members of NumPy's bit generators."""

    def __init__(self, module: str) -> None:
        self._address = getattr(_library(), f"rnd_get_{module}_state_ptr")()
        self._words = np.ctypeslib.as_array((ctypes.c_uint32 * _WORDS).from_address(self._address))

    def seed(self, number: int) -> None:
        _library().rnd_seed(self._address, number)

    @property
    def state(self) -> dict[str, np.ndarray]:
        return dict(zip(("position", "key", "spare"), np.split(self._words.copy(), [1, 625]), strict=True))

    @state.setter
    def state(self, state: dict[str, np.ndarray]) -> None:
        self._words[:] = np.concatenate([state["position"], state["key"], state["spare"]])
