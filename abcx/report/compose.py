"""`abcx report` from end to end: find the experiments, make their sections, and render the files."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from abcx.errors import InputError, unknown
from abcx.report import tables
from abcx.report.formats import documents, escape
from abcx.report.formats.render import render
from abcx.report.names import FIGURE_NAMES, TABLE_NAMES
from abcx.report.output import Destination
from abcx.report.pooling import pools
from abcx.report.section import Section, load_figures
from abcx.report.study import Study
from abcx.store import find_experiments, open_experiment, read_manifest

ALL = "all"
_WHAT_TO_RUN = "Run an experiment first, such as `abcx run meabc --runs 5`, then `abcx report results/`."


@dataclass(frozen=True)
class Request:
    """What the user asked for. Empty `tables` and `figures` leave the choice to the report."""

    destination: Destination
    tables: Sequence[str] = ()
    figures: Sequence[str] = ()
    figure_format: str | None = None
    subject: str | None = None
    published: bool | None = None
    standalone: bool = False

    def __post_init__(self) -> None:
        format = self.destination.format
        if self.standalone and format not in ("latex", "html"):
            raise InputError("--standalone makes a LaTeX document. Add --format latex.")
        if format == "latex" and self.figure_format == "svg":
            raise InputError("pdflatex cannot include SVG. Use --figure-format pdf or png.")
        if format == "html" and self.figure_format == "pdf":
            raise InputError("an HTML page cannot show PDF figures. Use --figure-format svg or png.")

    @property
    def drawn(self) -> Sequence[str]:
        """The figures to draw. Unasked, they come with a whole report that has a place for them."""
        place = self.destination
        whole = (
            place.format == "html"
            or (place.folder and place.format != "csv")
            or (self.standalone and place.file)
        )
        unasked = self.figure_format or (whole and not self.tables)
        return self.figures or [ALL] * bool(unasked)


@dataclass(frozen=True)
class Report:
    """`text` is for standard output. It is not `complete` if some experiment could not be read."""

    text: str
    files: dict[Path, bytes]
    complete: bool


def compose(paths: Sequence[Path], request: Request, tell: Callable[[str], None]) -> Report:
    """Everything that the report consists of, with nothing written yet. `tell` gets the remarks."""
    faults: list[InputError] = []
    studies = list(_studies(_groups(paths, faults, tell), request, faults))
    if not studies:
        raise faults[0]
    for fault in faults:
        tell(f"Error: {fault}")
    if not any(study.variants for study in studies):
        warnings = " ".join(warning for study in studies for warning in study.warnings)
        raise InputError(
            f"no run has finished in {paths[0]}. {warnings} Run its config again to complete it."
        )
    if request.subject and not any(study.label_of(request.subject) for study in studies):
        raise unknown("subject", request.subject, dict.fromkeys(v for study in studies for v in study.labels))
    style_order = list(dict.fromkeys(label for study in studies for label in study.labels))
    for study in studies:
        study.style_order = style_order
    sections = [_section(*pair, request) for pair in zip(studies, _prefixes(studies), strict=True)]
    _check(sections, request, tell)
    chosen_by_config = (
        not request.tables and not request.figures and any(map(tables.named_by_config, studies))
    )
    if chosen_by_config and request.destination.format != "html":
        tell("These are the tables that the config names. --table chooses others, such as rank-sum or all.")
    return _rendered(sections, request, complete=not faults)


def _groups(paths: Sequence[Path], faults: list[InputError], tell: Callable[[str], None]) -> list[list[Path]]:
    """Experiments that were named are pooled where they can be; those found below a folder never are."""
    named: list[Path] = []
    below: list[Path] = []
    empty: list[Path] = []
    seen: dict[Path, int] = {}
    for path in (path.expanduser() for path in paths):
        if not path.is_dir():
            cause = "is a file, not a folder of results" if path.exists() else "does not exist"
            raise InputError(f"{path} {cause}. {_WHAT_TO_RUN}")
        folders = find_experiments(path)
        empty += [path] * (not folders)
        for folder in (folder for folder in folders if folder.resolve() not in seen):
            seen[folder.resolve()] = len(seen)
            try:
                read_manifest(folder)
            except InputError as fault:
                faults.append(fault)
            else:
                (named if folder == path else below).append(folder)
    if not seen:
        raise InputError(f"there is nothing to report in {', '.join(map(str, paths))}. {_WHAT_TO_RUN}")
    for path in empty:
        tell(f"{path} holds no experiment, and is passed over.")
    groups = []
    for pool in pools(named):
        groups.append(list(pool.manifests))
        for remark in pool.apart:
            tell(remark)
        if len(pool.manifests) > 1:
            tell(f"Reported together, as they share a protocol: {', '.join(map(str, pool.manifests))}.")
    return sorted(groups + [[folder] for folder in below], key=lambda group: seen[group[0].resolve()])


def _studies(groups: list[list[Path]], request: Request, faults: list[InputError]) -> Iterator[Study]:
    traces = any(name == ALL or name.startswith("convergence") for name in request.drawn)
    for group in groups:
        try:
            experiments = [open_experiment(folder, traces=traces) for folder in group]
        except InputError as fault:
            faults.append(fault)
        else:
            yield Study(experiments, request.subject, request.published)


def _prefixes(studies: list[Study]) -> list[str]:
    """For labels and file names. They come from the folders, which are paths already."""
    stems = [escape.slug(study.experiments[0].folder.resolve().name)[:30] or "study" for study in studies]
    distinct = len(set(stems)) == len(stems)
    return [f"{stem}-" if distinct else f"{stem}-{number}-" for number, stem in enumerate(stems, 1)]


def _section(study: Study, prefix: str, request: Request) -> Section:
    section = Section(study, prefix)
    if request.tables:
        section.add_tables(TABLE_NAMES if ALL in request.tables else request.tables)
    elif not request.figures:
        names = tables.named_by_config(study) or tables.suited(study)
        if request.destination.format == "html":
            more = [] if study.manifest["sweep"] else ["p-values"]
            names = [
                *(name for name in [*names, *tables.suited(study), *more] if name != "published"),
                "published",
            ]
        section.add_default_tables(names)
    if request.drawn:
        format = request.figure_format or {"html": "svg", "latex": "pdf"}.get(
            request.destination.format, "png"
        )
        everything = FIGURE_NAMES if request.figures else load_figures().suited(study)
        section.add_figures(everything if ALL in request.drawn else request.drawn, format)
    return section


def _check(sections: list[Section], request: Request, tell: Callable[[str], None]) -> None:
    """What was asked for by name must come from some experiment."""
    for kind, names in (("table", request.tables), ("figure", request.figures)):
        for name in names:
            needs = {s.heading: s.unsuited[kind, name] for s in sections if (kind, name) in s.unsuited}
            remarks = [
                f"{heading} cannot give the {kind} '{name}', which needs {n}." for heading, n in needs.items()
            ]
            if all((kind, name) in section.unsuited for section in sections):
                raise InputError(f"{remarks[0]} Leave out --{kind} to get those that suit it.")
            for remark in remarks:
                tell(remark)
    for section in sections:
        if request.published and not section.study.manifest["paper"]:
            tell(f"{section.heading} names no `paper` in its config, so it has no published figures.")
        if request.subject and not section.study.label_of(request.subject):
            tell(f"{section.heading} has no {request.subject}; its subject is {section.study.subject}.")


def _rendered(sections: list[Section], request: Request, complete: bool) -> Report:
    place = request.destination
    files = {place.figures / f.file_name: f.data for section in sections for f in section.figures}
    if place.format == "html":
        from abcx.report.formats.page import page

        text, files = page(sections), {}
    elif place.format == "latex":
        text = documents.latex(sections, place.figure_link, standalone=request.standalone)
    elif place.format == "markdown":
        text = documents.markdown(sections, place.figure_link)
    elif place.folder:
        sheets = {
            place.folder / f"{t.name}.csv": render(t, "csv").encode() for s in sections for t in s.tables
        }
        return Report("", sheets | files, complete)
    else:
        text = documents.spreadsheet(sections)
    if place.file:
        return Report("", {place.file: text.encode()} | files, complete)
    return Report(text, files, complete)
