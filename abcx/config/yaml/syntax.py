"""Tidy what editors and web pages leave in YAML text, and explain the parser's errors."""

import re

import yaml

from abcx.errors import InputError

_INVISIBLE = {
    **dict.fromkeys(map(ord, "\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{THIN SPACE}"), " "),
    **dict.fromkeys(map(ord, "\N{ZERO WIDTH SPACE}\N{ZERO WIDTH NO-BREAK SPACE}\N{WORD JOINER}"), ""),
}
_CODE_FENCE = re.compile(r"```\w* *")
_NO_SPACE_AFTER_COLON = re.compile(r" *(- +)?([A-Za-z_][\w-]*):([^\s\\/].*)")
_EQUALS_FOR_COLON = re.compile(r" *(- +)?([A-Za-z_][\w-]*) *= *(.+)")
_NO_SPACE_AFTER_DASH = re.compile(r" *-[A-Za-z{].*")
_FIXES = {
    "escape": "Inside double quotes a backslash is special: use single quotes, or / in paths.",
    "quoted scalar": "Close the quote.",
    "flow sequence": "Close each [ with ], and put commas between the items.",
    "flow mapping": "Close each { with }, and put commas between the pairs.",
    "flow node": "Close each [ and {, and put a value between every two commas.",
    "mapping values": "Line the key up with its neighbours, and quote any text that has ': ' in it.",
    "simple key": "Write 'key: value', or start a comment with #.",
    "cannot start any token": "Put text that starts with this character in quotes.",
    "block scalar": "Put text that starts with | or > in quotes.",
}


def tidy(text: str, origin: str) -> str:
    """Text with plain spaces and line ends. A tab that indents has no known width, so it is refused."""
    lines = re.split(r"\r*\n|\r", text.translate(_INVISIBLE).rstrip("\x1a"))
    for number, line in enumerate(lines, 1):
        if re.match(r" *\t", line) and line.strip()[:1] not in ("", "#"):
            raise InputError(f"{origin}, line {number}: a tab indents this line. Indent with spaces.")
    return "\n".join("" if _CODE_FENCE.fullmatch(line) else line for line in lines).replace("\t", " ")


def slip(line: str) -> str | None:
    """The fix for a line that was meant as a key or an item but is not one."""
    if match := _NO_SPACE_AFTER_COLON.fullmatch(line):
        return f"Put a space after the colon: '{match[2]}: {match[3].strip()}'."
    if match := _EQUALS_FOR_COLON.fullmatch(line):
        return f"Use a colon, not '=': '{match[2]}: {match[3].strip()}'."
    if _NO_SPACE_AFTER_DASH.fullmatch(line):
        return "Put a space after the dash."
    return None


def explain(error: yaml.YAMLError, text: str) -> tuple[int, str]:
    """The line at fault, counted from 0, and the cause with its fix."""
    if isinstance(error, yaml.reader.ReaderError):
        cause = f"the control character U+{error.character:04X} is not text."
        return text.count("\n", 0, error.position), f"{cause} Remove it, and save the file as UTF-8."
    assert isinstance(error, yaml.MarkedYAMLError) and error.problem_mark is not None
    context = error.context or ""
    # An unclosed bracket or quote is noticed far below the place where it opened.
    opened = error.context_mark and re.search("flow|quoted|simple key", context)
    number = (error.context_mark if opened and error.context_mark else error.problem_mark).line
    lines = text.split("\n")
    cause = f"this is not valid YAML ({error.problem})."
    for suspect in (number, number - 1):
        if 0 <= suspect < len(lines) and (fix := slip(lines[suspect])):
            return suspect, f"{cause} {fix}"
    fixes = (fix for sign, fix in _FIXES.items() if sign in f"{context} {error.problem}")
    return number, f"{cause} {next(fixes, 'Line it up with the keys or items that it belongs with.')}"
