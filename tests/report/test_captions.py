"""A caption has what all problems share, and a label only the rest."""

import pytest

from abcx.cli import main
from abcx.problems import suite_listing
from abcx.report.captions import SUITE_TITLES, Scope
from abcx.report.names import FIGURE_NAMES, TABLE_NAMES


@pytest.mark.parametrize(
    ("cases", "caption", "first"),
    [
        ([("cec2017/f1", 10), ("cec2017/f3", 10)], "Errors (CEC 2017, D = 10)", "F1"),
        ([("cec2017/f1", 10), ("cec2017/f1", 30)], "Errors (CEC 2017, D = 10 and 30)", "F1 (D = 10)"),
        ([("cec2017/f1", 10), ("cec2022/f1", 10)], "Errors (D = 10)", "cec2017/f1"),
        ([("cec2006/g01", 13), ("cec2006/g02", 20)], "Errors (CEC 2006)", "g01"),
        ([("lab/f1", 2), ("lab/f2", 3)], "Errors", "lab/f1"),
        ([("Cigar", 10), ("cec2017/f3", 10)], "Errors (CEC 2017, D = 10)", "Cigar"),
        ([("cec2017/f3", 10), ("F3", 10)], "Errors (CEC 2017, D = 10)", "cec2017/f3"),
    ],
)
def test_what_is_shared_moves_to_the_caption(cases, caption, first):
    scope = Scope(cases, {"Cigar": "cec2017/f1", "F3": "cec2017/f4"})
    assert (scope.caption("errors"), scope.case_name(*cases[0])) == (caption, first)


def test_every_suite_has_a_title():
    assert set(SUITE_TITLES) == {row["name"] for row in suite_listing()}


@pytest.mark.parametrize(("kind", "names"), [("tables", TABLE_NAMES), ("figures", FIGURE_NAMES)])
def test_tables_and_figures_are_listed_a_line_each(capsys, kind, names):
    with pytest.raises(SystemExit, match="0"):
        main(["list", kind])
    found = dict(line.split(maxsplit=1) for line in capsys.readouterr().out.splitlines()[1:])
    assert list(found) == list(names)
    assert len(set(found.values())) == len(names)
