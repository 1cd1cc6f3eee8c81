"""Keeps a user's text as text in Markdown, LaTeX, CSV and file names."""

import re
import unicodedata

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")

# Only what would be read as markup, so that the source still reads well in a terminal.
_MARKUP = re.compile(
    r"""[\\`*|~$]
      | (?<![^\W_])_ | _(?![^\W_])    # an underscore inside a word is inert
      | <(?![\s\d=]) | (?<=\S)>
      | &(?=\#?\w+;)
      | \[(?=\^) | (?<=\])[(\[]
      | \#(?=\#*$)                    # closes a heading
    """,
    re.VERBOSE,
)
# What would open a list, a quotation or a heading.
_BLOCK_START = re.compile(r"^(\d+(?=[.)](?: |$))|(?=[-+>#]))")

_LATEX = {
    **{special: "\\" + special for special in "&%$#_{}"},
    **{bracket: "{" + bracket + "}" for bracket in "[]*"},  # after \\ these would be its options
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\textquotedbl{}",
    "`": r"\`{}",  # with Times, \textasciigrave comes from a bitmap font
    "\N{MINUS SIGN}": "$-$",
    "\N{EN DASH}": r"\textendash{}",
    "\N{EM DASH}": r"\textemdash{}",
    "\N{RIGHT SINGLE QUOTATION MARK}": "'",
    "\N{LESS-THAN OR EQUAL TO}": r"$\le$",
    "\N{GREATER-THAN OR EQUAL TO}": r"$\ge$",
    "\N{DAGGER}": r"$^\dagger$",
    "\N{INFINITY}": r"$\infty$",
    "\N{RIGHTWARDS ARROW}": r"$\rightarrow$",
}
_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "phi chi psi omega"
)
_GREEK_CAPITALS = "Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
_LATEX |= {
    unicodedata.lookup(f"GREEK {case} LETTER {name.upper().replace('LAMBDA', 'LAMDA')}"): f"$\\{name}$"
    for case, names in (("SMALL", _GREEK), ("CAPITAL", _GREEK_CAPITALS))
    for name in names.split()
}
# The Latin letters that pdfLaTeX's T1 encoding cannot set.
_NOT_IN_T1 = frozenset(map(chr, (0x126, 0x127, 0x138, 0x13F, 0x140, 0x149, 0x166, 0x167, 0x17F)))
_FORMULAS = {
    "(+)": "($+$)",
    "(=)": "($=$)",
    "D": "$D$",
    "p": "$p$",
    "t": "$t$",
    "t-test": "$t$-test",
    "SN": r"$\mathit{SN}$",
    "R+": "$R^+$",
    "R-": "$R^-$",
    "A12": "$A_{12}$",
    "T0": "$T_0$",
    "T1": "$T_1$",
    "T2": "$T_2$",
    "(T2 - T1) / T0": "$(T_2-T_1)/T_0$",
}
# Each of these stands as words of its own, so that none is found within a user's label.
_SYMBOL = re.compile(f"(?<![^ ])({'|'.join(map(re.escape, _FORMULAS))})(?=\\)?[.,:]?( |$))(?! = )")
_EQUATION = re.compile(
    r"(?<![^ (])([Dp]|\$\\chi\$\N{SUPERSCRIPT TWO}\(\d+\)) = \d+(\.\d+)?(e-\d+)?(?=[.,;)]*( |$))"
    r"|(?<![^ (])D=\d+(?=[.,;)]*( |$))|(?<= )\d(\.\d+)?e-\d+(?= )"
)
_SETTING = re.compile(
    r"(?<![^ (])(?:(?P<symbol>[A-Za-z]|CR|MR|SF) )?= "
    r"(?P<value>-?[\d.]+(e[+-]\d+)?|SN \N{MULTIPLICATION SIGN} D)(?=[,;)]*( |$))"
)
_UNBROKEN = re.compile(r"(?<=\d\$}) and \d|\bCEC \d|\bScore \d|\bet al\. \d| \(\$[-+=]\$\)")
_LIGATURE = re.compile(r"([-,'])(?=\1)")


def one_line(text: str) -> str:
    """`text` with control characters, which could break a row or drive a terminal, as spaces."""
    return _CONTROL.sub(" ", text)


def markdown(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", one_line(text))


def markdown_paragraph(text: str) -> str:
    return _BLOCK_START.sub(r"\1\\", markdown(text).lstrip())


def hyphens(notes: str) -> str:
    """With a hyphen for the mark of a worse result, as the cells have it in plain text."""
    return notes.replace("(\N{MINUS SIGN})", "(-)")


def latex_prose(text: str) -> str:
    """As `latex`, with D = 10, 1e-8 and symbols such as R+ set as mathematics."""

    def mathematics(match: re.Match[str]) -> str:
        formula = _powers(match[0]).replace("$\\chi$\N{SUPERSCRIPT TWO}", r"\chi^2")
        return rf"\mbox{{${formula}$}}" if formula[0] == "D" else f"${formula}$"

    text = _SYMBOL.sub(lambda match: _FORMULAS[match[0]], _EQUATION.sub(mathematics, latex(text)))
    text = re.sub(r"doi:\S+", lambda doi: re.sub(r"[./](?=\w)", r"\g<0>\\allowbreak{}", doi[0]), text)
    return _UNBROKEN.sub(lambda match: match[0].replace(" ", "~"), text)


def latex_settings(text: str) -> str:
    """As `latex`, with the equations of "limit = 100, CR = 0.9" set as mathematics."""

    def mathematics(match: re.Match[str]) -> str:
        value = _powers(match["value"]).replace("\N{MULTIPLICATION SIGN}", r"\times")
        formula = f"{match['symbol'] or ''} = {value}".lstrip()
        return "$" + re.sub("[A-Z]{2}", r"\\mathit{\g<0>}", formula) + "$"

    return _SETTING.sub(mathematics, latex(text))


def _powers(formula: str) -> str:
    """With powers of ten in place of 1e-8 and 2.5e+10."""
    formula = re.sub(r"(?<=\d)e\+?(-?)0*(\d+)", r"\\times10^{\1\2}", formula)
    return formula.removeprefix(r"1\times")


def latex(text: str) -> str:
    """Text for pdfLaTeX. A character that it has no glyph for shows as its code point."""
    characters = unicodedata.normalize("NFC", one_line(text))
    return _LIGATURE.sub(r"\1{}", "".join(map(_latex_character, characters)))


def _latex_character(character: str) -> str:
    if character in _LATEX:
        return _LATEX[character]
    return character if latex_has(character) else rf"{{[}}U+{ord(character):04X}{{]}}\allowbreak{{}}"


def latex_has(character: str) -> bool:
    return character in _LATEX or (ord(character) < 0x180 and character not in _NOT_IN_T1)


def spreadsheet(text: str) -> str:
    """A CSV field that a spreadsheet will not run: a leading apostrophe marks a would-be formula as text."""
    text = one_line(text)
    start = text.lstrip()
    return "'" + text if len(start) > 1 and start[0] in "=+-@" else text


def slug(text: str) -> str:
    """Lower-case ASCII letters, digits and hyphens: safe as a LaTeX label or an HTML id."""
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()
    return re.sub(r"[^a-z0-9]+", "-", plain).strip("-")
