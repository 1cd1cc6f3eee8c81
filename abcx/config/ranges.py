"""The values of one --param, as text: a list `a,b,c` or a range `LO:HI[:STEP]`."""

import re
from decimal import Context, Decimal

from abcx import scalars
from abcx.config import limits
from abcx.config.nodes import Node, ambiguous_commas

_DEFAULT_COUNT = 10
_ROUNDED = Context(prec=6)  # for ninths that never end
_RANGE = re.compile(r"[-+\N{MINUS SIGN}\d.,_eE\s]*(:[-+\N{MINUS SIGN}\d.,_eE\s]*)+|[-+\d.]+:[^:]*")
_ITEM = re.compile(r"(?:\[[^\[\]]*\]|[^,])+")


def is_range(text: str) -> bool:
    """A colon alone does not make a range: `moves.py:pull` has one."""
    return bool(_RANGE.fullmatch(text))


def is_stepless(text: str) -> bool:
    return is_range(text) and text.count(":") == 1


def values(node: Node) -> list[str]:
    """Every value that `node`'s text stands for, in order."""
    if is_range(node.value):
        return _range(node)
    items = [item.strip() for item in _ITEM.findall(node.value) if item.strip()]
    if not items:
        raise node.error(f"there are no values. Write {node.key}=a,b,c or {node.key}=LO:HI.")
    if re.search(r"\d,0\d+(,|$)", node.value):
        raise node.error(ambiguous_commas(node.value))
    if len(items) > 1 and any(is_range(item) for item in items):
        raise node.error("give either a list a,b,c or one range LO:HI:STEP, not both.")
    if len(items) == 1 and re.fullmatch(r"\[[-+\d.,eE\s]*\d\s*\]", items[0]):
        return values(Node(items[0][1:-1], node.where, node.key))
    return items


def _range(node: Node) -> list[str]:
    texts = [part.strip() for part in node.value.split(":")]
    if len(texts) > 3:
        raise node.error("a range is LO:HI or LO:HI:STEP. For a list of values, use commas.")
    with node.blamed():
        floats = [scalars.real(text, name) for text, name in zip(texts, ("LO", "HI", "STEP"), strict=False)]
    # Decimal arithmetic, so that the third value of 0.1:1.0 is 0.3.
    low, high, *step = (Decimal(repr(number)) for number in floats)
    if low == high:
        raise node.error(f"LO and HI are equal. For one value, write {node.key}={texts[0]}.")
    if low > high:
        raise node.error(f"LO is above HI. Write {':'.join([texts[1], texts[0], *texts[2:]])}.")
    if step and not 0 < step[0] <= high - low:
        raise node.error(f"STEP must be above 0 and at most HI - LO. The order is {node.key}=LO:HI:STEP.")
    if step and (high - low) / step[0] >= limits.SWEEP_POINTS:
        raise node.error(f"this is over the limit of {limits.SWEEP_POINTS:,} values. Take a larger STEP.")
    if step:
        numbers = [low + i * step[0] for i in range(int((high - low) / step[0]) + 1)]
    else:
        gaps = _DEFAULT_COUNT - 1
        inner = (low + (high - low) * i / gaps for i in range(1, gaps))
        numbers = [low, *(x if _short(x) else _ROUNDED.plus(x) for x in inner), high]
    ends = {low: texts[0], high: texts[1]}
    return [ends.get(number) or _written_like(number, texts[:2]) for number in numbers]


def _short(number: Decimal) -> bool:
    """Whether a double holds all its digits."""
    return len(number.normalize().as_tuple().digits) <= 15


def _written_like(number: Decimal, ends: list[str]) -> str:
    """`number` in the style of the range's ends: with an exponent, or with at least their decimals."""
    if all("e" in end.lower() for end in ends):
        return f"{number.normalize():e}".replace("e+", "e")
    whole, _, decimals = f"{number.normalize():f}".partition(".")
    places = min(0 if "e" in end.lower() else len(end.partition(".")[2]) for end in ends)
    return f"{whole}.{decimals.ljust(places, '0')}".rstrip(".")
