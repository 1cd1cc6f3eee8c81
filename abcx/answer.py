"""What one evaluation gives."""

from collections.abc import Sequence
from typing import Any, NamedTuple


class Answer(NamedTuple):
    """`value` has the user's sign. `outputs` is None unless the objective returned a dict."""

    value: float
    violation: float = 0.0
    inequalities: Sequence[float] = ()  # each g, which holds where it is at most 0
    equalities: Sequence[float] = ()  # each h, which holds where it is within the tolerance of 0
    outputs: dict[str, Any] | None = None
