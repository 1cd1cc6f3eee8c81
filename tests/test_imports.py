"""Imports point one way, and a file can be found by its path."""

import ast
import re
from collections import Counter
from functools import cache
from pathlib import Path

import pytest

import abcx

PACKAGE = Path(abcx.__file__).parent
BASE = {"_version", "answer", "competitions", "decoding", "digests", "disk", "errors", "scalars"}
SEARCH = {"usercode", "engine", "phases", "problems", "variants", "solver", "calling", "processes"}
READING = {"store", "published", "analysis", "report", "exchange"}
MAY_IMPORT = {
    "__init__": set(),
    "__main__": {"cli"},
    **dict.fromkeys(BASE, frozenset()),
    "usercode": set(),
    "processes": set(),
    "calling": {"engine", "usercode", "processes"},
    "engine": {"usercode"},
    "phases": {"engine", "usercode"},
    "problems": {"engine", "usercode", "calling"},
    "variants": {"engine", "phases"},
    "solver": {"engine", "phases", "variants", "usercode", "calling"},
    "optimize": SEARCH,
    "by_hand": SEARCH | {"optimize"},
    "store": set(),
    "published": set(),
    "analysis": {"store", "published"},
    "report": {"store", "published", "analysis"},
    "exchange": {"store", "analysis", "report"},
    "config": SEARCH | READING,
    "runner": SEARCH | READING | {"config"},
    "tuning": SEARCH | READING | {"config", "runner"},
    "cli": SEARCH | READING | {"config", "runner", "tuning"},
}


@cache
def import_statements(file):
    tree = ast.parse(file.read_text(encoding="utf-8"))
    return [node for node in ast.walk(tree) if isinstance(node, ast.Import | ast.ImportFrom)]


def imported(file):
    for node in import_statements(file):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{file} has a relative import"
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


def test_imports_point_one_way_and_reading_results_never_loads_numba():
    wrong = []
    for file in PACKAGE.rglob("*.py"):
        area = file.relative_to(PACKAGE).parts[0].removesuffix(".py")
        allowed = MAY_IMPORT[area] | BASE | {area, "__version__"}
        for top, *below in imported(file):
            if (top == "abcx" and below and below[0] not in allowed) or (top == "numba" and area in READING):
                wrong.append(f"{file.relative_to(PACKAGE)} imports {'.'.join([top, *below])}")
    assert wrong == []


def test_no_folder_is_crowded():
    folders = Counter(file.parent for file in PACKAGE.rglob("*.py") if file.name != "__init__.py")
    assert [
        folder for folder, files in folders.items() if files > 15 and folder.parent.name != "variants"
    ] == []


@pytest.mark.parametrize(
    ("internals", "home"),
    [
        (r"numba\.(core|cpython|np|extending)\b|llvmlite|numba.*\._", "engine/native"),
        (r"joblib\.(?!cpu_count$)", "processes/parent.py"),
    ],
)
def test_a_librarys_internals_are_imported_in_one_place(internals, home):
    users = [
        file.relative_to(PACKAGE)
        for file in PACKAGE.rglob("*.py")
        if any(re.match(internals, ".".join(name)) for name in imported(file))
    ]
    assert {home if file.is_relative_to(home) else str(file) for file in users} == {home}


def test_numbas_private_attribute_stays_with_its_internals():
    users = [file for file in PACKAGE.rglob("*.py") if "_numba_type_" in file.read_text(encoding="utf-8")]
    assert {file.parent for file in users} == {PACKAGE / "engine" / "native"}
