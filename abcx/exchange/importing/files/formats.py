"""Files of any format as sheets of text. The format is told by the content, as suffixes often mislead."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from abcx import decoding
from abcx.errors import InputError
from abcx.exchange.importing.files import (
    delimited,
    latex,
    markup,
    matlab,
    printed,
    records,
    word,
    workbook,
    workspace,
)
from abcx.exchange.importing.files.sheet import CONTINUED, INVISIBLE, MOST_BYTES, SAVE_AS, Sheet, too_large
from abcx.exchange.importing.headings import role, statistic
from abcx.exchange.importing.tidy import Account, Options

DOCUMENTS = (".tex", ".md", ".html", ".docx")
# A folder's documents are read only if it has no data files, whose figures they would repeat.
_SUFFIXES = (
    (".csv", ".tsv", ".txt", ".dat", ".xlsx"),
    (".xls", ".mat", ".npy", ".npz", ".json", ".jsonl"),
    DOCUMENTS,
    (".log", ".out"),
)
_OTHER_FORMATS = {
    b"%PDF": "a PDF",
    b"\x1f\x8b": "compressed",
    b"\x80\x04": "a Python pickle",
    b"\x80\x05": "a Python pickle",
    b"PAR1": "a Parquet file",
}
_CODE_PAGES = ("gb18030", "cp1254", "cp1251")  # Chinese, Turkish and Cyrillic
NOTES = ("readme", "license", "requirements")  # names of files that stand beside results
_POINTS = re.compile(r"VAR\.?\d*")  # jMetal writes them beside each run's value
_ONLY_CONTINUED = re.compile(rf"(table \w+)?\W*{CONTINUED.pattern}\W*", re.IGNORECASE)
_LOGGERS = {  # the pattern of its files' names, and of their first lines; and what reads them
    "IOHprofiler": (
        r"IOHprofiler_.*\.(json|info|.?dat)",
        r'evaluations raw_y|"function evaluation"',
        "iohinspector or IOHanalyzer",
    ),
    "COCO": (r"bbobexp.*\.(info|.?dat)", r"% f(unction)? evaluations? \||suite = .*funcId", "cocopp"),
}


def listed(paths: Sequence[Path], account: Account) -> Iterator[Path]:
    """The files that were named, and those within the folders that were."""
    for path in paths:
        if not path.is_dir():
            yield path
            continue
        inside = sorted(p for p in path.rglob("*") if p.name[0] not in ".~" and p.is_file())
        for file in inside:
            _refuse_loggers(path, name=file.name)
        present = {file.suffix.lower() for file in inside if file.stem.lower() not in NOTES}
        present = present or {file.suffix.lower() for file in inside}
        wanted = next((kind for kind in _SUFFIXES if present.intersection(kind)), None)
        if wanted is None:
            suffixes = ", ".join(suffix for kind in _SUFFIXES for suffix in kind)
            raise InputError(f"{path} holds no file that ends in {suffixes}. Name the files.")
        for file in inside:
            if _POINTS.fullmatch(file.stem):
                account.pass_over("points, not results", "file", file.name, str(path))
            elif file.suffix.lower() in wanted:
                yield file
            else:
                account.pass_over("of another kind; name it to read it", "file", file.name, str(path))


def sheets(path: Path, options: Options, account: Account) -> list[Sheet]:
    _refuse_loggers(path, name=path.name)
    data = decoding.head(path, MOST_BYTES + 1)
    if len(data) > MOST_BYTES:
        raise too_large(path)
    for start, kind in _OTHER_FORMATS.items():
        if data.startswith(start) and b"\0" in data:
            advice = "Copy the table with its caption into a text file." if kind == "a PDF" else SAVE_AS
            raise InputError(f"{path} is {kind}, which abcx does not read. {advice}")
    is_zip = data.startswith(b"PK\x03\x04")
    if data.startswith(b"MATLAB") and b"\0" in data:
        return workspace.read(path, matlab.variables(path, data), options, account)
    if data.startswith(b"\x93NUMPY") or (is_zip and b".npy" in data[:300]):
        return workspace.read(path, workspace.numpy_variables(path, data), options, account)
    if is_zip and word.BODY.encode() in data:
        return _with_continued_captions(word.read(path, data))
    if is_zip or data.startswith(b"\xd0\xcf\x11\xe0"):
        return workbook.read(path, data, account)
    text = _decoded(path, data, account).translate(INVISIBLE).replace("\r\n", "\n").replace("\r", "\n")
    _refuse_loggers(path, start=text[:200])
    if text.startswith("# Created by Octave"):
        return workspace.read(path, matlab.octave_variables(path, text), options, account)
    if delimited.starts_with_header(text):  # whatever markup its fields may hold
        return [delimited.read(path, text, options)]
    if found := records.read(path, text, account):
        return found
    text = re.sub(r"</?strong>|\bEmpty Cell\b", "", text)  # of MATLAB's diary, and of ScienceDirect
    if re.match(r"\s*\d+\xd7\d+ DataFrame\n", text):  # Julia's has one bar, after the row's number
        text = re.sub("[\u2502\u2500\u253c]", " ", text)
    for reader in (markup.html, markup.pipes, latex.read, markup.ruled):
        if found := reader(path, text):
            return _with_continued_captions(found)
    return printed.read(path, text, account) or [delimited.read(path, text, options)]


def _with_continued_captions(found: list[Sheet]) -> list[Sheet]:
    """A caption that only says "Cont." stands for the one before it."""
    for place in range(1, len(found)):
        if _ONLY_CONTINUED.fullmatch(found[place].caption[:100]):
            found[place] = replace(found[place], caption=found[place - 1].caption)
    return found


def _refuse_loggers(path: Path, name: str = "", start: str = "") -> None:
    for logger, (names, first_line, tools) in _LOGGERS.items():
        if re.fullmatch(names, name) or re.match(first_line, start):
            raise InputError(
                f"{path} is in the format of {logger}, which abcx does not import. Load it with {tools}, and "
                "save a CSV with a row for each run and the columns variant, problem, dim, run and error."
            )


def _decoded(path: Path, data: bytes, account: Account) -> str:
    if page := _other_code_page(data):
        account.remark(f"{path} is not UTF-8, and was read as {page}, which spells its headings.")
        return data.decode(page)
    try:
        text, encoding = decoding.decoded(data)
        if "\0" in text:
            raise decoding.NotTextError(text.count("\n", 0, text.index("\0")) + 1)
    except decoding.NotTextError as error:
        raise InputError(f"{path}, row {error.line}: {error}. {SAVE_AS}") from None
    if encoding == decoding.WINDOWS:
        account.remark(f"{path} is not UTF-8, and was read as Windows-1252. Check any accented names.")
    return text


def _other_code_page(data: bytes) -> str | None:
    """One that spells a known heading where the Western one does not. UTF-8 is never another."""
    if _decodes(data, "utf-8") or _spells_heading(data, decoding.WINDOWS):
        return None
    return next((page for page in _CODE_PAGES if _spells_heading(data, page) and _decodes(data, page)), None)


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        return "\0" not in data.decode(encoding)
    except UnicodeDecodeError:
        return False


def _spells_heading(data: bytes, encoding: str) -> bool:
    """Whether the first lines have a known heading that is not ASCII."""
    cells = re.split(r"[,;\t\r\n]", data[:2000].decode(encoding, errors="replace"))
    foreign = (cell for cell in cells if not cell.isascii() and "\ufffd" not in cell)
    return any(role(cell) or statistic(cell) for cell in foreign)
