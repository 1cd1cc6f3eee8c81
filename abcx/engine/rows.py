"""The arrays that have a row for each source, which grow and shrink together."""

import numpy as np

from abcx.engine.native.compiler import compiled
from abcx.engine.native.lowering import move_bytes, put_word
from abcx.engine.native.struct import Indices, Struct, Table, length_address


class Rows(Struct):
    """Each array has room for `most` rows from the start, so no view of it ever dangles.

    The row before its first holds what a new row is filled with. Memory that is never touched costs nothing.
    """

    fewest: int
    most: int
    arrays: Table  # the address of each, and the bytes in a row
    lengths: Indices  # the address of each field's length

    def __init__(self, fewest: int, most: int) -> None:
        super().__init__(fewest=fewest, most=most, arrays=np.zeros((0, 2)), lengths=[])
        self._alive: list[object] = []

    def new(self, shape: tuple[int, ...], dtype: type, fill: float) -> np.ndarray:
        """A filled array of this shape, and the spare rows after it."""
        if self.fewest == self.most:
            return np.full(shape, fill, dtype)
        memory: np.ndarray = np.empty((1 + self.most, *shape[1:]), dtype)
        memory[: 1 + shape[0]] = fill
        self.arrays = np.vstack([self.arrays, [memory[1:].ctypes.data, memory[:1].nbytes]])
        self._alive.append(memory)
        return memory[1:]

    def show(self, struct: Struct, field: str, array: np.ndarray, size: int) -> None:
        """Make an array from `new` a struct's field, whose length then follows the colony's size."""
        setattr(struct, field, array)
        if self.fewest < self.most:
            self.lengths = np.append(self.lengths, length_address(struct, field, size))
            self._alive.append(struct._words)

    @compiled
    def remove(self, i: int, size: int) -> None:
        for n in range(len(self.arrays)):
            address, width = self.arrays[n, 0], self.arrays[n, 1]
            move_bytes(address + i * width, address + (i + 1) * width, (size - 1 - i) * width)
        self._resize(size - 1)

    @compiled
    def add(self, size: int) -> None:
        for n in range(len(self.arrays)):
            address, width = self.arrays[n, 0], self.arrays[n, 1]
            move_bytes(address + size * width, address - width, width)
        self._resize(size + 1)

    @compiled
    def _resize(self, size: int) -> None:
        for n in range(self.lengths.size):
            put_word(self.lengths[n], size)
