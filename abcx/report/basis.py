"""Sentences on what stands behind the figures: the runs, the budget, the floor, and imported results."""

from typing import Any

import pandas as pd

from abcx.analysis.measures import CASE
from abcx.report.captions import SUITE_TITLES
from abcx.report.words import count, listed

_MOST_SAMPLES_NAMED = 8
_DETAILS = {
    "spent": "counts of evaluations",
    "cycles": "cycles",
    "x": "points",
    "trace": "traces",
    "seconds": "times",
}


def sample(cells: pd.DataFrame) -> str:
    """How many runs stand behind a cell."""

    def runs(least: int, most: int) -> str:
        return count(most, "run") if least == most else f"{least} to {most} runs"

    sizes = cells.groupby("variant", sort=False)["runs"].agg(["min", "max"])
    unstated, sizes = list(sizes.index[sizes["min"].isna()]), sizes.dropna().astype(int)
    owners: dict[str, list[str]] = {}
    for label, least, most in sizes.itertuples():
        owners.setdefault(runs(least, most), []).append(label)
    sentences = []
    groups = {number: listed(labels) for number, labels in owners.items()}
    commonest = max(owners, key=lambda number: len(owners[number]), default="")
    if len(owners) == 1 or len(sizes) - len(owners.get(commonest, [])) > _MOST_SAMPLES_NAMED:
        sentences.append(
            f"Each algorithm had {runs(sizes['min'].min(), sizes['max'].max())} on each problem."
        )
    elif owners:
        if len(sizes) > _MOST_SAMPLES_NAMED:
            del groups[commonest]
            groups[commonest] = "each other algorithm"
        sentences.append(f"Each problem had {'; '.join(f'{n} of {whom}' for n, whom in groups.items())}.")
    if unstated:
        sentences.append(f"The number of runs of {listed(unstated)} is not stated.")
    return " ".join(sentences)


def budgets(problems: pd.DataFrame) -> list[str]:
    """The evaluations that a run may use, if they are known and depend on the dimension at most."""
    pairs = problems[["dim", "budget"]].drop_duplicates()
    if pairs["budget"].isna().any() or pairs["dim"].duplicated().any() or problems["cycles"].notna().any():
        return []
    if pairs["budget"].nunique() == 1:
        return [f"The budget of a run was {pairs['budget'].iloc[0]:,.0f} evaluations."]
    each = [f"{budget:,.0f} at D = {dim:.0f}" for dim, budget in pairs.to_numpy()]
    return [f"The budget of a run, in evaluations, was {listed(each)}."]


def floors(problems: pd.DataFrame) -> list[str]:
    floored = problems[problems["floor"].notna()]
    if floored.empty:
        return []
    suites = [SUITE_TITLES[suite] for suite in floored["competition"].dropna().unique()]
    where = f" on {listed(suites)}" if len(floored) < problems["on_error"].sum() else ""
    floor = f"{floored['floor'].iloc[0]:g}".replace("e-0", "e-")
    return [f"Errors of {floor} or less count as 0{where}."]


def origins(manifest: dict[str, Any], variants: list[str], cells: pd.DataFrame) -> list[str]:
    """Which results abcx did not compute. If that is all of the runs, nothing needs telling apart."""
    kinds = {v["label"]: v["name"] for v in manifest["variants"] if v["label"] in variants}
    imported = [label for label, kind in kinds.items() if kind == "imported"]
    notes = []
    if imported and set(kinds.values()) - {"imported", "quoted"}:
        notes.append(f"The runs of {listed(imported)} were made elsewhere and imported.")
    reached = cells.loc[cells["raced"].astype(bool) & (cells["sr"] > 0), CASE].drop_duplicates()
    uncounted = cells[cells["ert"].isna()].merge(reached)
    if len(uncounted):
        notes.append(
            f"Runs stop at the target, but {listed(list(uncounted['variant'].unique()))} cannot be compared "
            "by evaluations: there the rank-sum test counts all successes as equal, and ranks go by errors."
        )
    return notes


def gaps(manifest: dict[str, Any], runs: pd.DataFrame) -> list[str]:
    """What each imported variant's files lack."""
    owners: dict[str, list[str]] = {}
    for label in (variant["label"] for variant in manifest["variants"] if variant["name"] == "imported"):
        absent = runs[runs["variant"] == label].reindex(columns=list(_DETAILS)).isna().any()
        if lacks := [name for column, name in _DETAILS.items() if absent[column]]:
            owners.setdefault(listed(lacks, "or"), []).append(label)
    return [
        f"The files of {listed(labels)} have no {lack}, so what needs those is n/a or left out."
        for lack, labels in owners.items()
    ]
