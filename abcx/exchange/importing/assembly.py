"""The checked table as one experiment: its manifest and its records."""

import hashlib
import re
from typing import Any

from abcx.exchange.importing.check import outcomes
from abcx.exchange.importing.tidy import Options, Reading, by_cell, grouped
from abcx.report.words import abridged
from abcx.store import IMPORT_VERSION
from abcx.store.schema import strict_json


def assembled(
    readings: list[Reading], name: str, options: Options
) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    """The description and the records that the store takes."""
    by_variant = grouped(readings, lambda reading: reading.variant)
    records, summaries = [], []
    planned: list[dict[str, Any]] = []
    for key, members in by_cell(readings).items():
        cell = dict(zip(("variant", "problem", "dim"), key, strict=True))
        if members[0].quoted:
            summaries.append(cell | members[0].figures)
            continue
        if all(isinstance(member.run, int | float) for member in members):
            members.sort(key=lambda member: member.run)  # type: ignore[arg-type, return-value]
        records += [cell | {"run": run} | member.figures for run, member in enumerate(members, 1)]
        planned.append(cell | {"runs": len(members)})
    cases = grouped(readings, lambda reading: (reading.problem, reading.dim))
    order = list(cases)
    if all(
        "budget" in reading.rules and re.search(r"/f\d+$", reading.problem) for reading in readings
    ):  # a shell lists CEC's files as 1, 10, 11
        order.sort(key=lambda case: (case[0].rpartition("/f")[0], int(case[0].rpartition("/f")[2]), case[1]))
    successes = any(reading.figures.get("success") for reading in readings)
    description = {
        "format_version": IMPORT_VERSION,
        "name": name,
        # Pooled runs count once if they have one seed, which here means that the results are the same.
        "seed": int.from_bytes(hashlib.sha256(strict_json([records, summaries])).digest()[:6]),
        "runs": max((cell["runs"] for cell in planned), default=0),
        "variants": [_variant(members) for members in by_variant.values()],
        "problems": [_problem(cases[case], options, successes) for case in order],
        "planned": planned,
        "imported": _files(readings),
        "summaries": summaries,
    }
    return description, records


def _files(readings: list[Reading]) -> list[str]:
    return list(dict.fromkeys(reading.file.name for reading in readings))


def _variant(members: list[Reading]) -> dict[str, Any]:
    first = members[0]
    name = "quoted" if first.quoted else "imported"
    return {
        "label": first.variant,
        "name": name,
        "citation": f"imported from {abridged(_files(members), 'file')}",
    }


def _problem(members: list[Reading], options: Options, successes: bool) -> dict[str, Any]:
    """What the results show of their problem and of the rules that ended its runs."""
    done = [reading for reading in members if reading.figures.get("status") != "failed"]
    has = {"error", "best"}.intersection(*map(outcomes, done))
    runs = [reading.figures for reading in done if not reading.quoted]
    if successes and "error" in has and runs and all("success" in run for run in runs):
        has.add("success")
    stops = {run.get("stop") for run in runs}
    spent = {run.get("evals") for run in runs if run.get("stop") == "budget"}
    suite = next((reading.suite for reading in members if reading.suite), None)
    problem = {
        "label": members[0].problem,
        "dim": members[0].dim,
        "budget": options.budget or (spent.pop() if len(spent) == 1 and "cycles" not in stops else None),
        "stop_at_target": "target" in stops,
        "constrained": any(run.get("violation", 0) > 0 for run in runs),
        "checkpoints": sorted({mark["evals"] for run in runs for mark in run.get("checkpoints", ())}),
        "definition": {"has": sorted(has)} | ({"suite": suite} if suite else {}),
    }
    return problem | {name: rule for reading in members for name, rule in reading.rules.items()}
