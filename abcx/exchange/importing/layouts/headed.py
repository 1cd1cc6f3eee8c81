"""A block whose columns have their roles, and whose rows have the context that dividers give them."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from decimal import Decimal

from abcx.errors import InputError
from abcx.exchange.importing import headings, names
from abcx.exchange.importing.files.sheet import BLANKS, CellCount, Row, Sheet
from abcx.exchange.importing.layouts import pasted, spans
from abcx.exchange.importing.layouts.blocks import Block, is_comment
from abcx.exchange.importing.layouts.context import Context, under
from abcx.exchange.importing.layouts.roles import NAMING, OUTCOMES, matching, roles
from abcx.exchange.importing.layouts.widths import Widths
from abcx.exchange.importing.numbers import MARK, Numbers, is_figure
from abcx.exchange.importing.tidy import Account, Options, UnclearError

KEYS = (*NAMING, "run", "runs", "statistic", "checkpoint")
SUMS_UP = "sums up or ranks others"
A_TITLE = "a title; any dimension, runs, suite or name in it counts"
_CATEGORY = re.compile(r"(?i)uni-?modal|multi-?modal|hybrid|composit|separable|continued|functions\W*$")


class HeadedTable:
    """`titles` has each column's lowest heading, `texts` its cells, and `columns` the place of each role."""

    def __init__(
        self,
        sheet: Sheet,
        block: Block,
        context: Context,
        numbers: Numbers,
        options: Options,
        account: Account,
    ) -> None:
        if sheet.delimiter == BLANKS:
            block = pasted.in_columns(block, sheet)
        elif sheet.delimiter == "\t":
            block = pasted.with_spans(block, sheet)
        self.sheet, self.numbers, self.options, self.account = sheet, numbers, options, account
        self.header = block.header
        self.width = max(len(row.cells) for row in block.header)
        top = block.header[0]
        if not all(top.cells[1:]):  # where names span columns, so may the last
            self.width = max(
                self.width, min(top.fields, max((len(row.cells) for row in block.body), default=0))
            )
        CellCount(sheet.path).add(self.width * len(block.body))
        self._padded = [row.cells + [""] * (self.width - len(row.cells)) for row in block.header]
        self.titles = [next(filter(None, texts[::-1]), "") for texts in zip(*self._padded, strict=True)]
        self.above = " ".join(row.text for row in block.titles)
        self.context = self._under_titles(context, block)
        self.texts: list[list[str]] = [[] for _ in range(self.width)]
        self.ignored_labels: set[str] = set()
        self.passed: set[int] = set()
        body = self._without_ignored(block.body)
        for row in body:
            if not _is_lone(row) or is_figure(row.cells[-1]):
                for texts, cell in zip(self.texts, row.cells, strict=False):
                    if cell:
                        texts.append(cell)
        with self.at(self.header[-1]):
            self.roles = roles(self.titles, self.texts, options, options.suite or self.context.any_suite)
        self.columns = {role: columns[0] for role, columns in self.roles.items()}
        self.claimed = {column for columns in self.roles.values() for column in columns}
        self._spellings: dict[str, str] = {}
        self._body, self.last_context = body, self.context

    def assign(self, columns: dict[str, int]) -> None:
        self.columns |= columns
        self.roles |= {role: [column] for role, column in columns.items()}
        self.claimed.update(columns.values())

    def _without_ignored(self, body: list[Row]) -> list[Row]:
        """What --column ignores may label rows, as Time does in a column of measures."""
        ignored = self.options.headings("ignore")
        labels = {text for text in ignored if not matching(text, self.titles) and not is_figure(text)}
        for row in body if labels else ():
            if found := labels.intersection(row.cells):
                self.ignored_labels |= found
                self.pass_row(row, "ignored, as asked")
        return [row for row in body if labels.isdisjoint(row.cells)]

    def _under_titles(self, context: Context, block: Block) -> Context:
        for row in block.titles:
            figures = sum(map(is_figure, row.cells))
            if figures and (
                names.is_numbered(row.cells[0]) or (figures > 1 and len(row.cells) == self.width)
            ):
                raise InputError(
                    f"{self.sheet.place(row)}: it has figures, but no header stands above it. Add one."
                )
            context = under(context, row.text)
            self.pass_row(row, A_TITLE)
        for row in block.header:
            in_corner = names.is_numbered(row.cells[0]) and not any(map(names.is_problem, row.cells[1:]))
            if in_corner or names.dimensions_in(row.cells[0]):
                context = under(context, row.cells[0])
        return context

    @contextmanager
    def at(self, row: Row) -> Iterator[str]:
        """A row's place, which any fault within the block is given."""
        where = self.sheet.place(row)
        try:
            yield where
        except InputError as error:
            if not str(error).startswith(self.sheet.name):
                error.args = (f"{where}: {error}",)
            raise

    def pass_row(self, row: Row, reason: str) -> None:
        self.account.pass_over(reason, "row", row.number, self.sheet.name)

    def pass_column(self, column: int, reason: str) -> None:
        self.passed.add(column)
        if self.texts[column]:
            name = " ".join(level[column] for level in self._padded).strip() or f"number {column + 1}"
            self.account.pass_over(reason, "column", name, self.sheet.name)

    def is_headed(self, column: int) -> bool:
        """A name alone over a column is no heading where its neighbours have one under that."""
        if self._padded[-1][column]:
            return True
        return bool(self.titles[column]) and not names.is_algorithm(self.titles[column])

    def levels(self) -> list[list[str]]:
        """Each column's headings from the top, with a name that spans columns given to all of them."""
        keys = {self.columns[role] for role in KEYS if role in self.columns}
        *upper, lowest = [
            level for level in self._padded if any(t for c, t in enumerate(level) if c not in keys)
        ] or [self.titles]
        found = [[text] if text else [] for text in lowest]
        for level in reversed(upper):
            inner = [column for column in range(self.width) if found[column] and column not in keys]
            start = next((i for i, column in enumerate(inner) if headings.statistic(found[column][-1])), 0)
            with self.at(self.header[0]):
                over = spans.spread([level[c] for c in inner], [tuple(found[c]) for c in inner], start)
            spanning = dict(zip(inner, over, strict=True))
            for column, text in enumerate(level):
                if text := spanning.get(column, text):
                    found[column].insert(0, text)
        return found

    def refuse_repeats(self, *used: str) -> None:
        for role in used:
            are_parts = role == "variant" and self.options.headings(role)
            if len(same := self.roles.get(role, ())) > 1 and not are_parts:
                first, second = (self.titles[column] for column in same[:2])
                raise UnclearError(
                    f"{self.sheet.place(self.header[-1])}: the columns '{first}' and '{second}' could both "
                    f"be the {role}.",
                    {f"If it is column {c + 1}": self.argument(role, c) for c in same[:2]},
                )

    def argument(self, role: str, column: int) -> list[str]:
        title = self.titles[column]
        usable = title and self.titles.count(title) == 1 and "\n" not in title
        return ["--column", f"{role}={title if usable else column + 1}"]

    def way_to_add_to_name(self, column: int) -> dict[str, list[str]]:
        arguments = self.arguments("variant", [*self.roles.get("variant", ()), column])
        return {f"If '{self.titles[column] or column + 1}' tells algorithms or settings apart": arguments}

    def arguments(self, role: str, columns: Iterable[int]) -> list[str]:
        return [word for column in columns for word in self.argument(role, column)]

    def rows(self, *, strict: bool = False) -> list[tuple[Row, Context]]:
        """The rows of results, each as wide as the header. With `strict`, a file may not leave one short."""
        body, context = self._body, self.context
        found: list[tuple[Row, Context]] = []
        end = next((i for i in range(len(body), 0, -1) if any(map(is_figure, body[i - 1].cells))), 0)
        for place, row in enumerate(body):
            if is_comment(row, self.sheet):
                context = under(context, row.text) if names.dimension(row.text) else context
                self.pass_row(row, "a comment")
            elif row.cells == self.header[-1].cells:
                self.pass_row(row, "the header again")
            elif place >= end > 0 and self._is_note(row):
                self.pass_row(row, "a note")
            elif self._is_divider(row):
                with self.at(row):
                    context = self._divided(context, row, first=not found)
            else:
                found.append((row, context))
        self.last_context = context
        results = [row for row, _ in found if len(row.cells) > self.width or not self.is_foot(row.cells)]
        Widths(self.sheet, self._padded[0], self.titles, self.texts, self.columns).check(
            results, self.options, self.account, strict=strict
        )
        return [(row._replace(cells=row.cells + [""] * (self.width - len(row.cells))), c) for row, c in found]

    def keys(self, *roles: str) -> list[tuple[str, ...]]:
        """For each row, its cells in the columns that have these roles."""
        return list(zip(*(self.texts[self.columns[r]] for r in roles if r in self.columns), strict=False))

    def has_dividers(self) -> bool:
        return any(map(_is_lone, self._body))

    def has_problem_dividers(self) -> bool:
        return any(_is_lone(row) and under(self.context, row.text).problem for row in self._body[:2])

    def _is_note(self, row: Row) -> bool:
        first = row.cells[0]
        return (
            len(first.split()) > 2 or first.endswith(".") or first.lower().startswith(("note", "*", "source"))
        )

    def _is_divider(self, row: Row) -> bool:
        if not _is_lone(row):
            return len(row.cells) < 4 and row.cells[0][:1].isalpha() and bool(names.dimension(row.text))
        column, text = len(row.cells) - 1, row.cells[-1]
        if column == self.columns.get("problem") and names.is_problem(text):
            return False
        return not is_figure(text) and column != self.columns.get("statistic")

    def _divided(self, context: Context, row: Row, *, first: bool) -> Context:
        below = under(context, row.text)
        if below.variant != context.variant and "variant" not in self.columns and (first or context.variant):
            return below
        if below.problem != context.problem and "problem" not in self.columns:
            return below
        if (names.dimension_in(row.text) or names.suite_in(row.text)) and below.variant == context.variant:
            return below
        if _CATEGORY.search(row.text):
            self.pass_row(row, "a subheading")
        elif headings.sums_up(row.text):
            self.pass_row(row, SUMS_UP)
        elif row.text not in (context.variant, context.problem):
            raise InputError(
                f"'{row.text[:60]}' stands alone among the results, and is no dimension such as D=30. "
                "Delete the row, or give what it says a column."
            )
        return context

    def is_foot(self, cells: list[str]) -> bool:
        """Whether a row is of totals or ranks. "Average" among the rows' labels is a problem's mean."""
        label = self.columns.get("statistic")
        if (
            label is not None
            and label < len(cells)
            and is_figure(cells[label])
            and headings.statistic(cells[0])
        ):
            return False  # a row that has slipped to the left
        problem = self.columns.get("problem", len(cells))
        text = cells[problem] if problem < len(cells) else ""
        variant = self.columns.get("variant", len(cells))
        if (
            not text
            and re.fullmatch(MARK, cells[0])
            and variant < len(cells)
            and cells[variant][:1].isalpha()
        ):
            return False  # a test's mark stands before the algorithm
        numbered = bool(text) and self._is_numbered()
        text = text or next((cell for column, cell in enumerate(cells) if cell and column != label), "")
        return not is_figure(text) and headings.sums_up(text, among_numbered=numbered)

    def _is_numbered(self) -> bool:
        texts = self.texts[self.columns["problem"]][:3]
        return any(text.isdigit() or names.is_numbered(text) for text in texts)

    def case(self, cells: list[str], context: Context) -> Context:
        """The context, with the variant, problem and dimension that a row's own cells name."""
        variant, problem, dim = context.variant, context.problem, context.dim
        if "variant" in self.columns:
            variant = " ".join(self._part_of_name(cells, column) for column in self.roles["variant"])
        if "problem" in self.columns:
            problem = names.name(cells[self.columns["problem"]], "problem")
        if "dim" in self.columns:
            typed = cells[self.columns["dim"]]
            dim = names.dimension(typed) or self.numbers.count(typed, "the dimension", 1)
        return replace(context, variant=variant, problem=problem, dim=dim)

    def variant(self, heading: str | None, case: Context) -> str | None:
        """The algorithm that heads a column, with any setting that its row has; or else the row's."""
        if not heading:
            return case.variant
        name = names.name(heading, "algorithm")
        has_setting = "variant" in self.columns and self.options.headings("variant")
        return f"{name} {case.variant}" if has_setting else name

    def _part_of_name(self, cells: list[str], column: int) -> str:
        """A setting that --column makes a part of the algorithm's name is written as Pop=50."""
        text = names.name(cells[column], "variant")
        is_setting = self.options.headings("variant") and is_figure(text) and self.titles[column]
        return f"{self.titles[column]}={text}" if is_setting else text

    def problem(self, typed: str | None, context: Context) -> tuple[str, int | None]:
        """A problem's stored name, and its dimension, which a name such as F1_D30 has in it."""
        if typed is None:
            raise InputError("nothing names the problem.")
        dim = context.dim
        if "dim" not in self.columns and names.is_numbered(typed) and (own := names.dimension_in(typed)):
            typed, dim = names.without_dimension(typed), own
        of_suite = re.fullmatch(r"[a-z]?\d+", typed) or names.is_numbered(typed)
        suite = self.options.suite or (context.suite if of_suite else None)
        problem = names.problem(typed, suite, bare="problem" not in self.columns)
        if (
            len(typed) > 4
            and (first := self._spellings.setdefault(problem, typed)).casefold() != typed.casefold()
        ):
            names.refuse_namesakes(first, typed, problem)
        return problem, dim

    def number(self, text: str, name: str, row: Row, column: int) -> Decimal:
        try:
            return self.numbers.decimal(text, name)
        except InputError as error:
            raise InputError(f"{self.sheet.place(row, column)}: {error}") from None

    @property
    def outcomes(self) -> list[str]:
        return [role for role in OUTCOMES if role in self.columns]


def _is_lone(row: Row) -> bool:
    return not any(row.cells[:-1])
