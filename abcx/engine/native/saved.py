"""A copy of all that some structs hold. Arrays never move, so it can be put back where it was."""

from collections.abc import Iterable

import numpy as np

from abcx.engine.native.struct import Struct


class SavedState:
    """Of `roots`, and of the structs and arrays that their fields reach, except through `apart`."""

    def __init__(self, roots: Iterable[Struct], apart: Struct) -> None:
        arrays, seen, waiting = {}, {apart.address}, list(roots)
        while waiting:
            struct = waiting.pop()
            if struct.address in seen:
                continue
            seen.add(struct.address)
            arrays[struct.address, 0] = np.asarray(struct._words)
            for name in struct._layout.fields.keys() & vars(struct).keys():
                held = vars(struct)[name]
                if isinstance(held, Struct):
                    waiting.append(held)
                elif held.flags.writeable:
                    in_use = getattr(struct, name) if held.ndim else held  # without the colony's spare rows
                    arrays[in_use.ctypes.data, in_use.nbytes] = in_use
        self._copies = [(array, array.copy()) for array in arrays.values()]

    def restore(self) -> None:
        for array, copy in self._copies:
            array[...] = copy
