"""Counts and lists, as a sentence has them."""

_MOST_NAMED = 5


def count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def listed(names: list[str], joint: str = "and") -> str:
    return f" {joint} ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def abridged(entries: list[str], noun: str) -> str:
    """The first few entries, and a count of the rest."""
    rest = len(entries) - _MOST_NAMED
    return "; ".join(entries[:_MOST_NAMED] + [f"and {count(rest, f'more {noun}')}"] * (rest > 0))
