"""What `np.random` and `random` draw from in compiled code: two generators of Numba's for each thread."""

import ctypes

import numpy as np
from numba import _helperlib

_WORDS = 628  # Numba's rnd_state_t: a position, the twister's 624 words, and a spare normal with its flag


class NumbaGenerator:
    """This thread's generator behind the module "np" or "py", with the members of NumPy's bit generators."""

    def __init__(self, module: str) -> None:
        self._address = getattr(_helperlib, f"rnd_get_{module}_state_ptr")()
        self._words = np.ctypeslib.as_array((ctypes.c_uint32 * _WORDS).from_address(self._address))

    def seed(self, number: int) -> None:
        _helperlib.rnd_seed(self._address, number)

    @property
    def state(self) -> dict[str, np.ndarray]:
        return dict(zip(("position", "key", "spare"), np.split(self._words.copy(), [1, 625]), strict=True))

    @state.setter
    def state(self, state: dict[str, np.ndarray]) -> None:
        self._words[:] = [*state["position"], *state["key"], *state["spare"]]
