"""Users' text in a figure: measured in the font that draws it, and broken into lines but never cut."""

import re
from functools import lru_cache

from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.textpath import text_to_path

from abcx.report.formats import escape

SIZE = 7.5  # points
LINE = 1.25 * SIZE / 72  # inches from one line to the next
_FONT = FontProperties(family=["DejaVu Sans"], size=SIZE)
# Where a line may end, in order of preference: at a space, after a mark inside a word, anywhere.
_PIECES = (re.compile(r"[^ ]+ *"), re.compile(r"[^-_/=,:]*[-_/=,:]+ *|[^-_/=,:]+"), re.compile(r". *"))


@lru_cache(maxsize=4096)
def inches(line: str) -> float:
    """How wide one line is."""
    return text_to_path.get_text_width_height_descent(line, _FONT, ismath=False)[0] / 72


def font_has(character: str) -> bool:
    return get_font(findfont(_FONT)).get_char_index(ord(character)) != 0


def wrapped(label: str, room: float) -> str:
    """`label` for Matplotlib, in as many lines as it takes for each to fit `room` inches."""
    lines = [""]
    for piece in _pieces(escape.one_line(label), room):
        if lines[-1] and inches((lines[-1] + piece).rstrip()) > room:
            lines.append("")
        lines[-1] += piece
    # Matplotlib would read $...$ as mathematics.
    return "\n".join(line.rstrip() for line in lines).replace("$", r"\$")


def _pieces(text: str, room: float, level: int = 0) -> list[str]:
    pieces = []
    for piece in _PIECES[level].findall(text):
        if level + 1 < len(_PIECES) and inches(piece.rstrip()) > room:
            pieces += _pieces(piece, room, level + 1)
        else:
            pieces.append(piece)
    return pieces


def width(text: str) -> float:
    """The inches that `wrapped` text takes across."""
    return max(map(inches, text.split("\n")))


def height(text: str) -> float:
    """The inches that `wrapped` text takes downwards."""
    return LINE * (text.count("\n") + 1)
