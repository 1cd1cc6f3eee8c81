"""Hand-made colonies for the tests of the search, and an independent copy of their random draws."""

import math
import random
from concurrent.futures import Executor, Future
from types import SimpleNamespace

import numpy as np

from abcx import problems, solver
from abcx.engine.evaluator import Score
from abcx.engine.run import Limits, new_colony
from abcx.phases.part import PARTS
from abcx.solver.search import Search


def sphere(x):
    return float(x @ x)


class Recorder:
    """An objective that keeps every point and value."""

    def __init__(self, function=sphere):
        self.function, self.points, self.values = function, [], []

    def __call__(self, x):
        self.points.append(x.copy())
        self.values.append(self.function(x))
        return self.values[-1]

    def clear(self):
        self.points.clear()
        self.values.clear()


class Draws:
    """What a colony with this seed will draw, from NumPy's own generator."""

    def __init__(self, seed=0):
        self.generator = np.random.Generator(np.random.SFC64(np.random.SeedSequence(seed)))
        self.random = self.generator.random

    def uniform(self, low=-1.0, high=1.0):
        return low + (high - low) * self.random()

    def below(self, count):
        return (int(self.generator.bit_generator.random_raw()) >> 32) * count >> 32

    def normal(self):
        return math.sqrt(-2 * math.log(1 - self.random())) * math.cos(2 * math.pi * self.random())

    def partner(self, i, size):
        return [k for k in range(size) if k != i][self.below(size - 1)]

    def partners(self, i, size, count):
        others = [k for k in range(size) if k != i]
        chosen = [others.pop(self.below(len(others))) for _ in range(2)]
        while len(chosen) < count:
            if (third := self.partner(i, size)) not in chosen:
                chosen.append(third)
        return chosen

    def chosen(self, rate, dim):
        return [j for j in range(dim) if self.random() < rate]


class Hive:
    """A colony with given sources, in a box so wide that nothing is clamped unless a test narrows it."""

    def __init__(self, sources, function=sphere, *, bound=100.0, seed=0, budget=10**6, problem=None, **rules):
        self.x = np.array(sources, dtype=float)
        self.size, self.dim = self.x.shape
        self.calls = Recorder(function)
        self.task = problems.from_callable(self.calls, [(-bound, bound)] * self.dim, **(problem or {}))
        self.colony = new_colony(self.task, Limits(budget), np.random.SeedSequence(seed), self.size, **rules)
        for i, point in enumerate(self.x.copy()):
            self.colony.store(i, point, Score(*self.colony.evaluate(point)))
        self.calls.clear()
        self.draws = Draws(seed)

    def part(self, kind, name, state=None, **settings):
        part = PARTS[kind][name]
        values = {k: p.read(k, settings.pop(k, p.default)) for k, p in part.settings.parameters.items()}
        assert not settings
        return part.build(self.colony, self.task, values, **(state or {}))


def assembled(name, task, budget, **settings):
    """A colony of a whole variant, its start, and its phases."""
    spec = solver.resolve(name, shared=settings)
    search = Search(spec, task)
    colony = search.colony(Limits(budget), np.random.SeedSequence(1))
    return colony, *search.phases(colony)


def whole_result(result):
    """All of a result that must not depend on how its points were evaluated."""
    return {key: np.asarray(item).tolist() for key, item in result.items() if key != "unused"}


class ShuffledExecutor(Executor):
    """Finishes one call each time that it is waited for, in a seeded random order, and with no thread."""

    def __init__(self, max_workers, seed=0, interrupt_after=None):
        self.max_workers, self.interrupt_after = max_workers, interrupt_after
        self.random = random.Random(seed)
        self.waiting, self.submitted, self.most_at_once = [], 0, 0

    def submit(self, function, *arguments):
        future = Future()
        self.waiting.append((future, function, arguments))
        self.submitted += 1
        self.most_at_once = max(self.most_at_once, len(self.waiting))
        return future

    def wait(self, *_):
        """Takes the place of `concurrent.futures.wait`."""
        if self.submitted - len(self.waiting) == self.interrupt_after:
            raise KeyboardInterrupt
        future, function, arguments = self.waiting.pop(self.random.randrange(len(self.waiting)))
        try:
            future.set_result(function(*arguments))
        except Exception as error:
            future.set_exception(error)
        return SimpleNamespace(done=[future])
