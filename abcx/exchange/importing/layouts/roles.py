"""Which column holds what: by --column, then by a usual heading, by a rarer one, and by what stands in it."""

from collections.abc import Callable, Sequence

from abcx.errors import InputError
from abcx.exchange.importing import headings, names
from abcx.exchange.importing.numbers import is_figure
from abcx.exchange.importing.tidy import Options

NAMING = ("variant", "problem", "dim")
OUTCOMES = ("error", "best", "result")  # a "result" is either of the others
_SAMPLE = 200


def roles(
    titles: Sequence[str], texts: Sequence[Sequence[str]], options: Options, suite: str | None
) -> dict[str, list[int]]:
    """The columns for each role. `texts` are each column's cells that are not empty."""
    found = _by_hand(titles, options)
    chosen, taken = set(found), {column for columns in found.values() for column in columns}
    if chosen & set(OUTCOMES):
        chosen |= set(OUTCOMES)
    for column, title in enumerate(titles):
        role = headings.usual_role(title)
        if title == "fun" and _has_fractions(texts[column]):
            role = "best"  # as in SciPy's result
        if role and role not in chosen and column not in taken:
            found.setdefault(role, []).append(column)
    unknown = (own for title, own in zip(titles, texts, strict=True) if not headings.usual_role(title))
    if "status" not in found and any(unknown):  # a column named error may be for messages, and have none
        for role in set(OUTCOMES) & found.keys() - chosen:
            if not any(texts[column] for column in found[role]):
                del found[role]
    samples = [column[:_SAMPLE] for column in texts]
    across = sum(map(names.is_problem, titles))
    _drop_corner(found, chosen, samples, across)
    if (suite or "").startswith("cec") and "problem" in found.keys() - chosen:
        found["problem"] = _numbering(titles, samples, found["problem"])
    elif "problem" in found.keys() - chosen:
        found["problem"] = _name_before_number(found["problem"], samples)
    taken = {column for columns in found.values() for column in columns}
    free = [column for column in range(len(titles)) if column not in taken and samples[column]]

    def claim(role: str, columns: Sequence[int]) -> None:
        if columns and role not in found:
            found[role] = list(columns)
            claimed = set(columns)
            free[:] = [column for column in free if column not in claimed]

    def headed(role: str) -> list[int]:
        return [column for column in free if headings.rarer_role(titles[column]) == role]

    def holding(test: Callable[[str], object]) -> list[int]:
        return [column for column in free if _mostly(test, samples[column])][:1]

    if across < 2:
        problems = headed("problem") + holding(names.is_numbered) + holding(names.is_problem)
        claim("problem", _problem(problems, free, titles, samples))
    for role in ("variant", "dim", "run"):
        claim(role, headed(role)[:1])
    if len(headed("runs")) == 1:
        claim("runs", headed("runs"))
    rivals = sum(names.is_well_known(titles[column]) for column in free) > 1
    if not found.keys() & set(OUTCOMES):
        for role in ("error", "best") if rivals else OUTCOMES:  # beside those, Score ranks them
            claim(role, [column for column in headed(role) if any(map(is_figure, samples[column]))])
    claim("statistic", [column for column in free if _holds_statistics(samples[column])][:1])
    claim("dim", holding(names.dimension))
    claim("dim", [column for column in free if titles[column] == "n" and _holds_dimensions(samples[column])])
    claim("run", holding(lambda text: not is_figure(text) and headings.run_number(text) is not None))
    if across and "problem" not in found:
        first = next(column for column, title in enumerate(titles) if names.is_problem(title))
        words = holding(lambda text: not is_figure(text) and not headings.checkpoint(text))
        claim("variant", [column for column in words if column < first])
    return found


def _by_hand(titles: Sequence[str], options: Options) -> dict[str, list[int]]:
    """A heading that this table lacks may be another's; one that all lack is refused once all are read."""
    found: dict[str, list[int]] = {}
    for role, heading in options.columns:
        if columns := matching(heading, titles):
            if len(columns) > 1 and role != "ignore":
                raise InputError(
                    f"several columns are headed '{heading}'. Give its number, as in --column "
                    f"{role}={columns[0] + 1}."
                )
            found.setdefault(role, []).extend(columns)
    return found


def matching(heading: str, titles: Sequence[str]) -> list[int]:
    """The columns with this heading, or with it spelt otherwise, or the one with this number."""
    spelt = headings.squeezed(heading)
    return (
        [column for column, title in enumerate(titles) if title == heading]
        or [column for column, title in enumerate(titles) if spelt and headings.squeezed(title) == spelt]
        or [column for column in range(len(titles)) if str(column + 1) == heading]
    )


def _mostly(test: Callable[[str], object], texts: Sequence[str]) -> bool:
    kept = [text for text in texts if not headings.sums_up(text)]
    return 2 * sum(bool(test(text)) for text in kept) > len(kept)


def _has_fractions(texts: Sequence[str]) -> bool:
    """MATLAB and NumPy write whole numbers as 3.0 and 3.0e+00."""
    return any(
        is_figure(text) and "." in text.rstrip("0").rstrip(".") and "e+0" not in text for text in texts
    )


def _holds_statistics(texts: Sequence[str]) -> bool:
    counted = sum(is_figure(text) or headings.run_number(text) is not None for text in texts)
    return "mean" in map(headings.statistic, texts) and 2 * counted < len(texts)


def _holds_dimensions(texts: Sequence[str]) -> bool:
    """Under n may stand numbers of runs too, but those seldom vary from 6 or less to twice that."""
    sizes = {int(text) if text.isdecimal() and len(text) < 7 else 0 for text in texts}
    return 1 < min(sizes) <= 6 and max(sizes) >= 2 * min(sizes)


def _drop_corner(
    found: dict[str, list[int]], chosen: set[str], samples: list[Sequence[str]], across: int
) -> None:
    """A corner may head its row and not its column: "Algorithm" over F1, or "Function" beside F1."""
    for role in {"variant", "problem"} & found.keys() - chosen:
        texts = samples[found[role][0]]
        if role == "problem":
            misplaced = across > 1 and not any(map(names.is_problem, texts))
        else:
            labels = {"mean", "sd"} <= set(map(headings.statistic, texts)) and not any(
                map(names.is_algorithm, texts)
            )
            misplaced = labels or ("problem" not in found and _mostly(names.is_numbered, texts))
        if misplaced:
            del found[role]


def _numbering(titles: Sequence[str], samples: list[Sequence[str]], named: list[int]) -> list[int]:
    """CEC's functions go by number, so a column of those prevails over one of names such as Zakharov."""
    if all(_mostly(lambda text: is_figure(text) or _is_number_of_problem(text), samples[c]) for c in named):
        return named
    for column, title in enumerate(titles):
        headed = headings.role(title) == "problem" or headings.squeezed(title) in ("f", "no", "id")
        if _mostly(_is_number_of_problem if headed else names.is_numbered, samples[column]):
            return [column]
    return named


def _name_before_number(columns: list[int], samples: list[Sequence[str]]) -> list[int]:
    """Outside CEC a name says more than the number beside it."""
    named = [column for column in columns if not all(map(str.isdigit, samples[column]))]
    paired = len(set(zip(*(samples[column] for column in columns), strict=False)))
    return named if len(named) == 1 and paired == len(set(samples[named[0]])) else columns


def _is_number_of_problem(text: str) -> bool:
    return text.isdigit() or names.is_numbered(text)


def _problem(
    likely: list[int], free: list[int], titles: Sequence[str], samples: list[Sequence[str]]
) -> list[int]:
    """A column headed F or No. names the problem, unless it holds fractions or just counts the rows."""
    place = headings.perhaps_problem([titles[column] for column in free])
    if place is not None:
        texts = samples[free[place]]
        if not _has_fractions(texts) and not (likely and len(set(texts)) > len(set(samples[likely[0]])) + 3):
            return [free[place]]
    numbered = [column for column in likely if _mostly(_is_number_of_problem, samples[column])]
    return (numbered or likely)[:1]
