"""What an import stored, in a shape that a test can spell out."""

import io
import json
import shlex
from pathlib import Path

from openpyxl import Workbook
from typer.testing import CliRunner

from abcx.cli.app import app


def manifest(folder="out"):
    return json.loads(Path(folder, "manifest.json").read_bytes())


def records(folder="out"):
    return [json.loads(line) for line in Path(folder, "runs.jsonl").read_text("utf-8").splitlines()]


def cells(folder="out"):
    """For "variant problem dim": the runs' results as a list, or a summary's (mean, SD)."""
    found = {}
    for row in manifest(folder)["summaries"]:
        found[f"{row['variant']} {row['problem']} {row['dim']}"] = (row["mean"], row.get("sd"))
    for run in records(folder) if Path(folder, "runs.jsonl").exists() else ():
        result = run.get("error", run.get("best", run["status"]))
        found.setdefault(f"{run['variant']} {run['problem']} {run['dim']}", []).append(result)
    return found


def second_try(refusal):
    """Runs the first command that a refusal gives."""
    command = refusal.stderr.split(": abcx ")[1].splitlines()[0].replace("--dim N", "--dim 7")
    again = CliRunner().invoke(app, shlex.split(command), catch_exceptions=False)
    assert again.exit_code == 0, refusal.stderr + again.stderr


def workbook(**pages):
    """A cell may be (value, number format)."""
    book, data = Workbook(), io.BytesIO()
    for title, rows in pages.items():
        page = book.create_sheet(title)
        for number, row in enumerate(rows, 1):
            for column, cell in enumerate(row, 1):
                value, style = cell if isinstance(cell, tuple) else (cell, None)
                page.cell(number, column, value)
                if style:
                    page.cell(number, column).number_format = style
    book.save(data)
    return data.getvalue()


def lines(rows, delimiter=" "):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)
