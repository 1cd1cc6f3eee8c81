"""What --dry-run prints: the plan as abcx understood it, with every default filled in."""

from pathlib import Path

from abcx.cli.columns import columns, wrapped
from abcx.config import limits
from abcx.config.plan import Case, Entrant, Plan
from abcx.runner.execution import Preview
from abcx.store import holds_experiment

_LIST_SHOWN = 6


def plan_text(found: Preview, folder: Path, fresh: bool) -> str:
    plan = found.plan
    facts = [["Experiment", plan.name], ["Results", str(folder)]]
    facts += [["Stored", _stored(found, folder, fresh)], ["Seed", str(plan.seed)]]
    if plan.paper:
        facts.append(["Paper", plan.paper])
    if plan.tables:
        facts.append(["Tables", ", ".join(plan.tables)])
    size = (
        f"{_counted(len(plan.entrants), 'variant')} x {_counted(len(plan.cases), 'problem')} x "
        f"{_counted(plan.runs, 'run')} = {_counted(plan.total_runs, 'run')}, {_evaluations(plan)}."
    )
    return "\n\n".join([columns(facts), *contents(plan), size])


def contents(plan: Plan) -> list[str]:
    """A block for the variants, and one for the problems."""
    variants = [line for entrant in plan.entrants for line in _variant(entrant)]
    return ["\n".join(["Variants", *variants]), _problems(plan)]


def _stored(found: Preview, folder: Path, fresh: bool) -> str:
    if found.refusal:
        count = found.reused + found.others
        return f"{_counted(count, 'run') if count else 'no usable runs'}; this plan is refused there"
    if fresh and holds_experiment(folder):
        return "earlier results, which --fresh would move aside"
    total = found.plan.total_runs
    text = f"{found.reused:,} of {_counted(total, 'run')}, so {total - found.reused:,} to compute"
    if found.others:
        text += f"; also {_counted(found.others, 'run')} outside this plan"
    if found.journalled:
        text += f"; journals hold {_counted(found.journalled, 'evaluation')}"
    return text


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _evaluations(plan: Plan) -> str:
    if any(_cycles_only(case) for case in plan.cases):
        return "with no bound on evaluations where only cycles end a run"
    most = sum(case.budget for case in plan.cases) * len(plan.entrants) * plan.runs
    return f"at most {_counted(most, 'evaluation')}"


def _cycles_only(case: Case) -> bool:
    return case.cycles is not None and case.budget == limits.BUDGET


def _variant(entrant: Entrant) -> list[str]:
    spec = entrant.spec
    heading = entrant.label if entrant.label == spec.name else f"{entrant.label} ({spec.name})"
    return [f"  {heading}", wrapped([f"{key}={_text(value)}" for key, value in spec.settings.items()], 6)]


def _problems(plan: Plan) -> str:
    header = ["problem", "dim", "budget", "cycles", "checkpoints", "optimum", "acceptable error", "stops"]
    header.append("definition")
    rows = [_problem(case) for case in plan.cases]
    used = [i for i in range(len(header)) if any(row[i] for row in rows)]
    return "Problems\n" + columns([[row[i] for i in used] for row in [header, *rows]], indent=2)


def _problem(case: Case) -> list[str]:
    spec = case.problem
    shown = ("dim", "label", "optimum", "acceptable_error")
    definition = {
        key: value
        for key, value in spec.definition.items()
        if key not in shown and value != spec.label and value not in (None, [], {}) and value is not False
    }
    definition |= case.handling
    return [
        spec.label,
        str(spec.dim),
        "" if _cycles_only(case) else f"{case.budget:,}",
        f"{case.cycles:,}" if case.cycles else "",
        _checkpoints(case.checkpoints),
        "" if spec.optimum is None else _text(spec.optimum),
        "" if spec.acceptable_error is None else _text(spec.acceptable_error),
        _stops(case),
        " ".join(f"{key}={_text(value)}" for key, value in definition.items()),
    ]


def _stops(case: Case) -> str:
    if case.lacks_target:
        return "no target to stop at"
    return "at target" if case.stop_at_target else ""


def _checkpoints(counts: tuple[int, ...]) -> str:
    if len(counts) > _LIST_SHOWN:
        return f"{len(counts)} from {counts[0]:,} to {counts[-1]:,}"
    return " ".join(f"{count:,}" for count in counts)


def _text(value: object) -> str:
    """A value as a config would spell it. A long list is cut short."""
    if isinstance(value, bool) or value is None:
        return str(value).lower()
    if isinstance(value, float):
        return f"{value:.12g}"
    if isinstance(value, list | tuple):
        items = [_text(item) for item in value[:_LIST_SHOWN]]
        if len(value) > _LIST_SHOWN:
            items.append(f"... {len(value)} in all")
        return f"[{', '.join(items)}]"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_text(item)}" for key, item in value.items()) + "}"
    return str(value)
