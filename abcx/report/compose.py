"""`abcx report` from end to end: find the experiments, make their sections, and render the files."""

import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from abcx.errors import InputError, unknown
from abcx.report import tables
from abcx.report.formats import documents, escape
from abcx.report.formats.render import render
from abcx.report.gather.entrants import selected_with_entrants
from abcx.report.gather.folders import groups, open_for_report
from abcx.report.gather.pooling import join
from abcx.report.gather.selection import Selection
from abcx.report.names import FIGURE_NAMES, TABLE_NAMES
from abcx.report.output import Destination
from abcx.report.section import Section, load_figures
from abcx.report.study import Study
from abcx.report.words import abridged, listed

ALL = "all"


@dataclass(frozen=True)
class ReportRequest:
    """What the user asked for. Empty `tables` and `figures` leave the choice to the report."""

    destination: Destination
    tables: Sequence[str] = ()
    figures: Sequence[str] = ()
    figure_format: str | None = None
    subject: str | None = None
    published: bool | None = None
    standalone: bool = False
    two_column: bool = False
    selection: Selection = field(default_factory=Selection)
    against: Sequence[str] = ()

    def __post_init__(self) -> None:
        format = self.destination.format
        if self.standalone and format not in ("latex", "html"):
            raise InputError("--standalone makes a LaTeX document. Add --format latex.")
        if self.two_column and format != "latex":
            raise InputError("--two-column lays out LaTeX. Use it with --format latex.")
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
        return self.figures or ([ALL] if unasked else [])


@dataclass(frozen=True)
class Report:
    """`text` is for standard output. It is not `complete` if some experiment could not be read."""

    text: str
    files: dict[Path, bytes]
    complete: bool


def compose(paths: Sequence[Path], request: ReportRequest, tell: Callable[[str], None]) -> Report:
    """Everything that the report consists of, with nothing written yet. `tell` gets the remarks."""
    faults: list[InputError] = []
    studies = _studies(groups(paths, faults, tell), request, faults, tell)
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
    sections = _sections(studies, request)
    _check(sections, request, tell)
    for remark in _unprintable_labels(sections, request.destination.format):
        tell(remark)
    chosen_by_config = (
        not request.tables and not request.figures and any(map(tables.named_by_config, studies))
    )
    if chosen_by_config and request.destination.format != "html":
        tell("These are the tables that the config names. --table chooses others, such as rank-sum or all.")
    if request.destination.format == "latex" and not request.standalone:
        tell(r"To print the method that the floats share, write \abcxmethod in your text, after \input.")
    return _rendered(sections, request, complete=not faults)


def _studies(
    folders: list[list[Path]], request: ReportRequest, faults: list[InputError], tell: Callable[[str], None]
) -> list[Study]:
    traces = any(name in (ALL, "targets", "logs") or name.startswith("convergence") for name in request.drawn)
    named = TABLE_NAMES if ALL in request.tables else request.tables
    opened = []
    for group in folders:
        try:
            opened.append([open_for_report(folder, named, traces=traces) for folder in group])
        except InputError as fault:
            faults.append(fault)
    if not opened:
        raise faults[0]
    joined = list(map(join, opened))
    if request.against:
        shown = selected_with_entrants(joined, request.selection, request.against, tell)
    else:
        shown = request.selection.applied(joined)
    if dropped := [str(group[0].folder) for group, whole in zip(opened, shown, strict=True) if not whole]:
        tell(f"Left out, with none of the chosen variants and problems: {abridged(dropped, 'experiment')}.")
    return [
        Study(experiments, request.subject, request.published, whole)
        for experiments, whole in zip(opened, shown, strict=True)
        if whole
    ]


def _prefixes(studies: list[Study]) -> list[str]:
    """For labels and file names. They come from the folders, which are paths already."""
    stems = [escape.slug(study.folders[0].resolve().name)[:30] or "study" for study in studies]
    distinct = len(set(stems)) == len(stems)
    return [f"{stem}-" if distinct else f"{stem}-{number}-" for number, stem in enumerate(stems, 1)]


def _sections(studies: list[Study], request: ReportRequest) -> list[Section]:
    for_print = request.destination.format != "csv"
    sections = [Section(*pair, for_print) for pair in zip(studies, _prefixes(studies), strict=True)]
    if not request.drawn:
        return [_with_tables(section, request) for section in sections]
    figures = load_figures()
    from abcx.report.figures.parallel import drawing_ahead

    format = request.figure_format or {"html": "svg", "latex": "pdf"}.get(request.destination.format, "png")
    everything = {
        study: list(FIGURE_NAMES) if request.figures else figures.suited(study) for study in studies
    }
    names = {study: everything[study] if ALL in request.drawn else request.drawn for study in studies}
    orders = [(study, name, format) for study in studies if study.variants for name in names[study]]
    with drawing_ahead(orders) as draw:
        for section in sections:
            _with_tables(section, request).add_figures(names[section.study], format, draw)
    return sections


def _with_tables(section: Section, request: ReportRequest) -> Section:
    study = section.study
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
    format = request.destination.format
    if format == "html" or (format == "terminal" and not (request.tables or request.figures)):
        section.add_verdict()
    return section


def _check(sections: list[Section], request: ReportRequest, tell: Callable[[str], None]) -> None:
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


def _unprintable_labels(sections: list[Section], format: str) -> Iterator[str]:
    """A remark for each font of the report that lacks a character of some label."""
    fonts = {}
    if format == "latex":
        fonts["pdfLaTeX prints code points for them"] = escape.latex_has
    if any(figure.format != "svg" for section in sections for figure in section.figures):
        from abcx.report.figures.lettering import font_has

        fonts["PDF and PNG figures show boxes for them"] = font_has
    labels = {
        unicodedata.normalize("NFC", escape.one_line(label))
        for section in sections
        for label in [*section.study.variants, *section.study.problems["problem"]]
    }
    for outcome, has in fonts.items():
        if lacking := sorted(label for label in labels if not all(map(has, label))):
            yield (
                f"The font lacks some characters of {listed(lacking)}, so {outcome}. "
                "Use --rename, or --format html."
            )


def _rendered(sections: list[Section], request: ReportRequest, complete: bool) -> Report:
    place = request.destination
    files = {place.figures / f.file_name: f.data for section in sections for f in section.figures}
    if place.format == "html":
        from abcx.report.formats.page import page

        text, files = page(sections), {}
    elif place.format == "latex":
        text = documents.latex(
            sections, place.figure_link, standalone=request.standalone, two_column=request.two_column
        )
    elif place.format == "terminal":
        from abcx.report.formats.terminal import screen

        text = screen(sections)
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
