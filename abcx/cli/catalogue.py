"""`abcx list` and `abcx show`: what abcx comes with."""

from collections.abc import Callable, Mapping, Sequence
from typing import Annotated, NamedTuple

import typer

from abcx import scalars
from abcx.cli.columns import columns
from abcx.cli.status import tell
from abcx.errors import InputError, unknown
from abcx.report.names import FIGURE_NAMES, TABLE_NAMES

Rows = Sequence[Mapping[str, object]]
_KINDS = ("variants", "problems", "suites", "configs", "phases", "tables", "figures")
_OF_REPORTS = {"tables": TABLE_NAMES, "figures": FIGURE_NAMES}


class _Catalogue(NamedTuple):
    """One kind of thing: a row for each, and a page about one."""

    rows: Callable[[], Rows]
    page: Callable[[str], str]


def list_names(
    kind: Annotated[str, typer.Argument(metavar="|".join(_KINDS), help="What to list.")],
) -> None:
    """List the variants, problems, suites, configs, phases, tables or figures."""
    rows = _catalogue(_kind(kind)).rows()
    print(
        columns([[key.upper() for key in rows[0]], *([str(cell) for cell in row.values()] for row in rows)])
    )


def show(
    words: Annotated[
        list[str],
        typer.Argument(metavar="[KIND] NAME", help="KIND is one that 'abcx list' takes."),
    ],
) -> None:
    """Describe a variant, phase, problem, suite or config.

    To start from a shipped config: abcx show config meabc > mine.yaml
    """
    if len(words) > 2:
        raise InputError("show takes one name, as in 'abcx show meabc' or 'abcx show suite meabc'.")
    name = scalars.folded(words[-1])
    kinds = [_kind(words[0])] if len(words) == 2 else _KINDS
    names = {kind: [str(row["name"]) for row in _catalogue(kind).rows()] for kind in kinds}
    found = [kind for kind in kinds if name in names[kind]]
    print((_catalogue(found[0]).page(name) if found else _nearest_page(name, names)).rstrip("\n"))
    for kind in found[1:]:
        tell(f"There is a {kind[:-1]} of this name too: abcx show {kind[:-1]} {name}")


def _nearest_page(name: str, names: Mapping[str, list[str]]) -> str:
    """Problems have looser spellings, and some wrong names, such as mabc or f3, have advice of their own."""
    for kind in ("variants", "problems"):
        if kind in names:
            try:
                return _catalogue(kind).page(name)
            except InputError as error:
                if not str(error).startswith("unknown"):
                    raise
    everything = dict.fromkeys(known for of_kind in names.values() for known in of_kind)
    raise InputError(f"{unknown('name', name, everything)} 'abcx list' prints the names of each kind.")


def _kind(typed: str) -> str:
    kind = typed.strip().lower().removesuffix("s") + "s"
    kind = "phases" if kind == "parts" else kind
    if kind not in _KINDS:
        raise unknown("kind", typed, _KINDS)
    return kind


def _catalogue(kind: str) -> _Catalogue:
    if lines := _OF_REPORTS.get(kind):
        return _Catalogue(
            lambda: [{"name": name, "shows": line} for name, line in lines.items()],
            lambda name: f"{name}: {lines[name]}\nTo get it: abcx report --{kind[:-1]} {name}",
        )
    if kind == "configs":
        return _Catalogue(_config_rows, _config_text)
    if kind in ("variants", "phases"):
        from abcx import solver

        return _Catalogue(solver.listing if kind == "variants" else solver.phase_listing, solver.describe)
    from abcx import problems

    return _Catalogue(problems.listing if kind == "problems" else problems.suite_listing, problems.describe)


def _config_rows() -> Rows:
    """A shipped config opens with a comment that says what it is."""
    from abcx.config.files import shipped_configs

    first_lines = {name: _config_text(name).partition("\n")[0] for name in shipped_configs()}
    return [{"name": name, "about": line.lstrip("# ")} for name, line in first_lines.items()]


def _config_text(name: str) -> str:
    from abcx.config.files import read_text, shipped_configs

    return read_text(shipped_configs()[name])
