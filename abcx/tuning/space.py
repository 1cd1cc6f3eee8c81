"""--param options -> the settings that a tuning may try."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np
from optuna.trial import BaseTrial

from abcx.config import assignments, limits, ranges
from abcx.config.nodes import Node, from_python
from abcx.config.plan import Entrant
from abcx.config.variant_list import VariantEntry
from abcx.errors import InputError
from abcx.solver import VariantSpec
from abcx.solver.registry import SLOTS
from abcx.store import in_numeric_order

_LOG_RATIO = 10
_DIGITS = 3

_Recipe = tuple[dict[str, Node], VariantSpec]  # a choice for each tuned slot, and the variant that they make


def written(value: object) -> str:
    """A setting as a config spells it."""
    if isinstance(value, list):
        if len(value) > 1:
            return f"[{', '.join(value)}]"
        return value[0] if value else "none"
    if isinstance(value, bool):
        return str(value).lower()
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


@dataclass(frozen=True)
class Axis:
    """One tuned setting: its `values` as the variant holds them, or their two ends if it is a `span`."""

    name: str
    option: Node
    values: list[Any]
    span: bool = False

    @property
    def log(self) -> bool:
        return self.span and self.values[0] > 0 and self.values[1] > _LOG_RATIO * self.values[0]

    @property
    def ordered(self) -> bool:
        """Whether neighbouring values are taken to be alike."""
        return self.span or (
            len(self.values) > 2 and all(type(value) in (int, float) for value in self.values)
        )

    def draw(self, trial: BaseTrial) -> Any:
        if not self.span:
            places = range(len(self.values))
            if self.ordered:
                return self.values[trial.suggest_int(self.name, 0, places[-1])]
            return self.values[trial.suggest_categorical(self.name, places)]
        low, high = self.values
        if isinstance(low, int):
            return trial.suggest_int(self.name, low, high, log=self.log)
        number = trial.suggest_float(self.name, low, high, log=self.log)
        size = min(number, high - low) if self.log else high - low
        rounded = round(number, _DIGITS - math.ceil(math.log10(size)))
        return min(max(rounded, low), high) + 0.0  # which turns -0.0 into 0.0

    def place(self, value: Any) -> float | None:
        """What a trial holds for this value, or None if it is not among those searched."""
        if self.span:
            return value if not isinstance(value, str) and self.values[0] <= value <= self.values[1] else None
        return self.values.index(value) if value in self.values else None

    def places(self, values: Sequence[Any]) -> np.ndarray:
        """NaN for None too, which stands for a candidate without the setting."""
        return np.array([None if value is None else self.place(value) for value in values], dtype=float)

    def __str__(self) -> str:
        if self.span:
            ends = " to ".join(map(written, self.values))
            return f"{ends} (log)" if self.log else ends
        if ranges.is_range(self.option.value):
            return self.option.value
        return ", ".join(map(written, self.values))


class Space:
    """The slots are drawn first, and then the parameters that the parts in them have."""

    def __init__(self, entry: VariantEntry, options: Mapping[str, Node]) -> None:
        # What --set gave to this variant alone must also give way when its part is swapped out.
        self._entry = replace(entry, set_for_all={**entry.set_for_all, **entry.set_for_this}, set_for_this={})
        given = {key: _values(option) for key, option in options.items()}
        self._slots = [key for key in options if key in SLOTS]
        recipes, faults = self._recipes(given)
        self.specs = [spec for _, spec in recipes]
        self.axes = {}
        for key, option in options.items():
            values = [self._accepted(key, node, recipes, faults) for node in given[key]]
            distinct = [value for index, value in enumerate(values) if value not in values[:index]]
            self.axes[key] = Axis(key, option, distinct, ranges.is_stepless(option.value))

    def draw(self, trial: BaseTrial) -> dict[str, Any]:
        point = {slot: self.axes[slot].draw(trial) for slot in self._slots}
        fitting = (
            spec.settings for spec in self.specs if all(spec.settings[k] == v for k, v in point.items())
        )
        settings = next(fitting, {})
        return {
            key: point[key] if key in point else axis.draw(trial)
            for key, axis in self.axes.items()
            if key in point or key in settings
        }

    def entrant(self, point: Mapping[str, Any]) -> Entrant:
        """The variant at a drawn point. Raises InputError if its values do not go together."""
        nodes = {key: from_python(value, self.axes[key].option.where, key) for key, value in point.items()}
        label = " ".join([self._entry.label, *(f"{key}={written(value)}" for key, value in point.items())])
        return Entrant(label, self._entry.resolve(nodes), written_at=self._entry.written_at(nodes))

    def _recipes(
        self, given: Mapping[str, list[Node]]
    ) -> tuple[list[_Recipe], list[tuple[dict, InputError]]]:
        """The ways to fill the tuned slots that make a variant, and those that do not."""
        if math.prod(len(given[slot]) for slot in self._slots) > limits.SWEEP_POINTS:
            raise given[self._slots[-1]][0].error(
                f"the slots can be filled in over {limits.SWEEP_POINTS:,} ways, the limit. Take fewer parts."
            )
        # Some parts refuse a small colony, so the slots are tried with the largest that is searched.
        largest = {"food_sources": given["food_sources"][-1]} if "food_sources" in given else {}
        recipes, faults = [], []
        for choices in product(*(given[slot] for slot in self._slots)):
            nodes = dict(zip(self._slots, choices, strict=True)) | largest
            try:
                recipes.append((nodes, self._entry.resolve(nodes)))
            except InputError as fault:
                faults.append((nodes, fault))
        if not recipes:
            raise faults[0][1]
        return recipes, faults

    def _accepted(
        self, key: str, node: Node, recipes: Sequence[_Recipe], faults: Sequence[tuple[dict, InputError]]
    ) -> Any:
        """A value as the variant holds it. One that no recipe takes is refused."""
        if key in SLOTS:
            for nodes, spec in recipes:
                if nodes[key] is node:
                    return spec.settings[key]
            raise next(fault for nodes, fault in faults if nodes[key] is node)
        refusals = []
        for nodes, _ in [recipe for recipe in recipes if key in recipe[1].settings] or recipes[:1]:
            try:
                return self._entry.resolve(nodes | {key: node}).settings[key]
            except InputError as fault:
                refusals.append(fault)
        raise refusals[0]


def _values(option: Node) -> list[Node]:
    texts = in_numeric_order(ranges.values(option))
    ends = [texts[0], texts[-1]] if ranges.is_stepless(option.value) else texts
    return [assignments.as_value(replace(option, value=text)) for text in ends]
