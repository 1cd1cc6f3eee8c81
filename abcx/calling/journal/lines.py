"""The lines of a journal, as JSON.

A line with `x` is an evaluation that the run has used, in the run's order. One with `ahead` was made before
the run needed it, and one with `asked` was handed out by `search.ask`.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from pydantic_core import SchemaValidator, to_json
from pydantic_core import core_schema as core

from abcx.answer import Answer
from abcx.calling.call import Call

Line = dict[str, Any]

HEADING = b'{"journal":"abcx","version":1,'
USED, AHEAD, ASKED = "x", "ahead", "asked"
_NOT_FINITE = {"NaN": math.nan, "Infinity": math.inf, "-Infinity": -math.inf}


def _validator(required: Mapping[str, core.CoreSchema], **optional: core.CoreSchema) -> SchemaValidator:
    fields = {name: core.typed_dict_field(kind, required=False) for name, kind in optional.items()}
    fields |= {name: core.typed_dict_field(kind) for name, kind in required.items()}
    return SchemaValidator(core.typed_dict_schema(fields))


_NUMBER, _COUNT, _MAPPING = core.float_schema(), core.int_schema(), core.dict_schema()
_NUMBERS, _NAMES = core.list_schema(_NUMBER), core.list_schema(core.str_schema())
_ANSWER = {"value": _NUMBER, "violation": _NUMBER, "seconds": _NUMBER}
_DETAILS = {"inequalities": _NUMBERS, "equalities": _NUMBERS, "outputs": _MAPPING, "timeout": _NUMBER}
_USED_LINE = _validator({USED: _NUMBERS, **_ANSWER}, **_DETAILS, draws=_COUNT, generators=_MAPPING)
_OTHER_LINES = {
    HEADING: _validator({"run": _MAPPING, "objective": _MAPPING}, state=_NAMES, doubtful=core.bool_schema()),
    b'{"ahead"': _validator({AHEAD: _NUMBERS, "occurrence": _COUNT, **_ANSWER}, **_DETAILS),
    b'{"asked"': _validator({ASKED: _NUMBERS, "occurrence": _COUNT}),
}


def parse(text: bytes) -> Line:
    """It raises pydantic's ValidationError for a damaged line."""
    for start, validator in _OTHER_LINES.items():
        if text.startswith(start):
            return validator.validate_json(text)
    return _USED_LINE.validate_json(text)


def is_used(text: bytes) -> bool:
    return not text.startswith(tuple(_OTHER_LINES))


def encode(line: Mapping[str, Any]) -> bytes:
    return to_json(line, inf_nan_mode="strings", fallback=lambda item: item.tolist()) + b"\n"


def line_of(kind: str, call: Call, seconds: float) -> Line:
    line: Line = {kind: call.x.tolist()}
    if kind != USED:
        line["occurrence"] = call.occurrence
    if kind == ASKED or call.answer is None:
        return line
    answer = call.answer
    line |= {"value": answer.value, "violation": answer.violation, "seconds": seconds}
    details = {
        "inequalities": answer.inequalities,
        "equalities": answer.equalities,
        "timeout": call.timeout,
        "draws": call.draws,
    }
    line |= {name: detail for name, detail in details.items() if detail}
    if answer.outputs is not None:
        line["outputs"] = answer.outputs
    return line


def call_of(line: Line) -> Call:
    x = np.array(line.get(USED) or line.get(AHEAD) or line[ASKED])
    call = Call(x, line.get("occurrence", 0), timeout=line.get("timeout"), draws=line.get("draws", 0))
    if "value" in line:
        constraints = line.get("inequalities", ()), line.get("equalities", ())
        call.answer = Answer(line["value"], line["violation"], *constraints, _revived(line.get("outputs")))
    return call


def _revived(item: Any) -> Any:
    """JSON holds NaN and the infinities as text."""
    if isinstance(item, dict):
        return {key: _revived(inner) for key, inner in item.items()}
    if isinstance(item, list):
        return [_revived(inner) for inner in item]
    return _NOT_FINITE.get(item, item) if isinstance(item, str) else item


def state_changes(old: dict[str, Any], new: dict[str, Any]) -> dict[str, Any]:
    """A line holds only what changed in the generators: a twister's 624 words change once in 624 draws."""
    return {
        key: state_changes(old[key], value) if isinstance(value, dict) else value
        for key, value in new.items()
        if value != old[key]
    }


def changed_state(old: Any, changes: Any) -> Any:
    if not isinstance(old, dict):
        return changes
    return {
        key: changed_state(value, changes[key]) if key in changes else value for key, value in old.items()
    }
