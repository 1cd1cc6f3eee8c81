"""Every table by name, and which of them suit a study."""

from dataclasses import replace
from importlib import import_module

from abcx.report.names import TABLE_NAMES
from abcx.report.study import Study
from abcx.report.table import Table

# A table is made by the function of its name. Modules load on first use, as some bring in SciPy.
_MODULES = {
    "outcomes": ("results", "statistics", "values", "checkpoints", "best-point"),
    "comparisons": ("summary", "acceleration", "performance-index", "points"),
    "effort": ("success", "cycles", "ert"),
    "significance": ("rank-sum", "p-values", "friedman"),
    "signed_rank": ("signed-rank",),
    "mean_sd": ("mean-sd",),
    "scores": ("score", "targets"),
    "settings": ("settings",),
    "complexity": ("complexity",),
    "sweep": ("sweep",),
    "published": ("published",),
}
_BRIEF = ("results", "summary", "checkpoints", "score", "best-point")
_OF_COMPETITIONS = ("mean-sd", "score")


def build(study: Study, name: str) -> list[Table]:
    """The table of that name, with any that go with it. Raises UnsuitedError if the study lacks its data."""
    (module,) = (module for module, names in _MODULES.items() if name in names)
    made = getattr(import_module(f"{__name__}.{module}"), name.replace("-", "_"))(study)
    if name == "published":
        made = [_renamed(study, table) for table in made]
    return [
        replace(table, warnings=list(dict.fromkeys([*table.warnings, *study.warnings]))) for table in made
    ]


def _renamed(study: Study, table: Table) -> Table:
    """A table that was made under the stored labels, with the study's own."""
    entries = reversed([*study.manifest["variants"], *study.manifest["problems"]])
    names = {entry["stored_label"]: entry["label"] for entry in entries}
    rows = [[*(names.get(key, key) for key in row[: table.keys]), *row[table.keys :]] for row in table.rows]
    return replace(table, rows=rows)


def suited(study: Study) -> list[str]:
    """The tables that a reader of this kind of study would look for."""
    problems = study.problems
    if study.manifest["sweep"]:
        wanted = {
            "results": any(not variant["swept"] for variant in study.manifest["variants"]),
            "best-point": bool(study.users_cases),
            "sweep": True,
        }
        return [name for name in wanted if wanted[name]]
    if problems["competition"].notna().all():
        across = ["signed-rank", "friedman"] if len(problems) > 1 else []
        return [*_OF_COMPETITIONS, "statistics", "rank-sum", *across]
    conditions = {
        "mean-sd": any(variant["name"] in ("imported", "quoted") for variant in study.manifest["variants"]),
        "targets": problems["stored_label"].str.startswith("bbob/").all(),
        "settings": False,
        "complexity": False,
        "statistics": not problems["stop_at_target"].all(),
        "values": (~problems["on_error"] | problems["constrained"] & ~problems["stop_at_target"]).any(),
        "points": problems["category"].notna().any(),
        "success": (problems["constrained"] & problems["targeted"]).mean() >= 0.5,
        "cycles": problems["cycles"].notna().any(),
        "friedman": len(problems) > 1,
        "best-point": bool(study.users_cases),
        "p-values": False,
        "signed-rank": False,
        "published": False,
    }
    return [name for name in TABLE_NAMES if conditions.get(name, True)]


def named_by_config(study: Study) -> list[str]:
    """The config's tables. They were chosen for its variants, so a sweep of it passes them over."""
    return (
        [] if study.manifest["sweep"] else [name for name in study.manifest["tables"] if name in TABLE_NAMES]
    )


def brief(study: Study) -> list[str]:
    """The tables that end a run: the config's, or a few short ones."""
    if study.manifest["sweep"]:
        return ["sweep"]
    short = _OF_COMPETITIONS if study.problems["competition"].notna().all() else _BRIEF
    return named_by_config(study) or [name for name in suited(study) if name in short]
