"""What `abcx import` says: enough to check at a glance that the files were read as they were meant."""

from collections import Counter
from typing import Any

from abcx.exchange.importing import Imported
from abcx.exchange.importing.tidy import few
from abcx.report.words import abridged, count

_CELLS_SHOWN = 3


def lines(found: Imported, destination: str, *, dry_run: bool) -> list[str]:
    manifest = found.description
    amounts = {"run": len(found.records), "mean": len(manifest["summaries"])}
    total = " and ".join(count(number, noun) for noun, number in amounts.items() if number)
    problems = [f"{problem['label']} at D={problem['dim']}" for problem in manifest["problems"]]
    return [
        f"Would import {total}. Nothing was written." if dry_run else f"Imported {total} into {destination}.",
        f"Layout: {'; '.join(found.account.layouts)}.",
        f"Variants: {few([variant['label'] for variant in manifest['variants']])}.",
        f"Problems: {abridged(problems, 'problem')}.",
        *_sizes(found),
        *(_of_runs(cell, found.records) for cell in manifest["planned"][: _CELLS_SHOWN if dry_run else 1]),
        *map(_of_summary, manifest["summaries"][: _CELLS_SHOWN if dry_run else 1]),
        *found.account.lines(),
    ]


def _sizes(found: Imported) -> list[str]:
    cells = [*found.description["planned"], *found.description["summaries"]]
    sizes = sorted({cell["runs"] for cell in cells if cell["runs"]})
    if not sizes:
        return []
    failed = Counter(record["status"] for record in found.records)["failed"]
    span = str(sizes[0]) if len(sizes) == 1 else f"from {sizes[0]} to {sizes[-1]}"
    return [f"Runs in a cell: {span}; {failed} failed in all." if failed else f"Runs in a cell: {span}."]


def _named(cell: dict[str, Any]) -> str:
    return f"{cell['variant']} on {cell['problem']} at D={cell['dim']}"


def _of_runs(cell: dict[str, Any], records: list[dict[str, Any]]) -> str:
    own = [
        record for record in records if all(record[key] == cell[key] for key in ("variant", "problem", "dim"))
    ]
    for measure, noun in (("error", "error"), ("best", "value")):
        if results := [record[measure] for record in own if measure in record]:
            mean = sum(result / len(results) for result in results)
            return f"{_named(cell)}: mean {noun} {mean:.6g} over {count(len(results), 'run')}."
    return f"{_named(cell)}: every run failed."


def _of_summary(cell: dict[str, Any]) -> str:
    spread = f", SD {cell['sd']:.6g}" if "sd" in cell else ""
    measure = "value" if cell["of"] == "best" else "error"
    return f"{_named(cell)}: mean {measure} {cell['mean']:.6g}{spread}."
