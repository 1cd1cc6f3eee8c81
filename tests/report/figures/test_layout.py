"""No label of any length is cut, abridged or covered, in any figure."""

import io
import random
from itertools import combinations

import pytest
from matplotlib.text import Text

from abcx.report.figures import canvas, draw, drawings, lettering
from abcx.report.figures.grid import COLUMN, PAGE
from abcx.report.names import FIGURE_NAMES
from tests.report.synthetic import drawn, problem, store, study_of, swept, variant

LONG = ["LSHADE_SPACMA (quoted)", "W" * 90, "a name of very many words, " * 5 + "with an end"]


@pytest.fixture(scope="module")
def long_labels(tmp_path_factory):
    variants = [variant(label) for label in LONG]
    cases = [problem("p" * 120), problem("q"), problem("r")]
    log = {"evals": [10, 20], "cycle": [1, 2], "value": [-30665.538672, -30665.538671]}
    records = [record | {"logs": {"M" * 60: log}} for record in drawn(variants, cases, 2)]
    return study_of(store(tmp_path_factory.mktemp("long") / "x", variants, cases, records, runs=2))


def texts_as_drawn(figure, monkeypatch):
    """Each text that reaches the renderer, with its box."""
    found, draw_text = {}, Text.draw

    def noting(text, renderer):
        draw_text(text, renderer)
        if text.get_visible() and text.get_text():
            found[text] = text.get_window_extent(renderer)

    with monkeypatch.context() as patch:
        patch.setattr(Text, "draw", noting)
        figure.savefig(io.BytesIO(), format="raw", dpi=figure.dpi)
    return found


def assert_whole(figure, monkeypatch, labels, *, apart=True):
    boxes = texts_as_drawn(figure, monkeypatch)
    assert [
        t for t, box in boxes.items() if not all(figure.bbox.contains(*p) for p in box.get_points())
    ] == []
    if apart:
        assert [(a, b) for a, b in combinations(boxes, 2) if boxes[a].padded(-1).overlaps(boxes[b])] == []
    words = ["".join(text.get_text().split()) for text in boxes]
    assert [label for label in labels if "".join(label.split()) not in words] == []
    assert figure.get_figwidth() < 1.1 * PAGE


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in FIGURE_NAMES if name != "sweep"])
def test_long_labels_are_whole_inside_the_figure_and_apart(long_labels, name, monkeypatch):
    with canvas.house_style():
        (drawing,) = drawings(long_labels, name)
        assert_whole(drawing.figure, monkeypatch, LONG[1:])


@pytest.mark.slow
@pytest.mark.parametrize("axes", [{"n" * 80: LONG}, {"n" * 80: LONG[:2], "m" * 80: LONG[1:]}])
def test_so_are_a_sweeps(tmp_path, axes, monkeypatch):
    study = study_of(swept(tmp_path / "x", axes, ["p" * 70, "q"], runs=1))
    with canvas.house_style():
        for drawing in drawings(study, "sweep"):
            assert_whole(drawing.figure, monkeypatch, [LONG[1]])


def test_wrapping_loses_no_character_and_fits_the_room():
    rng = random.Random(1)
    for _ in range(40):
        label, room = "".join(rng.choices("Wil_-/=,: .λ", k=rng.randint(1, 40))), rng.uniform(0.2, 2)
        text = lettering.wrapped(label, room)
        assert "".join(text.split()) == "".join(label.split())
        assert lettering.width(text) <= room


def test_a_line_ends_at_a_space_before_it_ends_in_a_word():
    assert lettering.wrapped("my LSHADE_SPACMA", 1.0) == "my\nLSHADE_SPACMA"
    assert lettering.wrapped("LSHADE_SPACMA", 0.6) == "LSHADE_\nSPACMA"


@pytest.mark.parametrize(("labels", "width"), [(["a", "b", "c"], COLUMN), (LONG, PAGE)])
def test_the_rank_diagram_takes_one_column_if_its_labels_leave_room(tmp_path, labels, width):
    (picture,) = draw(
        study_of(store(tmp_path / "x", labels, ["p", "q"], runs=1)), "critical-difference", "pdf"
    )
    assert picture.wide == (width == PAGE)
    assert f"/MediaBox [ 0 0 {72 * width:g} ".encode() in picture.data
    assert b"/FontFile2" in picture.data and b"/Type3" not in picture.data
