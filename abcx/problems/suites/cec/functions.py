"""What each function is made of. Where the organisers' programs and reports differ, this is the programs'."""

from typing import NamedTuple

from abcx.problems.suites.cec import bases as b
from abcx.problems.suites.cec.bases import BaseFunction

Blocks = tuple[tuple[BaseFunction, int], ...]  # a hybrid's functions, each with its tenths of the variables


class Component(NamedTuple):
    """A base function or a hybrid about a shift of its own. A composition blends several."""

    blocks: Blocks
    sigma: float  # how far it reaches
    weight: float
    bias: float
    rotated: bool

    @property
    def hybrid(self) -> bool:
        return len(self.blocks) > 1


class CecFunction(NamedTuple):
    title: str
    components: tuple[Component, ...]
    optimum: float


def _component(
    of: BaseFunction | Blocks,
    sigma: float = 1.0,
    weight: float = 1.0,
    bias: float = 0.0,
    rotated: bool = True,
) -> Component:
    return Component(((of, 10),) if isinstance(of, BaseFunction) else of, sigma, weight, bias, rotated)


def _suite(
    optima: dict[int, int],
    simple: list[BaseFunction],
    hybrids: list[Blocks],
    compositions: list[list[Component]],
) -> dict[int, CecFunction]:
    functions = [
        *((base.title, [_component(base)]) for base in simple),
        *((f"Hybrid {n}", [_component(blocks)]) for n, blocks in enumerate(hybrids, 1)),
        *((f"Composition {n}", components) for n, components in enumerate(compositions, 1)),
    ]
    return {
        number: CecFunction(title, tuple(components), float(optimum))
        for (number, optimum), (title, components) in zip(optima.items(), functions, strict=True)
    }


def _stairs(*components: tuple[BaseFunction | Blocks, float, float]) -> list[Component]:
    """From (function, sigma, weight), with the biases 0, 100, 200 and so on."""
    return [_component(*component, 100.0 * n) for n, component in enumerate(components)]


# fmt: off
_HYBRIDS: dict[int, Blocks] = {
    11: ((b.ZAKHAROV, 2), (b.ROSENBROCK, 4), (b.RASTRIGIN, 4)),
    12: ((b.ELLIPTIC, 3), (b.SCHWEFEL, 3), (b.BENT_CIGAR, 4)),
    13: ((b.BENT_CIGAR, 3), (b.ROSENBROCK, 3), (b.LUNACEK, 4)),
    14: ((b.ELLIPTIC, 2), (b.ACKLEY, 2), (b.SCHAFFER_F7, 2), (b.RASTRIGIN, 4)),
    15: ((b.BENT_CIGAR, 2), (b.HGBAT, 2), (b.RASTRIGIN, 3), (b.ROSENBROCK, 3)),
    16: ((b.SCHAFFER_F6, 2), (b.HGBAT, 2), (b.ROSENBROCK, 3), (b.SCHWEFEL, 3)),
    17: ((b.KATSUURA, 1), (b.ACKLEY, 2), (b.GRIEWANK_ROSENBROCK, 2), (b.SCHWEFEL, 2), (b.RASTRIGIN, 3)),
    18: ((b.ELLIPTIC, 2), (b.ACKLEY, 2), (b.RASTRIGIN, 2), (b.HGBAT, 2), (b.DISCUS, 2)),
    19: ((b.BENT_CIGAR, 2), (b.RASTRIGIN, 2), (b.GRIEWANK_ROSENBROCK, 2), (b.WEIERSTRASS, 2),
         (b.SCHAFFER_F6, 2)),
    20: ((b.HGBAT, 1), (b.KATSUURA, 1), (b.ACKLEY, 2), (b.RASTRIGIN, 2), (b.SCHWEFEL, 2), (b.SCHAFFER_F7, 2)),
}

# The rounding in f8, the non-continuous Rastrigin, has no effect in the program. Nor has that in 2022's f4.
_CEC2017 = _suite(
    {number: 100 * number for number in range(1, 31) if number != 2},
    [b.BENT_CIGAR, b.ZAKHAROV, b.ROSENBROCK, b.RASTRIGIN, b.SCHAFFER_F7, b.LUNACEK, b.RASTRIGIN, b.LEVY_2017,
     b.SCHWEFEL],
    list(_HYBRIDS.values()),
    [
        _stairs((b.ROSENBROCK, 10, 1), (b.ELLIPTIC, 20, 1e-6), (b.RASTRIGIN, 30, 1)),
        _stairs((b.RASTRIGIN, 10, 1), (b.GRIEWANK, 20, 10), (b.SCHWEFEL, 30, 1)),
        _stairs((b.ROSENBROCK, 10, 1), (b.ACKLEY, 20, 10), (b.SCHWEFEL, 30, 1), (b.RASTRIGIN, 40, 1)),
        _stairs((b.ACKLEY, 10, 10), (b.ELLIPTIC, 20, 1e-6), (b.GRIEWANK, 30, 10), (b.RASTRIGIN, 40, 1)),
        _stairs((b.RASTRIGIN, 10, 10), (b.HAPPY_CAT, 20, 1), (b.ACKLEY, 30, 10), (b.DISCUS, 40, 1e-6),
                (b.ROSENBROCK, 50, 1)),
        _stairs((b.SCHAFFER_F6, 10, 5e-4), (b.SCHWEFEL, 20, 1), (b.GRIEWANK, 20, 10), (b.ROSENBROCK, 30, 1),
                (b.RASTRIGIN, 40, 10)),
        _stairs((b.HGBAT, 10, 10), (b.RASTRIGIN, 20, 10), (b.SCHWEFEL, 30, 2.5), (b.BENT_CIGAR, 40, 1e-26),
                (b.ELLIPTIC, 50, 1e-6), (b.SCHAFFER_F6, 60, 5e-4)),
        _stairs((b.ACKLEY, 10, 10), (b.GRIEWANK, 20, 10), (b.DISCUS, 30, 1e-6), (b.ROSENBROCK, 40, 1),
                (b.HAPPY_CAT, 50, 1), (b.SCHAFFER_F6, 60, 5e-4)),
        _stairs((_HYBRIDS[15], 10, 1), (_HYBRIDS[16], 30, 1), (_HYBRIDS[17], 50, 1)),
        _stairs((_HYBRIDS[15], 10, 1), (_HYBRIDS[18], 30, 1), (_HYBRIDS[19], 50, 1)),
    ],
)

_CEC2022 = _suite(
    dict(enumerate((300, 400, 600, 800, 900, 1800, 2000, 2200, 2300, 2400, 2600, 2700), 1)),
    [b.ZAKHAROV, b.ROSENBROCK, b.SCHAFFER_F7, b.RASTRIGIN, b.LEVY_2022],
    [
        ((b.BENT_CIGAR, 4), (b.HGBAT, 4), (b.RASTRIGIN, 2)),
        ((b.HGBAT, 1), (b.KATSUURA, 2), (b.ACKLEY, 2), (b.RASTRIGIN, 2), (b.SCHWEFEL, 1), (b.SCHAFFER_F7, 2)),
        ((b.KATSUURA, 3), (b.HAPPY_CAT, 2), (b.GRIEWANK_ROSENBROCK, 2), (b.SCHWEFEL, 1), (b.ACKLEY, 2)),
    ],
    [
        [_component(b.ROSENBROCK, 10, 1, 0), _component(b.ELLIPTIC, 20, 1e-6, 200),
         _component(b.BENT_CIGAR, 30, 1e-26, 300), _component(b.DISCUS, 40, 1e-6, 100),
         _component(b.ELLIPTIC, 50, 1e-6, 400, rotated=False)],
        [_component(b.SCHWEFEL, 20, 1, 0, rotated=False), _component(b.RASTRIGIN, 10, 1, 200),
         _component(b.HGBAT, 10, 1, 100)],
        [_component(b.SCHAFFER_F6, 20, 5e-4, 0), _component(b.SCHWEFEL, 20, 1, 200),
         _component(b.GRIEWANK, 30, 10, 300), _component(b.ROSENBROCK, 30, 1, 400),
         _component(b.RASTRIGIN, 20, 10, 200)],
        [_component(b.HGBAT, 10, 10, 0), _component(b.RASTRIGIN, 20, 10, 300),
         _component(b.SCHWEFEL, 30, 2.5, 500), _component(b.BENT_CIGAR, 40, 1e-26, 100),
         _component(b.ELLIPTIC, 50, 1e-6, 400), _component(b.SCHAFFER_F6, 60, 5e-4, 200)],
    ],
)
# fmt: on

FUNCTIONS = {"cec2017": _CEC2017, "cec2022": _CEC2022}
