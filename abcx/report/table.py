"""A table that knows no format."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

PUBLISHED = "(published)"
QUOTED = "(quoted)"
MINUS = "\N{MINUS SIGN}"  # for notes; Markdown, which is read in terminals, prints a hyphen
TALLY = "+/=/-"  # heads the row that counts each mark


@dataclass(frozen=True)
class TableCell:
    """One entry. CSV gives `value` in full where there is one; `best` is set in bold.

    `signed` says that the text ends in a comparison's +, = or -, which is then set as a symbol.
    `parts` are the figures that the text is made of, where there are several.
    """

    text: str
    value: float | None = None
    best: bool = False
    signed: bool = False
    parts: tuple["TableCell", ...] = ()


Row = Sequence[str | TableCell]


@dataclass(frozen=True)
class Table:
    """Every string is plain text: the renderers escape it.

    name: what the LaTeX label, the HTML id and the CSV file are named after.
    keys: how many leading columns name the row. They are set left, and a repeat is left blank.
    prose: further columns to set left, by index.
    together: columns, by index, that stay side by side if the table is split.
    totals: rows under a rule at the foot.
    parts: the names of the entries' parts, which are a mean, its spread and a mark.
    titles: words for the first keys, to set beside them where there is room.
    notes: what a reader needs to read this table. warnings: what a reader must know, even of the CSV.
    method: sentences for the report's one paragraph of method.
    of_study: whether it is of a study's runs, so that its caption should say on what and how many.
    in_print: the tables that a reader gets in its place, if they are laid out otherwise than the CSV.
    """

    name: str
    title: str
    header: Sequence[str]
    rows: Sequence[Row]
    keys: int = 1
    prose: Sequence[int] = ()
    together: Sequence[int] = ()
    totals: Sequence[Row] = ()
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()
    parts: Sequence[str] = ()
    titles: Mapping[str, str] = field(default_factory=dict)
    method: Sequence[str] = ()
    of_study: bool = False
    in_print: Sequence["Table"] = ()

    @property
    def flush_left(self) -> list[bool]:
        return [column < self.keys or column in self.prose for column in range(len(self.header))]

    @property
    def blocks(self) -> list[list[int]]:
        """The columns after the keys, in runs that may not be split. A published one stays with its twin."""
        blocks: list[list[int]] = []
        for column in range(self.keys, len(self.header)):
            twin = self.header[column].endswith(PUBLISHED) and not self.header[column - 1].endswith(PUBLISHED)
            if not blocks or not (twin or {column - 1, column} <= set(self.together)):
                blocks.append([])
            blocks[-1].append(column)
        return blocks

    @property
    def labels(self) -> set[str]:
        """What names its columns and its rows."""
        return {*self.header, *(key.text for row in self.rows for key in as_cells(row[: self.keys]))}

    @property
    def footnote(self) -> str:
        return " ".join([*self.warnings, *self.notes])

    def groups(self) -> list[list[list[TableCell]]]:
        """The rows as a reader sees them, grouped by their first key and without repeated keys."""
        groups: list[list[list[TableCell]]] = []
        previous: list[TableCell] = []
        for row in map(as_cells, self.rows):
            same = 0
            while same < min(self.keys - 1, len(previous)) and row[same] == previous[same]:
                same += 1
            if not groups or (not same and row[0].text):  # a row with no key goes on from the one above
                groups.append([])
            groups[-1].append([TableCell("")] * same + row[same:])
            previous = row if row[0].text else previous
        return groups

    def foot(self) -> list[list[TableCell]]:
        return [as_cells(row) for row in self.totals]

    def marked(self, column: int) -> bool:
        """Whether a column has marks after its figures, so that the figures without one must leave room."""
        return bool(self.parts) and any(as_cells(row)[column].signed for row in self.rows)

    def stacked(self) -> "Table":
        """The table half as wide: each spread on a line of its own, under its mean."""
        rows: list[Row] = []
        for row in map(as_cells, self.rows):
            parts = [cell.parts or (cell, TableCell(""), TableCell("")) for cell in row[self.keys :]]
            means = [replace(m, text=f"{m.text} {k.text}", signed=True) if k.text else m for m, _, k in parts]
            spreads = [TableCell(spread.text and f"({spread.text})") for _, spread, _ in parts]
            rows += [[*row[: self.keys], *means], [*[""] * self.keys, *spreads]]
        return replace(self, rows=rows)

    def without(self, columns: Collection[int]) -> "Table":
        """The table with these columns left out."""
        kept = [column for column in range(len(self.header)) if column not in columns]
        return replace(
            self,
            header=[self.header[column] for column in kept],
            rows=[[row[column] for column in kept] for row in self.rows],
            totals=[[row[column] for column in kept] for row in self.totals],
            keys=sum(column < self.keys for column in kept),
            prose=[kept.index(column) for column in self.prose if column in kept],
            together=[kept.index(column) for column in self.together if column in kept],
        )

    def titled(self) -> "Table":
        """The table with its `titles` as a second column."""
        return replace(
            self,
            header=[self.header[0], "Name", *self.header[1:]],
            rows=[
                [first, self.titles.get(first.text, ""), *rest] for first, *rest in map(as_cells, self.rows)
            ],
            totals=[[first, "", *rest] for first, *rest in self.totals],
            keys=self.keys + 1,
            prose=[column + 1 for column in self.prose],
            together=[column + 1 for column in self.together],
        )


def as_cells(row: Row) -> list[TableCell]:
    return [cell if isinstance(cell, TableCell) else TableCell(cell) for cell in row]
