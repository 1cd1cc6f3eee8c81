"""The tables of a Word document, by way of HTML."""

import io
import zipfile
from html import escape
from pathlib import Path
from xml.etree import ElementTree

from abcx.errors import InputError
from abcx.exchange.importing.files import markup
from abcx.exchange.importing.files.sheet import MOST_BYTES, SAVE_AS, Sheet, too_large

BODY = "word/document.xml"
_VALUE = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}val"


def read(path: Path, data: bytes) -> list[Sheet]:
    """The paragraphs since the last table are a caption."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if archive.getinfo(BODY).file_size > MOST_BYTES:
                raise too_large(path)
            elements = ElementTree.fromstring(archive.read(BODY)).findall("{*}body/*")
    except InputError:
        raise
    except Exception:  # a damaged document fails in the zip or the XML layer, each in its own way
        raise InputError(f"{path} is a damaged Word document. {SAVE_AS}") from None
    page = [f"{_table(each)}<h1>" if each.tag.endswith("}tbl") else f"<p>{_text(each)}" for each in elements]
    return markup.html(path, "<h1>" + "\n".join(page)) or [Sheet(path, str(path), [])]


def _table(table: ElementTree.Element) -> str:
    """A cell that a merged one covers from above is there, and empty."""
    rows = ("".join(map(_cell, row.findall("{*}tc"))) for row in table.findall("{*}tr"))
    return "<table>" + "\n".join(f"<tr>{row}" for row in rows) + "</table>"


def _cell(cell: ElementTree.Element) -> str:
    span = cell.find("{*}tcPr/{*}gridSpan")
    columns = "1" if span is None else escape(span.get(_VALUE, "1"))
    return f'<td colspan="{columns}">' + "<br>".join(map(_text, cell.findall("{*}p")))


def _text(paragraph: ElementTree.Element) -> str:
    pieces = []
    for run in paragraph.findall(".//{*}r"):
        parts = {"br": "<br>", "tab": " ", "noBreakHyphen": "-", "sym": "?"}
        text = "".join(
            escape(part.text or "") if (tag := part.tag.rpartition("}")[2]) == "t" else parts.get(tag, "")
            for part in run
        )
        height = run.find("{*}rPr/{*}vertAlign")
        tag = "span" if height is None else height.get(_VALUE, "")[:3]
        pieces.append(f"<{tag}>{text}</{tag}>" if tag in ("sup", "sub") else text)
    return "".join(pieces).replace("</sup><sup>", "")
