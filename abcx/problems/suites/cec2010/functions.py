"""How each of the 20 functions is put together from a base function, groups and the official instance."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from abcx.engine.native.simd import aligned_zeros
from abcx.problems.formulas.unimodal import elliptic_weights
from abcx.problems.suites.cec2010 import kernels
from abcx.problems.suites.cec2010.generator import (
    DIM,
    GROUP,
    Stream,
    draw_permutation,
    draw_rotation,
    draw_shift,
)
from abcx.problems.suites.cec2010.kernels import PADDED


class LargeScaleBase(NamedTuple):
    title: str
    kernel: Any
    bound: float
    separable: bool  # if so, its groups are rotated, which makes their variables interact
    minimiser: float = 0.0  # in every coordinate; shifts leave room for it within the bounds


_ELLIPTIC = LargeScaleBase("elliptic", kernels.elliptic, 100.0, separable=True)
_RASTRIGIN = LargeScaleBase("Rastrigin", kernels.rastrigin, 5.0, separable=True)
_ACKLEY = LargeScaleBase("Ackley", kernels.ackley, 32.0, separable=True)
_SCHWEFEL = LargeScaleBase("Schwefel 1.2", kernels.schwefel, 100.0, separable=False)
_ROSENBROCK = LargeScaleBase("Rosenbrock", kernels.rosenbrock, 100.0, separable=False, minimiser=1.0)
_BASES = (_ELLIPTIC, _RASTRIGIN, _ACKLEY, _SCHWEFEL, _ROSENBROCK)


class SeededData(NamedTuple):
    """What the seed decides. `order` and `rotation` are empty where the function has none."""

    shift: np.ndarray
    order: np.ndarray
    rotation: np.ndarray


@dataclass(frozen=True)
class LargeScaleFunction:
    """After the shift and the permutation come `count` groups of `size` variables, then a separable rest."""

    seed: int
    category: str
    base: LargeScaleBase
    count: int
    size: int = GROUP
    weight: float = 1.0

    @property
    def grouped(self) -> int:
        return self.count * self.size

    @property
    def permuted(self) -> bool:
        return self.count > 0 and self.size < DIM

    @property
    def title(self) -> str:
        if not self.permuted:
            return f"Shifted {self.base.title}"
        groups = "groups" if self.count > 1 else "group"
        if self.base.separable:
            groups = f"rotated {groups}"
        return f"Shifted {self.base.title}, {self.count} {groups} of {self.size}"

    @cached_property
    def data(self) -> SeededData:
        stream = Stream(self.seed)
        shift = aligned_zeros(DIM)
        shift[:] = draw_shift(stream, -self.base.bound, self.base.bound - self.base.minimiser)
        order = draw_permutation(stream) if self.permuted else np.empty(0, np.int64)
        rotation = np.empty((0, PADDED))
        if self.permuted and self.base.separable:
            rotation = aligned_zeros(GROUP * PADDED).reshape(GROUP, PADDED)
            rotation[:, :GROUP] = draw_rotation(stream)
        return SeededData(shift, order, rotation)

    @property
    def _variables(self) -> np.ndarray:
        return self.data.order if self.permuted else np.arange(DIM)

    def groups(self) -> tuple[np.ndarray, ...]:
        """The variables that interact, then the separable ones in blocks of a group's size."""
        return tuple(self._variables.reshape(-1, self.size).copy())

    @cached_property
    def _layout(self) -> dict[str, np.ndarray]:
        """The separable rest is a sum, so it need not be permuted, only gathered at the front.

        `holes` are the front places of grouped variables, and `strays` the separable ones that fill them.
        """
        members, separable = np.split(self._variables, [self.grouped])
        holes, strays = (
            np.sort(members[members < len(separable)]),
            np.sort(separable[separable >= len(separable)]),
        )
        weights = np.empty(DIM)
        weights[separable] = elliptic_weights(len(separable))
        weights[holes] = weights[strays]
        weights[len(separable) :] = np.tile(elliptic_weights(self.size), self.count)
        return {
            "order": self.data.order[: self.grouped],
            "holes": holes,
            "strays": strays,
            "constants": weights,
        }

    def instance(self) -> kernels.Grouped:
        scratch = aligned_zeros(DIM)
        return kernels.Grouped(
            self.base.kernel,
            **self._layout,
            shift=self.data.shift,
            rotation=self.data.rotation,
            size=self.size,
            weight=self.weight,
            scratch=scratch,
            rest=scratch[: DIM - self.grouped],
            groups=aligned_zeros(self.grouped) if self.permuted else scratch[: self.grouped],
            rotated=aligned_zeros(self.grouped + PADDED - GROUP)[: self.grouped],
        )


FUNCTIONS = {
    function.seed: function
    for function in (
        *(LargeScaleFunction(n, "I", base, count=0) for n, base in enumerate(_BASES[:3], start=1)),
        *(LargeScaleFunction(n, "II", base, count=1, weight=1e6) for n, base in enumerate(_BASES, start=4)),
        *(LargeScaleFunction(n, "III", base, count=10) for n, base in enumerate(_BASES, start=9)),
        *(LargeScaleFunction(n, "IV", base, count=20) for n, base in enumerate(_BASES, start=14)),
        *(LargeScaleFunction(n, "V", base, count=1, size=DIM) for n, base in enumerate(_BASES[3:], start=19)),
    )
}
