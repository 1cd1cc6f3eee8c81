"""No files import each other in a circle, and a class can be found by its name."""

import ast
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

import abcx


def parsed(package):
    """The syntax tree of each module, by its dotted name."""
    trees = {}
    for file in sorted(package.rglob("*.py")):
        name = ".".join(file.relative_to(package.parent).with_suffix("").parts).removesuffix(".__init__")
        trees[name] = ast.parse(file.read_text(encoding="utf-8"))
    return trees


def imported(tree, modules):
    """The modules that a file imports anywhere: inside a function and under TYPE_CHECKING too."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            for alias in node.names:
                submodule = f"{node.module}.{alias.name}"
                yield submodule if submodule in modules else node.module


def circle(trees):
    """Modules of which each imports the next, and the last is the first. Empty if there are none."""
    needs = {name: sorted(set(imported(tree, trees)) & trees.keys()) for name, tree in trees.items()}
    try:
        TopologicalSorter(needs).prepare()
    except CycleError as error:
        return error.args[1][::-1]
    return []


def namesakes(trees):
    """Each name that several classes have, leading underscores aside, with their modules."""
    homes = defaultdict(list)
    for module, tree in trees.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.ClassDef):
                homes[node.name.lstrip("_")].append(module)
    return {name: modules for name, modules in homes.items() if len(modules) > 1}


@pytest.fixture(scope="module")
def source():
    return parsed(Path(abcx.__file__).parent)


def made_up(folder, **files):
    (folder / "kit").mkdir()
    for name, text in {"__init__": "", **files}.items():
        (folder / "kit" / f"{name}.py").write_text(text)
    return parsed(folder / "kit")


def test_no_files_import_each_other_in_a_circle(source):
    assert " -> ".join(circle(source)) == ""


def test_no_two_classes_share_a_name(source):
    assert namesakes(source) == {}


@pytest.mark.parametrize(
    "closing",
    [
        "import kit.a",
        "from kit import a",
        "from kit.a import thing",
        "def later():\n    from kit.a import thing",
        "if TYPE_CHECKING:\n    from kit.a import Thing",
    ],
)
def test_a_circle_is_found_however_it_is_closed(tmp_path, closing):
    trees = made_up(tmp_path, a="from kit.b import x", b="from kit import c", c=closing)
    assert "kit.a kit.b kit.c kit.a" in " ".join(circle(trees)[:-1] * 2)


@pytest.mark.parametrize(("text", "found"), [("from kit import thing", True), ("from kit import b", False)])
def test_a_package_is_in_a_circle_only_if_its_own_names_are_used(tmp_path, text, found):
    assert bool(circle(made_up(tmp_path, __init__="from kit.a import thing", a=text, b=""))) == found


def test_a_shared_name_is_found_even_if_private_or_nested(tmp_path):
    trees = made_up(tmp_path, a="class Row: ...\nclass Own: ...", b="def f():\n    class _Row: ...")
    assert namesakes(trees) == {"Row": ["kit.a", "kit.b"]}
