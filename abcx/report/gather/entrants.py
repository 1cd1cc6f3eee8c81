"""`--against`: the CEC 2017 entrants as quoted variants, beside results that followed their protocol."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from abcx import scalars
from abcx.analysis import measures
from abcx.analysis.measures import CASE
from abcx.analysis.scores import has_other_target
from abcx.competitions import CEC2017, FLOOR, OVERSHOOT, is_withdrawn, member
from abcx.errors import InputError, unknown
from abcx.published import entrants
from abcx.report.gather.imported import Case, Manifest, cases, marked_quoted
from abcx.report.gather.selection import Selection
from abcx.report.words import abridged
from abcx.store import Experiment


def selected_with_entrants(
    experiments: Sequence[Experiment],
    selection: Selection,
    against: Sequence[str],
    tell: Callable[[str], None],
) -> list[Experiment | None]:
    """As `selection.applied`, with the entrants that `against` names on every problem of cec2017.

    They join before the selection, so that it can order and rename them. The protocol is checked after it, so
    that it can leave out the problems that depart.
    """
    names = _chosen(against)
    extended = [_with_entrants(experiment, names) for experiment in experiments]
    if selection.variants:
        labels = [label for experiment in extended for label in entrant_labels(experiment.manifest)]
        selection = replace(selection, variants=[*selection.variants, *labels])
    shown = selection.applied(extended)
    if not any(_functions(experiment.manifest) for experiment in shown if experiment):
        raise InputError(
            f"--against adds the entrants of {CEC2017.title}, and no problem here is one of its functions. "
            "Run a config with `suite: cec2017`, or import the results with --suite cec2017."
        )
    for experiment in filter(None, shown):
        _refuse_departures(experiment)
        for remark in _remarks(experiment):
            tell(remark)
    return shown


def entrant_labels(manifest: Manifest) -> list[str]:
    return [variant["label"] for variant in manifest["variants"] if variant.get("entrant")]


def _chosen(against: Sequence[str]) -> list[str]:
    meanings = {scalars.squeezed(name): [name] for name in entrants.CITATIONS} | {
        "all": [*entrants.CITATIONS]
    }
    names = []
    for typed in (name.strip() for option in against for name in option.strip(",").split(",")):
        if scalars.squeezed(typed) not in meanings:
            raise unknown("entrant", typed, [*entrants.CITATIONS, "all"])
        names += meanings[scalars.squeezed(typed)]
    return list(dict.fromkeys(names))


def _functions(manifest: Manifest) -> dict[Case, int]:
    """The official number of each problem that is one of the competition's functions."""
    members = {
        case: member(problem) for case, problem in cases(manifest).items() if not is_withdrawn(problem)
    }
    return {case: found[1] for case, found in members.items() if found and found[0] is CEC2017}


def _with_entrants(experiment: Experiment, names: list[str]) -> Experiment:
    manifest, functions = experiment.manifest, _functions(experiment.manifest)
    if not functions:
        return experiment
    variants, summaries = list(manifest["variants"]), list(manifest["summaries"])
    published = entrants.summaries()
    taken = {variant["label"] for variant in variants}
    for name in names:
        label = marked_quoted(name)
        if label in taken:
            label = marked_quoted(f"{name} ({CEC2017.title})")
        variants.append(_variant(label, entrants.CITATIONS[name]))
        summaries += [
            {"variant": label, "problem": problem, "dim": dim} | published[name, function, dim]
            for (problem, dim), function in functions.items()
            if (name, function, dim) in published
        ]
    return replace(experiment, manifest=manifest | {"variants": variants, "summaries": summaries})


def _variant(label: str, citation: str) -> Manifest:
    """With every key that a stored variant has."""
    return {
        "label": label,
        "stored_label": label,
        "name": "quoted",
        "entrant": True,
        "citation": citation,
        "settings": {},
        "reconstruction": False,
        "code": {},
        "swept": {},
        "base_label": None,
    }


def _refuse_departures(experiment: Experiment) -> None:
    places: dict[str, list[Case]] = {}
    for case, departure in _departures(experiment):
        places.setdefault(departure, []).append(case)
    if places:
        found = [f"{_subjects(found)} {departure}" for departure, found in places.items()]
        raise InputError(
            f"{experiment.manifest['name']} departs from the protocol of the {CEC2017.title} entrants: "
            f"{abridged(found, 'departure')}. Use the suite's defaults, or choose the problems that follow "
            "them with --problems or --dims."
        )


def _subjects(found: list[Case]) -> str:
    first, *others = dict.fromkeys(problem for problem, _ in found)
    return f"{first} and {len(others)} more have" if others else f"{first} has"


def _departures(experiment: Experiment) -> Iterator[tuple[Case, str]]:
    """What makes a final error mean something else than an entrant's. The number of runs does not."""
    manifest, finished = experiment.manifest, experiment.runs[experiment.runs["status"] == "ok"]
    problems, members = cases(manifest), finished.groupby(CASE).indices
    rules = measures.protocol(manifest["problems"]).set_index(CASE).to_dict("index")
    for case, function in _functions(manifest).items():
        problem, runs = problems[case], finished.iloc[members.get(case, [])]
        found, budget = CEC2017.departures(problem), CEC2017.budgets.get(problem["dim"])
        if function > CEC2017.functions + 1:
            found.append("a number that the suite lacks")
        if budget and not problem["budget"] and (runs["evals"] > OVERSHOOT * budget).any():
            found.append(f"runs of more than {budget:,} evaluations at D = {problem['dim']}")
        if has_other_target(runs, problem, CEC2017):
            found.append(f"runs that stopped at an error above {FLOOR:g}")
        if problem["optimum"] not in (None, 100 * function):
            found.append(f"an optimum of {problem['optimum']:g}, not {100 * function}")
        if not rules[case]["on_error"]:
            found.append("objective values in place of errors")
        elif rules[case]["floor"] != FLOOR:
            found.append(f"a floor other than {FLOOR:g}, from --floor")
        yield from ((case, departure) for departure in found)


def _remarks(experiment: Experiment) -> Iterator[str]:
    """What differs from the protocol, or is not known, but leaves the comparison fair."""
    manifest, name = experiment.manifest, experiment.manifest["name"]
    functions, problems = _functions(manifest), cases(manifest)
    if not functions:
        yield f"{name} has no problem of cec2017, so it is shown without the entrants."
    if any(problems[case]["budget"] is None for case in functions):
        yield f"{name} states no budget. It is taken to have the entrants', 10,000 D evaluations."
    counts = {count for (_, *case), count in experiment.planned.items() if tuple(case) in functions}
    if other := sorted(counts - {CEC2017.runs}):
        yield f"The entrants made {CEC2017.runs} runs, and {name} has {' or '.join(map(str, other))}."
