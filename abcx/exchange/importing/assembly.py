"""The entries of all files as one experiment: its manifest and its records."""

import hashlib
import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from abcx.errors import InputError
from abcx.exchange.importing.entries import Entry, Options
from abcx.report.words import abridged
from abcx.store import IMPORT_VERSION
from abcx.store.schema import strict_json


@dataclass(frozen=True)
class Imported:
    """`remarks` say what was assumed or passed over."""

    description: dict[str, Any]
    records: list[dict[str, Any]]
    remarks: list[str]


def assembled(
    entries: list[Entry], sources: list[str], name: str, options: Options, remarks: list[str]
) -> Imported:
    """`sources` has the name of each entry's file."""
    _label(entries, options.label)
    _unify_spelling(entries)
    _refuse_renumbered(entries)
    by_variant = _grouped(entries, lambda entry: entry.variant)
    files: dict[str | None, dict[str, None]] = {label: {} for label in by_variant}
    for entry, source in zip(entries, sources, strict=True):
        files[entry.variant][source] = None
    cells = _grouped(entries, lambda entry: (entry.variant, entry.problem, entry.dim))
    records, summaries, planned = [], [], []
    for key, members in cells.items():
        _refuse_repeats(members)
        cell = dict(zip(("variant", "problem", "dim"), key, strict=True))
        if members[0].quoted:
            summaries.append(cell | members[0].figures)
            continue
        if all(isinstance(member.run, int | float) for member in members):
            members.sort(key=lambda member: member.run)  # type: ignore[arg-type, return-value]
        records += [cell | {"run": run} | member.figures for run, member in enumerate(members, 1)]
        planned.append(cell | {"runs": len(members)})
    cases = _grouped(entries, lambda entry: (entry.problem, entry.dim))
    order = list(cases)
    if all("budget" in entry.rules for entry in entries):  # a shell lists CEC's files as 1, 10, 11
        order.sort(key=lambda case: (case[0].rpartition("/f")[0], int(case[0].rpartition("/f")[2]), case[1]))
    successes = any(entry.figures.get("success") for entry in entries)
    description = {
        "format_version": IMPORT_VERSION,
        "name": name,
        # Pooled runs count once if they have one seed, which here means that the results are the same.
        "seed": int.from_bytes(hashlib.sha256(strict_json([records, summaries])).digest()[:6]),
        "runs": max((cell["runs"] for cell in planned), default=0),
        "variants": [_variant(members, list(files[label])) for label, members in by_variant.items()],
        "problems": [_problem(cases[case], options, successes) for case in order],
        "planned": planned,
        "imported": list(dict.fromkeys(sources)),
        "summaries": summaries,
    }
    return Imported(description, records, [*remarks, *_assumptions(summaries, planned)])


def _grouped(entries: Iterable[Entry], key: Callable[[Entry], Any]) -> dict[Any, list[Entry]]:
    groups: dict[Any, list[Entry]] = {}
    for entry in entries:
        groups.setdefault(key(entry), []).append(entry)
    return groups


def _label(entries: list[Entry], label: str | None) -> None:
    """--label names the results that have no name. If all have the same one, it replaces that."""
    unnamed = [entry for entry in entries if entry.variant is None]
    if unnamed and not label:
        raise InputError(
            f"{unnamed[0].where}: nothing says whose result this is. "
            "Give --label, or add a column named variant."
        )
    names = list({str(entry.variant).casefold(): entry.variant for entry in entries}.values())
    if label and not unnamed and len(names) > 1:
        raise InputError(
            f"--label gives one name, but the files have {names[0]} and {names[1]}. Leave it out, and use "
            "--rename of `abcx report`."
        )
    for entry in (unnamed or entries) if label else ():
        entry.variant = label


def _unify_spelling(entries: list[Entry]) -> None:
    """Names that differ only in letter case are one, as first written."""
    variants: dict[str, str | None] = {}
    problems: dict[str, str] = {}
    for entry in entries:
        entry.variant = variants.setdefault(str(entry.variant).casefold(), entry.variant)
        entry.problem = problems.setdefault(entry.problem.casefold(), entry.problem)


def _refuse_renumbered(entries: list[Entry]) -> None:
    for members in _grouped(entries, lambda entry: entry.variant).values():
        numbered = {m[1]: e for e in members if (m := re.fullmatch(r"cec2017/f(\d+)", e.problem))}
        if {"2", "29"} <= numbered.keys() and "30" not in numbered:
            raise InputError(
                f"{numbered['2'].where}: the functions run from 1 to 29, but CEC 2017's are 1 and 3 to 30. "
                "If they were renumbered without F2, add 1 to each from 2 on. If not, leave out F2."
            )


def _refuse_repeats(members: list[Entry]) -> None:
    seen: dict[object, Entry] = {}
    for entry in (entry for entry in members if entry.quoted or entry.run is not None):
        if (first := seen.setdefault(entry.run, entry)) is not entry:
            what = "a summary" if entry.quoted else "this run"
            raise InputError(
                f"{entry.where}: {entry.variant} on {entry.problem} at D={entry.dim} has {what} already, at "
                f"{first.where}. Delete one, or give it another {'run or ' * (not entry.quoted)}variant."
            )


def _variant(members: list[Entry], files: list[str]) -> dict[str, Any]:
    first = members[0]
    for other in (member for member in members if member.quoted != first.quoted):
        raise InputError(
            f"{other.where}: {first.variant} has both single runs and a summary (see {first.where}). "
            "Import only the runs, or give the two different names."
        )
    name = "quoted" if first.quoted else "imported"
    return {"label": first.variant, "name": name, "citation": f"imported from {abridged(files, 'file')}"}


def _outcomes(entry: Entry) -> set[str]:
    """Whether an entry can be read as an "error", as a "best" value, or as either."""
    if entry.quoted:
        return {entry.figures["of"]} if entry.figures["of"] else {"error", "best"}
    return entry.figures.keys() & {"error", "best"}


def _problem(members: list[Entry], options: Options, successes: bool) -> dict[str, Any]:
    """What the results show of their problem and of the rules that ended its runs."""
    done = [entry for entry in members if entry.figures.get("status") != "failed"]
    has = {"error", "best"}
    for entry in done:
        if not (has := has & _outcomes(entry)):
            raise InputError(
                f"{entry.where}: {entry.problem} has errors in some rows and objective values in others, "
                "and its optimum is not known here. Give all in one way, or import them into two folders."
            )
    runs = [entry.figures for entry in done if not entry.quoted]
    if successes and "error" in has and runs and all("success" in run for run in runs):
        has.add("success")
    stops = {run.get("stop") for run in runs}
    spent = {run.get("evals") for run in runs if run.get("stop") == "budget"}
    problem = {
        "label": members[0].problem,
        "dim": members[0].dim,
        "budget": options.budget or (spent.pop() if len(spent) == 1 and "cycles" not in stops else None),
        "stop_at_target": "target" in stops,
        "constrained": any(run.get("violation", 0) > 0 for run in runs),
        "checkpoints": sorted({mark["evals"] for run in runs for mark in run.get("checkpoints", ())}),
        "definition": {"has": sorted(has)},
    }
    return problem | {name: rule for entry in members for name, rule in entry.rules.items()}


def _assumptions(summaries: list[dict[str, Any]], planned: list[dict[str, Any]]) -> list[str]:
    sizes = Counter(cell["runs"] for cell in planned)
    remarks = {
        "Means are taken as errors where there is an optimum. For objective values, add --values.": any(
            row["of"] is None for row in summaries
        ),
        "Without the number of runs, a summary gets no test. Give --runs, or a column named runs.": any(
            row["runs"] is None for row in summaries
        ),
        f"The cells have from {min(sizes, default=0)} to {max(sizes, default=0)} runs.": len(sizes) > 1,
    }
    return [remark for remark, holds in remarks.items() if holds]
