"""Rows with more or fewer fields than their header, whose figures may stand in the wrong columns."""

from dataclasses import dataclass

from abcx.exchange.importing import headings
from abcx.exchange.importing.files.sheet import BLANKS, Row, Sheet
from abcx.exchange.importing.layouts import pasted
from abcx.exchange.importing.layouts.roles import NAMING
from abcx.exchange.importing.numbers import is_absent, is_figure
from abcx.exchange.importing.tidy import Account, Options, UnclearError


@dataclass(frozen=True)
class Widths:
    """For each column: its `top` heading, its lowest and its cells. `columns` has the place of each role."""

    sheet: Sheet
    top: list[str]
    titles: list[str]
    texts: list[list[str]]
    columns: dict[str, int]

    @property
    def width(self) -> int:
        return len(self.titles)

    def check(self, rows: list[Row], options: Options, account: Account, *, strict: bool) -> None:
        """A row that lacks a field may have lost any of them. Tables typed by hand often omit the last."""
        delimiter = self.sheet.delimiter
        short = [row for row in rows if 0 < row.fields < self.width]
        wrong = [row for row in rows if len(row.cells) > self.width]
        if delimiter == BLANKS:
            wrong += [row for row in rows if 1 < len(row.cells) < self.width]
        elif "missing" not in options.headings("ignore"):
            strict = strict or delimiter in ("&", "|") or (len(short) == 1 and len(rows) > 3)
            wrong += [row for row in short if self._may_have_slipped(row, strict=strict)]
        for row in wrong:
            fields = len(row.cells) if len(row.cells) > self.width else row.fields or len(row.cells)
            advice = (
                "Give every column a heading"
                if fields > self.width
                else "Give it an empty field for each that it lacks"
            )
            if delimiter == "," and fields > self.width:
                advice = "If its numbers have decimal commas, save it with semicolons or tabs between fields"
            way = {"If short rows lack only their last fields": ["--column", "ignore=missing"]}
            raise UnclearError(
                f"{self.sheet.place(row)}: it has {fields} fields, and the header has {self.width}. "
                f"{pasted.ADVICE if delimiter == BLANKS else advice}.",
                way if fields < self.width and delimiter != BLANKS else {},
            )
        if short:
            account.remark(f"{self.sheet.place(short[0])} is short, and is taken to lack its last columns.")

    def _may_have_slipped(self, row: Row, *, strict: bool) -> bool:
        """Whether a short row's last cell could be the last column's.

        Unless `strict`, a row may stop where an algorithm's columns start, or among its counts.
        """
        own, last = self.texts[len(row.cells) - 1][:20], self.texts[-1][:20]
        naming = [self.columns.get(role) for role in NAMING]
        if not last or not any(is_figure(cell) for c, cell in enumerate(row.cells) if c not in naming):
            return False
        if not any(map(is_figure, last)):
            word = not is_figure(row.cells[-1]) and not is_absent(row.cells[-1])
            return word and (self.width - 1 in naming or any(map(is_figure, own)))
        heading = self.top[row.fields]
        known = headings.statistic(heading) or headings.named_statistic(heading) or headings.role(heading)
        at_algorithm = "variant" not in self.columns and not known and not headings.is_aside(heading)
        return strict or not (at_algorithm or self._ends_among_counts(row))

    def _ends_among_counts(self, row: Row) -> bool:
        """Whether only counts, such as evaluations, follow its last fraction, which so has not slipped."""
        fractions = [
            column for column, cell in enumerate(row.cells) if is_figure(cell) and not cell.isdigit()
        ]
        return bool(fractions) and all(
            all(map(str.isdigit, self.texts[column][:20]))
            and (headings.is_aside(self.titles[column]) or headings.role(self.titles[column]) == "runs")
            for column in range(fractions[-1] + 1, self.width)
        )
