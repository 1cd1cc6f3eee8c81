"""A config's suites and problems, each with its budget, cycles and checkpoints."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from abcx import problems
from abcx.config import limits, run_options
from abcx.config.nodes import Node, filled, normal_key
from abcx.config.plan import Case
from abcx.errors import unknown
from abcx.problems import ProblemSpec

Fields = Mapping[str, Node]

DEFAULT_BUDGET = 200_000
STOP_KEYS = ("budget", "cycles", "checkpoints", "stop_at_target")
_ENTRY_KEYS = (*problems.ENTRY_KEYS, *run_options.KEYS)
_MOST_NAMED = 5


class _Listed(NamedTuple):
    case: Case
    item: Node
    in_suite: bool


def read_cases(config: Fields, forced: Fields, base: Path) -> list[Case]:
    """Every case, suites first. `forced` holds the options, which outrank a problem's own keys."""
    cases: dict[tuple[str, int], _Listed] = {}
    shared = {key: config[key] for key in run_options.FOR_EVERY_PROBLEM if key in config}
    for item, entry, in_suite in entries(config):
        stops = {key: node for key, node in {**config, **entry, **forced}.items() if key in STOP_KEYS}
        specs = _resolve(item, entry, config, forced, base)
        for case in _cases(specs, stops, trim="budget" in forced and "checkpoints" not in forced):
            key = case.problem.label.casefold(), case.problem.dim
            # An item of `problems` may restate a suite's member, to give it a budget of its own.
            if key in cases and (in_suite or not cases[key].in_suite):
                raise item.error(
                    f"{case.problem.label} at dimension {case.problem.dim} is listed twice (first at "
                    f"{cases[key].item.where}). Remove one, or give it another label."
                )
            cases[key] = _Listed(run_options.applied(case, shared | entry, base), item, in_suite)
    return [listed.case for listed in cases.values()]


def refuse_problem_key(node: Node) -> None:
    """For a key that is not valid where it stands: if it is a problem's, say where it goes."""
    key = normal_key(node.key)
    if key in _ENTRY_KEYS and key not in ("name", "label"):
        item = "function: model.py:cost" if key in (*run_options.FUNCTION_KEYS, "args") else "name: sphere"
        raise node.error(
            f"'{node.key}' belongs to one problem or suite. Write it in the config, under that item, "
            f"as in problems: [{{{item}, {key}: {node.example()}}}]."
        )


def entries(config: Fields) -> Iterator[tuple[Node, dict[str, Node], bool]]:
    """Each problem's item and fields, and whether a suite brought it."""
    for item in config["suite"].items() if "suite" in config else ():
        entry = _entry(item, "{name: bbob, dim: 10}")
        if "name" not in entry:
            raise item.error("this suite has no name. Write it as {name: bbob, dim: 10}.")
        name = entry["name"].text()
        with entry["name"].blamed():
            members = problems.suite(name)
        for member in members:
            yield item, {**entry, "name": replace(entry["name"], value=member)}, True
    for item in config["problems"].items() if "problems" in config else ():
        yield item, _entry(item, "{name: rastrigin, dim: 60}"), False


def _entry(item: Node, example: str) -> dict[str, Node]:
    entry = filled(replace(item, value=item.entry(example)).fields([*_ENTRY_KEYS, *STOP_KEYS]))
    for key in ("name", "label"):
        if key in entry:
            entry[key] = replace(entry[key], value=entry[key].label())
    if "dim" in entry:
        entry["dim"] = replace(entry["dim"], value=entry["dim"].items(", "))
    return entry


def _resolve(item: Node, entry: Fields, config: Fields, forced: Fields, base: Path) -> list[ProblemSpec]:
    def resolve(fields: Fields) -> list[ProblemSpec]:
        own = {key: node.plain() for key, node in fields.items() if key in problems.ENTRY_KEYS}
        with item.blamed(fields):
            return problems.resolve(own, base)

    specs = resolve(entry)
    tolerance = {**config, **entry, **forced}.get("equality_tolerance")
    if tolerance and any(spec.constrained or "function" in spec.definition for spec in specs):
        return resolve({**entry, "equality_tolerance": tolerance})
    return specs


def _cases(specs: Sequence[ProblemSpec], stops: Fields, trim: bool) -> Iterator[Case]:
    """`trim` leaves checkpoints past the budget for `trim_checkpoints`, where they would be an error."""
    budgets = _per_dimension(stops.get("budget"), specs)
    cycle_limits = _per_dimension(stops.get("cycles"), specs)
    listed = _checkpoints(stops.get("checkpoints"))
    protocol = problems.protocol(specs[0])
    stop_at_target = stops["stop_at_target"].flag() if "stop_at_target" in stops else protocol is not None
    for spec, given, cycles in zip(specs, budgets, cycle_limits, strict=True):
        usual = protocol.budgets[spec.dim] if protocol else DEFAULT_BUDGET
        budget, checkpoints = given or (limits.BUDGET if cycles else usual), listed
        if protocol and "checkpoints" not in stops and (given or not cycles):
            checkpoints = protocol.checkpoints(spec.dim, budget)
        if checkpoints and checkpoints[-1] > budget and not trim:
            raise stops["checkpoints"].error(
                f"the checkpoint {checkpoints[-1]:,} is past the budget of {budget:,} for {spec.label}. "
                "Remove it, or raise the budget."
            )
        yield Case(spec, budget, cycles, checkpoints, stop_at_target)


def _per_dimension(node: Node | None, specs: Sequence[ProblemSpec]) -> Sequence[int | None]:
    counts = node.counts(limits.BUDGET) if node else []
    if node is None or not counts:
        return [None] * len(specs)
    if len(counts) not in (1, len(specs)):
        dims = ", ".join(str(spec.dim) for spec in specs)
        raise node.error(
            f"{node.key} has {len(counts)} values, but {specs[0].label} runs at dim {dims}. "
            "Give one value, or one for each dimension."
        )
    return counts * len(specs) if len(counts) == 1 else counts


def _checkpoints(node: Node | None) -> tuple[int, ...]:
    counts = sorted(set(node.counts(limits.BUDGET))) if node else []
    if node and len(counts) > limits.CHECKPOINTS:
        raise node.error(f"there are {len(counts):,} checkpoints, over the limit of {limits.CHECKPOINTS:,}.")
    return tuple(counts)


def trim_checkpoints(cases: Sequence[Case]) -> tuple[list[Case], list[int]]:
    """The cases without the checkpoints that --budget put out of reach, and those checkpoints."""
    dropped = {count for case in cases for count in case.checkpoints if count > case.budget}
    kept = [replace(c, checkpoints=tuple(n for n in c.checkpoints if n <= c.budget)) for c in cases]
    return kept, sorted(dropped)


def notes(cases: Sequence[Case], dropped: Sequence[int]) -> Iterator[str]:
    """What the config asks in vain, or against a protocol. `dropped` is from `trim_checkpoints`."""
    yield from dict.fromkeys(filter(None, map(_off_protocol, cases)))
    if dropped:
        yield f"Checkpoints past the budget are left out: {' and '.join(f'{n:,}' for n in dropped)}."
    if labels := list(dict.fromkeys(case.problem.label for case in cases if case.lacks_target)):
        more = f" and {len(labels) - _MOST_NAMED} more" if len(labels) > _MOST_NAMED else ""
        yield (
            f"stop_at_target does nothing on {', '.join(labels[:_MOST_NAMED])}{more}: there is no target. "
            "To set one, give the problem an acceptable_error, and an optimum if it has none."
        )


def _off_protocol(case: Case) -> str | None:
    protocol, dim = problems.protocol(case.problem), case.problem.dim
    if protocol is None or case.budget == protocol.budgets[dim]:
        return None
    note = f"The budget on {protocol.name} is not the competition's, so published results do not compare."
    if case.checkpoints == protocol.checkpoints(dim, case.budget):
        note += " The checkpoints are the same shares of your budget."
    return note


def narrow(cases: Sequence[Case], wanted: Node | None) -> list[Case]:
    """The cases that --problems names, in the config's order. `f3` stands for the config's `meabc/f3`."""
    if wanted is None:
        return list(cases)
    labels = list(dict.fromkeys(case.problem.label for case in cases))
    chosen = {_find(labels, item) for item in ([wanted] if wanted.value in labels else wanted.items())}
    if not chosen:
        raise wanted.error(f"name at least one problem of the config, such as {labels[0]}.")
    return [case for case in cases if case.problem.label in chosen]


def _find(labels: Sequence[str], item: Node) -> str:
    name = item.label()
    found = [label for label in labels if label.casefold() == name.casefold()]
    found = found or [label for label in labels if label.casefold().endswith(f"/{name.casefold()}")]
    if len(found) > 1:
        raise item.error(f"'{name}' could be {' or '.join(found)}. Write the one you mean in full.")
    if not found:
        short = [label.rpartition("/")[2] for label in labels]
        names = labels if "/" in name or len(set(short)) < len(short) else short
        raise item.error(f"this option only narrows the config: {unknown('problem', name, names)}")
    return found[0]
