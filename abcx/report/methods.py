"""What a methods section needs: the settings, problems, versions and citations of a study."""

import re
from collections.abc import Collection, Iterable
from typing import Any

from abcx import published
from abcx.report import basis
from abcx.report.study import Study
from abcx.report.table import QUOTED, Table
from abcx.report.words import listed, shown

_MOST_BOUNDS = 30
_THREE_SURNAMES_OR_MORE = re.compile(r"^([\w-]+)(, [\w-]+)+ and [\w-]+$")


def paragraph(study: Study, variants: Collection[str], sentences: Iterable[str]) -> str:
    """The method that tables and figures share, given the `variants` and the `sentences` that they have."""
    found = [
        basis.sample(study.cells[study.cells["variant"].isin(variants)]),
        *basis.budgets(study.problems),
        *study.provisos,
        *sentences,
    ]
    if quoted := _quoted(study, variants):
        found.append("Results marked (quoted) were not computed here, and only their summaries are known.")
        if sources := [f"{name} ({_in_text(citation)})" for name, citation in quoted.items() if citation]:
            found.append(f"Published results are quoted for {listed(sources)}.")
    if names := study.reconstructions(variants):
        verb = "was" if len(names) == 1 else "were"
        found.append(
            f"{listed(names)} {verb} reconstructed from others' descriptions, without the original paper."
        )
    return " ".join(dict.fromkeys(filter(None, found)))


def sources_note(study: Study, variants: Collection[str]) -> list[str]:
    """For under a table: the authors and year of those of these variants that are quoted."""
    cited = {name: citation for name, citation in _quoted(study, variants).items() if citation}
    sources = [f"{name}, {_in_text(citation, with_doi=False)}" for name, citation in cited.items()]
    return [f"Sources: {'; '.join(sources)}."] if sources else []


def references(study: Study, variants: Collection[str]) -> list[str]:
    """In full, what `paragraph` cites."""
    return [f"{name}: {citation}" for name, citation in _quoted(study, variants).items() if citation]


def _quoted(study: Study, variants: Collection[str]) -> dict[str, str]:
    """The citation, which may be empty, of each of these variants that is quoted."""
    return {
        variant["label"].removesuffix(QUOTED).strip(): variant["citation"]
        for variant in study.manifest["variants"]
        if variant["label"] in study.quoted and variant["label"] in variants
    }


def _in_text(citation: str, *, with_doi: bool = True) -> str:
    """Its authors, year and DOI, if it opens with "Authors (year)"; else all of it."""
    opening, doi = re.match(r"(.+?) \((\d{4})\)", citation), re.search(r"doi:\S*\w", citation)
    if not opening:
        return citation.removesuffix(".")
    authors = _THREE_SURNAMES_OR_MORE.sub(r"\1 et al.", opening[1])
    return f"{authors} {opening[2]}, {doi[0]}" if doi and with_doi else f"{authors} {opening[2]}"


def protocol(study: Study) -> list[str]:
    """Sentences on the seeds, and on the software and machines that made the runs."""
    seeds = list(dict.fromkeys(str(experiment.manifest["seed"]) for experiment in study.experiments))
    sentences = []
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
    text = " ".join(map(shown, pairs[:_MOST_BOUNDS]))
    return f"{text} ..." if len(pairs) > _MOST_BOUNDS else text
