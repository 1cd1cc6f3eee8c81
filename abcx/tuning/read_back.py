"""The check that tuned.yaml, read as `abcx run` reads it, asks for what the tuning tested."""

from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

from abcx import digests
from abcx.config.loading import load_plan
from abcx.config.plan import Plan
from abcx.errors import AbcxError


def difference(config: Path, tested: Plan) -> str | None:
    """The first way in which the config's runs would not be those of `tested`, if there is one."""
    try:
        found = _meaning(load_plan(config))
    except AbcxError as error:
        return f"it would be refused ({error})"
    wanted = _meaning(tested)
    for name in wanted | found:
        if not digests.agree(found.get(name), wanted.get(name)):
            return f"{name} differs, as it does if one of your files was edited during the tuning"
    return None


def _meaning(plan: Plan) -> dict[str, Any]:
    """All that decides a run, under names for a message."""
    meaning: dict[str, Any] = {"the seed": plan.seed}
    for entrant in plan.entrants:
        spec = entrant.spec
        meaning[f"the variant {entrant.label}"] = _by_digest([spec.name, spec.settings], spec.code)
    for case in plan.cases:
        problem, fields = case.problem, asdict(case)
        del fields["problem"]["title"]
        code = fields["problem"]["definition"].pop("code", {})
        meaning[f"the problem {problem.label} (D={problem.dim})"] = _by_digest(fields, code)
    return meaning


def _by_digest(value: Any, code: Mapping[str, str]) -> Any:
    """With each reference to a user's code as its digest and its name, since its path has been rewritten."""
    if isinstance(value, dict):
        return {key: _by_digest(item, code) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_by_digest(item, code) for item in value]
    if isinstance(value, str) and value in code:
        return [code[value], value.rpartition(":")[2].strip()]
    return value
