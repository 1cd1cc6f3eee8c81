"""The tables of a Word document, by way of HTML."""

import io
import zipfile
from collections.abc import Iterator
from html import escape
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from abcx.exchange.importing.files import markup
from abcx.exchange.importing.files.sheet import (
    MOST_BYTES,
    Sheet,
    refused_if_damaged,
    too_large,
)

BODY = "word/document.xml"
_VALUE = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}val"
_HEIGHTS = {"superscript": "sup", "subscript": "sub"}
# What follows an element's text. A symbol of a special font is unknown, so its figure is refused.
_PRINTS = {"p": " ", "br": " ", "tab": " ", "noBreakHyphen": "-", "num": "/", "sym": "?"}


def read(path: Path, data: bytes) -> list[Sheet]:
    with refused_if_damaged(path, "is a damaged Word document"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        if archive.getinfo(BODY).file_size > MOST_BYTES:
            raise too_large(path)
        body = ElementTree.fromstring(archive.read(BODY)).findall("{*}body")[0]
        page = "\n".join(_page(body))
    return markup.html(path, page) or [Sheet(path, str(path), [])]


def _page(body: Element) -> Iterator[str]:
    """A table's caption is the paragraph above it, with the one above that if it has the table's number."""
    above: list[str] = []
    for element in _children(body):
        if _tag(element) == "tbl":
            numbered = len(above) > 1 and markup.CAPTION.match(above[-2])
            yield f"<h1>{' '.join(above[-2 if numbered else -1 :])}</h1><table>"
            for row in (row for row in _children(element) if _tag(row) == "tr"):
                yield "<tr>" + "".join(_cell(cell) for cell in _children(row) if _tag(cell) == "tc")
            yield "</table>"
            above = []
        elif (text := _text(element)).strip():
            above.append(text)


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _children(parent: Element) -> Iterator[Element]:
    """Content controls may wrap any of them."""
    for child in parent:
        if _tag(child) in ("sdt", "sdtContent", "customXml"):
            yield from _children(child)
        else:
            yield child


def _cell(cell: Element) -> str:
    """One that a merged cell covers from above is there, and empty."""
    span = cell.find("{*}tcPr/{*}gridSpan")
    columns = "1" if span is None else escape(span.get(_VALUE, "1"))
    return f'<td colspan="{columns}">{_text(cell)}'


def _text(element: Element) -> str:
    """Text and equations, with their raised and lowered parts marked."""
    tag = _tag(element)
    if tag == "t":
        return escape(element.text or "")
    text = "".join(map(_text, element)).replace("</sup><sup>", "") + _PRINTS.get(tag, "")
    height = element.find("{*}rPr/{*}vertAlign") if tag == "r" else None
    mark = tag if height is None else _HEIGHTS.get(height.get(_VALUE, ""))
    return f"<{mark}>{text}</{mark}>" if mark in ("sup", "sub") else text
