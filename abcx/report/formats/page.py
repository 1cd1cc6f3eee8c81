"""The report as one HTML page that needs no other file and no network."""

import base64
import re
from dataclasses import replace
from importlib.resources import files
from typing import Any

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from abcx._version import __version__
from abcx.report import methods, verdict
from abcx.report.formats.render import render
from abcx.report.section import Section
from abcx.report.table import Table
from abcx.report.tables.settings import every_setting

_MEDIA = {"svg": "image/svg+xml", "png": "image/png"}


def page(sections: list[Section]) -> str:
    """The page, in ASCII, so that it survives any terminal's encoding on its way to a file."""
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["table"] = lambda table: Markup(render(table, "html"))
    environment.filters["link_text"] = _link_text
    environment.filters["source"] = lambda f: (
        f"data:{_MEDIA[f.format]};base64,{base64.b64encode(f.data).decode()}"
    )
    template = environment.from_string((files(__package__) / "page.html").read_text(encoding="utf-8"))
    text = template.render(parts=list(map(_part, sections)), version=__version__)
    return text.encode("ascii", "xmlcharrefreplace").decode() + "\n"


def _link_text(caption: str) -> str:
    """A caption without its closing bracket, but for a single dimension, which tells like tables apart."""
    title = re.sub(r" \([^()]*\)$", "", caption)
    dim = re.search(r"D = \d+(?=\)|, \d+ run)", caption.removeprefix(title))
    return f"{title}, {dim[0]}" if dim else title


def _part(section: Section) -> dict[str, Any]:
    study = section.study
    beside = [table for table in section.tables if table.name.startswith(f"{section.prefix}published")]

    def own(tables: list[Table | None]) -> list[Table]:
        return [replace(table, name=section.prefix + table.name) for table in tables if table]

    return {
        "id": section.prefix,
        "heading": section.heading,
        "name": study.name,
        "warnings": study.warnings,
        "findings": section.verdict,
        "head_to_head": own([None if study.manifest["sweep"] else verdict.head_to_head(study)]),
        "tables": [table for table in section.tables if table not in beside],
        "figures": section.figures,
        "published": beside,
        "method": section.method,
        "protocol": methods.protocol(study),
        "settings": own([replace(every_setting(study), name="every-setting"), methods.problems_table(study)]),
        "citations": methods.citations(study),
    }
