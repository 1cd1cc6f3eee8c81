"""Counts, lists and values, as a sentence has them."""

_MOST_NAMED = 5


def count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def ordinal(number: int) -> str:
    ending = "th" if number % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    return f"{number}{ending}"


def listed(names: list[str], joint: str = "and") -> str:
    return f" {joint} ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def abridged(entries: list[str], noun: str) -> str:
    """The first few entries, and a count of the rest."""
    named, rest = entries[:_MOST_NAMED], entries[_MOST_NAMED:]
    if rest:
        named.append(f"and {count(len(rest), f'more {noun}')}")
    return "; ".join(named)


def shown(value: object) -> str:
    """A setting, or a property of a problem."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return f"[{', '.join(map(shown, value))}]"
    if isinstance(value, float):
        return f"{value:.10g}"
    return "none" if value is None else str(value)
