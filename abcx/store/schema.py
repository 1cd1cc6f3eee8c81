"""The fields and types of the stored files, as validators that parse and check JSON in one pass.

Fields that are not listed are passed over, so a later abcx may add some within the same format version.
"""

from typing import Any

from pydantic_core import CoreSchema, SchemaValidator, ValidationError, to_json
from pydantic_core import core_schema as core

# Imported records lack fields without which a reader of format 1 would call them damaged.
FORMAT_VERSION, IMPORT_VERSION = 1, 2

_TEXT = core.str_schema()
_FLAG = core.bool_schema(strict=True)
_COUNT = core.int_schema(ge=0, le=2**63 - 1, strict=True)
_NUMBER = core.float_schema()  # also reads the strings "Infinity", "-Infinity" and "NaN"
_MAPPING = core.dict_schema(_TEXT)
_ABSENT_IF_NOT_STORED = ("first_sizes", "equality_tolerance")  # other optional fields take a default


def _optional(schema: CoreSchema, empty: type | None = None) -> CoreSchema:
    if empty is None:
        return core.with_default_schema(core.nullable_schema(schema), default=None)
    return core.with_default_schema(schema, default_factory=empty)


def _object(**fields: CoreSchema) -> CoreSchema:
    return core.typed_dict_schema(
        {
            name: core.typed_dict_field(field, required=False if name in _ABSENT_IF_NOT_STORED else None)
            for name, field in fields.items()
        }
    )


def _objects(**fields: CoreSchema) -> CoreSchema:
    return core.list_schema(_object(**fields))


def _record(**details: CoreSchema) -> SchemaValidator:
    return SchemaValidator(
        _object(
            variant=_TEXT,
            problem=_TEXT,
            dim=_COUNT,
            run=_COUNT,
            status=core.literal_schema(["ok", "failed"]),
            message=_optional(_TEXT),
            evals=_optional(_COUNT),
            cycles=_optional(_COUNT),
            best=_optional(_NUMBER),
            error=_optional(_NUMBER),
            violation=_optional(_NUMBER),
            success=_optional(_FLAG, bool),
            success_evals=_optional(_COUNT),
            success_cycle=_optional(_COUNT),
            best_evals=_optional(_COUNT),
            stop=_optional(_TEXT),
            timeouts=_optional(_COUNT),
            nans=_optional(_COUNT),
            constrained=_optional(_FLAG, bool),
            checkpoints=_optional(
                _objects(
                    evals=_COUNT,
                    best=_optional(_NUMBER),
                    error=_optional(_NUMBER),
                    violation=_optional(_NUMBER),
                ),
                list,
            ),
            **details,
        )
    )


_POINT = _optional(core.list_schema(_NUMBER))
_TRACE = _optional(
    _object(
        evals=core.list_schema(_COUNT),
        best=core.list_schema(_NUMBER),
        violation=_optional(core.list_schema(_NUMBER)),
    )
)
_LOGS = _optional(
    core.dict_schema(
        _TEXT,
        _object(
            evals=core.list_schema(_COUNT), cycle=core.list_schema(_COUNT), value=core.list_schema(_NUMBER)
        ),
    )
)


def _manifest(**more: CoreSchema) -> SchemaValidator:
    return SchemaValidator(
        _object(
            format=_TEXT,
            format_version=_COUNT,
            name=_TEXT,
            seed=core.int_schema(strict=True),
            runs=_COUNT,
            paper=_optional(_TEXT),
            tables=_optional(core.list_schema(_TEXT), list),
            variants=_objects(
                label=_TEXT,
                name=_TEXT,
                settings=_optional(_MAPPING, dict),
                citation=_optional(_TEXT, str),
                reconstruction=_optional(_FLAG, bool),
                code=_optional(_MAPPING, dict),
                swept=_optional(core.dict_schema(_TEXT, _TEXT), dict),
                base_label=_optional(_TEXT),
                first_sizes=core.dict_schema(_TEXT, _COUNT),
            ),
            problems=_objects(
                label=_TEXT,
                dim=_COUNT,
                title=_optional(_TEXT, str),
                optimum=_optional(_NUMBER),
                acceptable_error=_optional(_NUMBER),
                maximize=_optional(_FLAG, bool),
                constrained=_optional(_FLAG, bool),
                category=_optional(_TEXT),
                definition=_optional(_MAPPING, dict),
                equality_tolerance=_NUMBER,
                budget=core.nullable_schema(_COUNT),
                cycles=_optional(_COUNT),
                checkpoints=_optional(core.list_schema(_COUNT), list),
                stop_at_target=_optional(_FLAG, bool),
            ),
            sweep=_optional(_objects(label=_TEXT, name=_TEXT, values=core.list_schema(_TEXT))),
            planned=_objects(variant=_TEXT, problem=_TEXT, dim=_COUNT, runs=_COUNT),
            environments=_optional(_objects(date=_TEXT, versions=_MAPPING, machine=_MAPPING), list),
            **more,
        )
    )


_MANIFEST = _manifest()
_SUMMARIES = _objects(
    variant=_TEXT,
    problem=_TEXT,
    dim=_COUNT,
    of=_optional(core.literal_schema(["error", "best"])),
    runs=_optional(_COUNT),
    mean=_NUMBER,
    **dict.fromkeys(["rounding", "sd", "best", "median", "worst"], _optional(_NUMBER)),
)
_IMPORT = _manifest(imported=core.list_schema(_TEXT), summaries=_SUMMARIES)
DATA_FILE = SchemaValidator(_object(kind=_TEXT, label=_TEXT, path=_TEXT, digest=_TEXT))
TIMING = SchemaValidator(
    _object(
        variant=_TEXT,
        problem=_TEXT,
        dim=_COUNT,
        run=_COUNT,
        seconds=_NUMBER,
        t0=_optional(_NUMBER),
        t1=_optional(_NUMBER),
    )
)


def record_validator(*, points: bool, traces: bool) -> SchemaValidator:
    """A validator of one line of runs.jsonl, which builds no objects for the parts that are not wanted."""
    return _record(
        **({"x": _POINT, "outputs": _optional(_MAPPING)} if points else {}),
        **({"trace": _TRACE, "logs": _LOGS} if traces else {}),
    )


def parse_manifest(text: bytes) -> dict[str, Any]:
    """The manifest in `text`, with every optional field filled in."""
    manifest = _MANIFEST.validate_json(text)
    return _IMPORT.validate_json(text) if manifest["format_version"] == IMPORT_VERSION else manifest


def strict_json(value: object, indent: int | None = None) -> bytes:
    """JSON that any parser reads: infinities and NaN become strings, NumPy values become plain ones."""
    return to_json(value, indent=indent, inf_nan_mode="strings", fallback=lambda item: item.tolist())


def first_fault(error: ValidationError) -> str:
    """A few words on what a validator objected to."""
    fault = error.errors()[0]
    if fault["type"] == "json_invalid":
        return "it is not valid JSON"
    field = ".".join(map(str, fault["loc"]))
    return f"{field}: {fault['msg'].lower()}" if field else "it is not a JSON object"
