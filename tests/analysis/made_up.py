"""Runs and cells, written by their results."""

import pandas as pd

from abcx.analysis import measures

PROBLEM = {
    "label": "p",
    "dim": 2,
    "optimum": 0.0,
    "acceptable_error": 0.1,
    "maximize": False,
    "budget": 1000,
    "cycles": None,
    "stop_at_target": True,
}


def run(best, hit=None, **more):
    spent = {
        "evals": hit or 1000,
        "success": bool(hit),
        "success_evals": hit,
        "success_cycle": hit and hit / 10,
    }
    return {"best": best, "error": best, "violation": 0.0, "status": "ok", "problem": "p"} | spent | more


def prepared(by_variant, **rules):
    rows = [
        {"variant": variant, "dim": 2, "run": number, "checkpoints": []} | entry
        for variant, entries in by_variant.items()
        for number, entry in enumerate(entries, 1)
    ]
    labels = dict.fromkeys(row["problem"] for row in rows)
    problems = measures.protocol([PROBLEM | {"label": label} | rules for label in labels])
    return measures.prepare(pd.DataFrame(rows), problems)


def cells(by_variant, **rules):
    return measures.summarise(prepared(by_variant, **rules))
