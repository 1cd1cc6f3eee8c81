"""What a methods section needs: the settings, problems, versions and citations of a study."""

from typing import Any

from abcx import published
from abcx.report.study import Study
from abcx.report.table import Table
from abcx.report.words import listed

_MOST_BOUNDS = 30


def protocol(study: Study) -> list[str]:
    """Sentences on the runs, the seeds, and the software and machines that made them."""
    seeds = list(dict.fromkeys(str(experiment.manifest["seed"]) for experiment in study.experiments))
    sentences = [study.sample] if study.variants else []
    if seeds:
        sentences.append(f"Every run by abcx has its own random stream, derived from seed {listed(seeds)}.")
    dates: dict[str, list[str]] = {}
    for experiment in study.experiments:
        for environment in experiment.manifest["environments"]:
            versions = ", ".join(f"{name} {version}" for name, version in environment["versions"].items())
            machine = ", ".join(f"{name} {value}" for name, value in environment["machine"].items() if value)
            dates.setdefault(f"{versions} ({machine})", []).append(environment["date"][:10])
    return sentences + [f"Run on {listed(sorted(set(days)))} with {setup}." for setup, days in dates.items()]


def problems_table(study: Study) -> Table:
    columns = {
        "Problem": "label",
        "D": "dim",
        "Title": "title",
        "Bounds": "bounds",
        "Maximised": "maximize",
        "Constrained": "constrained",
        "Optimum": "optimum",
        "Acceptable error": "acceptable_error",
        "Budget": "budget",
        "Cycles": "cycles",
        "Stops at target": "stop_at_target",
    }
    problems = [problem | {"bounds": _bounds(problem)} for problem in study.manifest["problems"]]
    used = {
        heading: key
        for heading, key in columns.items()
        if any(p[key] is not None and p[key] is not False and p[key] != "" for p in problems)
    }
    rows = [[shown(problem[key]) for key in used.values()] for problem in problems]
    prose = [column for column, heading in enumerate(used) if heading in ("Title", "Bounds")]
    return Table("problems", "Problems", list(used), rows, keys=2, prose=prose)


def citations(study: Study) -> list[str]:
    paper = published.PAPERS.get(study.manifest["paper"])
    users: dict[str, list[str]] = {}
    for variant in study.manifest["variants"]:
        if variant["citation"]:
            users.setdefault(variant["citation"], []).append(
                variant["name"] if variant["settings"] else variant["label"]
            )
    cited = [f"{listed(list(dict.fromkeys(names)))}: {citation}" for citation, names in users.items()]
    return cited + ([f"Published figures: {paper.citation}"] if paper else [])


def _bounds(problem: dict[str, Any]) -> str | None:
    """One pair stands for every coordinate."""
    pairs = problem["definition"].get("bounds")
    if not isinstance(pairs, list):
        return None
    return " ".join(map(shown, pairs[:_MOST_BOUNDS])) + " ..." * (len(pairs) > _MOST_BOUNDS)


def shown(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return f"[{', '.join(map(shown, value))}]"
    if isinstance(value, float):
        return f"{value:.10g}"
    return "none" if value is None else str(value)
