"""What the figures in each column are, by the algorithm, statistic, run or problem that heads it."""

import re
from dataclasses import dataclass, replace

from abcx.exchange.importing import headings, names
from abcx.exchange.importing.layouts.headed import KEYS, HeadedTable
from abcx.exchange.importing.layouts.roles import OUTCOMES
from abcx.exchange.importing.numbers import is_figure, is_number, parts


@dataclass(frozen=True)
class Meaning:
    """A `paired` column has two figures in a cell, and `second` is what its heading calls the second.

    `name` is any heading that is nothing else.
    """

    name: str | None = None
    problem: str | None = None
    dim: int | None = None
    run: int | None = None
    checkpoint: tuple[str, float] | None = None
    statistic: str | None = None
    kind: str | None = None
    paired: bool = False
    second: str | None = None
    by_hand: bool = False

    @property
    def owner(self) -> tuple[object, ...]:
        return self.name, self.problem, self.dim, self.checkpoint


def meanings(table: HeadedTable) -> tuple[dict[int, Meaning], dict[int, str]]:
    """The columns that could hold results, and for each other one that is no key, why it does not."""
    levels = table.levels()
    keys = {column for role in KEYS for column in table.roles.get(role, ())}
    free = [column for column in range(table.width) if column not in keys]
    reader = _Headings(table, [levels[column] for column in free])
    by_hand = _by_hand(table, levels)
    found, others = {}, {}
    for column in free:
        pairs = [parts(text) for text in table.texts[column]]
        paired = any(is_number(sd) for _, sd in pairs) and any(is_number(mean) for mean, _ in pairs)
        meaning = reader.meaning(levels[column], paired=paired)
        if column in table.roles.get("ignore", ()):
            others[column] = "ignored, as asked"
        elif column in by_hand:
            found[column] = replace(by_hand[column], paired=paired)
        elif meaning is None:
            others[column] = (
                "not known to be results" if any(map(is_figure, table.texts[column])) else "no figures"
            )
        elif (
            meaning.statistic or meaning.run is not None or any(map(_is_meant_as_figure, table.texts[column]))
        ):
            found[column] = meaning
        else:
            others[column] = "no figures"
    return (found if "statistic" in table.columns else _with_bare_means(found)), others


def _is_meant_as_figure(text: str) -> bool:
    """Also one that is garbled, so that its column is refused and not passed over."""
    return is_figure(text) or bool(re.match(r"-?\d+\.\d[^%:/]*$", text[:100]))


def _with_bare_means(found: dict[int, Meaning]) -> dict[int, Meaning]:
    """A bare name heads a mean, if the next column is its SD: PSO, Std or PSO, PSO_std."""
    means = {meaning.name for meaning in found.values() if meaning.statistic == "mean"}
    for column, meaning in found.items():
        after = found.get(column + 1)
        bare = meaning.name and not (meaning.statistic or meaning.paired) and names.is_algorithm(meaning.name)
        if (
            bare
            and after
            and after.statistic == "sd"
            and after.name in {None, meaning.name}
            and after.name not in means
        ):
            found[column] = replace(meaning, statistic="mean")
            found[column + 1] = replace(after, name=meaning.name, dim=meaning.dim)
    return found


def _by_hand(table: HeadedTable, levels: list[list[str]]) -> dict[int, Meaning]:
    """Where --column gives one role to several columns, the top heading of each names an algorithm."""
    found = {}
    for role in ("error", "best", *headings.STATISTICS):
        columns = table.roles.get(role, []) if table.options.headings(role) else []
        for column in columns:
            title = table.titles[column]
            if len(columns) > 1:
                stated = {"kind": role} if role in OUTCOMES else {"statistic": role}
                name = levels[column][0] if table.titles.count(title) > 1 and title else title
                if role == "sd" and not name:
                    name = next(filter(None, table.titles[column::-1]), "")
                found[column] = Meaning(name or str(column + 1), by_hand=True, **stated)  # type: ignore[arg-type]
            elif role != "error":
                found[column] = Meaning(statistic=role, kind=headings.kind(title), by_hand=True)
    return found


class _Headings:
    """Reads a heading in the light of the others: "DE best" is a statistic only beside a "DE mean"."""

    def __init__(self, table: HeadedTable, levels: list[list[str]]) -> None:
        self._table = table
        lowest = [texts[-1] for texts in levels if texts]
        compounds = list(filter(None, map(headings.named_statistic, lowest)))
        self._with_mean = {name for name, rest in compounds if headings.statistic(rest) == "mean"}
        self._with_mean |= {name for name, rest in compounds if headings.statistic(rest) == "sd"} & set(
            lowest
        )
        self._has_statistics = "mean" in map(headings.statistic, lowest)
        self._has_checkpoints = sum(map(bool, map(headings.checkpoint, lowest))) > 1
        numbers = list(filter(str.isdigit, lowest))
        self._counted = len(numbers) > 1 and headings.counts_up(numbers)
        indices = [number for _, number in filter(None, map(headings.numbered_result, lowest))]
        self._indexed = len(indices) > 1 and headings.counts_up(indices)
        # Bare numbers such as 10, 30, 50 are dimensions only where nothing else gives one.
        bare = {text for texts in levels for text in texts if text.isdigit()}
        undimensioned = not (table.options.dim or table.context.dim or "dim" in table.columns)
        self._dimensions = (
            bare if undimensioned and len(bare) > 1 and bare <= names.USUAL_DIMENSIONS else set()
        )

    def meaning(self, texts: list[str], *, paired: bool) -> Meaning | None:
        meaning: Meaning | None = Meaning(paired=paired)
        if not texts:
            return None
        if len(texts) > 1 and texts[-1].startswith("(") and headings.pair(both := " ".join(texts[-2:])):
            texts = [*texts[:-2], both]  # Mean over (SD), as the figures below are
        for place, text in enumerate(reversed(texts)):
            if meaning is not None:
                meaning = self._with(meaning, text, lowest=not place)
        unknown_part = len(texts) > 1 and self._has_statistics and not (meaning and meaning.statistic)
        return None if unknown_part and not paired else meaning

    def _with(self, meaning: Meaning, text: str, *, lowest: bool) -> Meaning | None:
        """`meaning` with what one more heading adds, or None if that shows it to be of something else."""
        table = self._table
        plain = not meaning.paired and not meaning.statistic and "statistic" not in table.columns
        if meaning.paired and not meaning.statistic and (pair := headings.pair(text)):
            return replace(meaning, statistic=pair[0], second=pair[1], kind=headings.kind(text))
        if (statistic := headings.statistic(text)) and not meaning.statistic:
            return replace(meaning, statistic=statistic, kind=headings.kind(text))
        if headings.role(text) in OUTCOMES:
            if lowest and headings.role(text) == "result" and not table.outcomes:
                return None  # a score beside the algorithms' columns
            return replace(meaning, kind=meaning.kind or (None if lowest else headings.kind(text)))
        if dim := int(text) if text in self._dimensions else names.dimension(text):
            return replace(meaning, dim=dim)
        if plain and (run := self._run(text)) is not None:
            return replace(meaning, run=run)
        if plain and self._indexed and (result := headings.numbered_result(text)):
            return replace(meaning, run=int(result[1]), kind=None if result[0] == "result" else result[0])
        if "problem" not in table.columns and names.is_problem(text) and not self._compound(text):
            return replace(meaning, problem=text)
        along = self._has_checkpoints and not meaning.paired and not meaning.statistic
        if along and not self._compound(text) and (checkpoint := headings.checkpoint(text)):
            return replace(meaning, checkpoint=checkpoint, kind=headings.kind(text))
        if lowest and (compound := self._compound(text)) and not meaning.statistic:
            name, rest = compound
            meaning = replace(meaning, statistic=headings.statistic(rest), kind=headings.kind(rest))
            return self._with(meaning, name, lowest=False)
        if self._is_aside(text, meaning, lowest=lowest):
            return None
        if "dim" not in table.columns and (dim := names.dimension_in(text)):
            return replace(meaning, dim=dim, name=meaning.name or names.without_dimension(text))
        return replace(meaning, name=meaning.name or text)

    def _run(self, text: str) -> int | None:
        return int(text) if self._counted and text.isdigit() else headings.run_number(text)

    def _compound(self, text: str) -> tuple[str, str] | None:
        compound = headings.named_statistic(text)
        return compound if compound and compound[0] in self._with_mean else None

    def _is_aside(self, text: str, meaning: Meaning, *, lowest: bool) -> bool:
        """Beside an SD, only a plain word such as Time is no algorithm's name: rank-DE and SR may be."""
        if meaning.paired or meaning.statistic or not lowest:
            return headings.is_measure(re.sub(r"\w\w+-\w+", "", text[:100]))
        if "statistic" in self._table.columns and re.fullmatch(r"[A-EG-LO-Z]|[\d.]+", text):
            return False
        return headings.is_aside(text)
