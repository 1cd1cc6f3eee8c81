"""Every format keeps a user's text as text, and LaTeX fits the page."""

import base64
import csv
import html
import io
import re
import shutil
import subprocess
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from abcx.report import tables
from abcx.report.formats import escape
from abcx.report.formats.latex import PACKAGES
from abcx.report.formats.render import render
from abcx.report.table import Table, TableCell
from tests.report.synthetic import problem, runs_of, store, study_of, swept

LABELS = ["my_abc & 50% <b>|#1", "=1+1", r"$\frac{a$ ~^", "_[x](y) *z*", "../../up", "café λ--β"]
needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    folder = tmp_path_factory.mktemp("results") / "x"
    return store(folder, LABELS, [problem(label) for label in LABELS[:3]], runs=3, name="../<i>$a_b$ 100%")


def shown(markup, tag):
    return [
        html.unescape(re.sub("</?strong>", "", text))
        for text in re.findall(f"<{tag}(?: [^>]*)?>(.*?)</{tag}>", markup)
    ]


def from_markdown(text):
    return MarkdownIt().enable(["table", "strikethrough"]).render(text)


def svg_text(data):
    return [node.text for node in ElementTree.fromstring(data).iter("{http://www.w3.org/2000/svg}text")]


def compiled(tex):
    """The log of a LaTeX file that compiled, with nothing over the edge of a page."""
    for _ in range(2):
        command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", tex.name]
        done = subprocess.run(command, cwd=tex.parent, capture_output=True, text=True, errors="replace")
        assert done.returncode == 0, done.stdout[-1500:]
    assert not re.findall("Overfull.*|Float too large.*|.*multiply.defined.*", done.stdout)
    return done.stdout


@settings(derandomize=True, deadline=None, database=None, max_examples=300)
@given(st.text("ab1 _*`~[]()<>&;#!|\\/=-:^$", min_size=1, max_size=12).map(str.strip).filter(bool))
def test_any_text_survives_markdown(text):
    page = from_markdown(
        render(Table("t", f"Of {text}", ["h", text], [[text, "1"]], notes=[f"Of {text}"]), "markdown")
    )
    assert shown(page, "th")[1] == shown(page, "td")[0] == text
    assert shown(page, "h3") == shown(page, "p") == [f"Of {text}"]
    assert not re.search("<(a|b|em|strong|code|s|img)[ >]", page)


@pytest.mark.parametrize(
    "note", ["+ where a wins", "- x", "* x", "1. x", "12) x", "> x", "# x", "---", "1.5 x"]
)
def test_a_note_in_markdown_stays_a_paragraph(note):
    assert shown(from_markdown(render(Table("t", "T", ["h"], [["1"]], notes=[note]), "markdown")), "p") == [
        note
    ]


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("x (D = 10 and 30)", r"x (\mbox{$D = 10$}~and~30)"),
        ("so p = 1.5e-15. Errors of 1e-8 or", r"so $p = 1.5\times10^{-15}$. Errors of $10^{-8}$ or"),
        ("R+ is better (+),", "$R^+$ is better~($+$),"),
        ("ABC-D, D-ABC, eps=1e-8 and T0.5", "ABC-D, D-ABC, eps=1e-8 and T0.5"),
    ],
)
def test_symbols_in_a_caption_are_mathematics_and_labels_are_not(text, latex):
    assert escape.latex_prose(text) == latex


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("180 (D = 10), CR = 0.9", r"180 ($D = 10$), $\mathit{CR} = 0.9$"),
        ("limit = SN \xd7 D, tol = 2e-08", r"limit $= \mathit{SN} \times D$, tol $= 2\times10^{-8}$"),
        ("tol = 1e-08, a_b: x = y%", r"tol $= 10^{-8}$, a\_b: x = y\%"),
    ],
)
def test_settings_are_mathematics_as_in_captions(text, latex):
    assert escape.latex_settings(text) == latex


@pytest.mark.parametrize(
    ("options", "remarks"),
    [
        (["--format", "latex", "--table", "results"], ["pdfLaTeX prints code points"]),
        (["--figure", "box-plot"], ["figures show boxes"]),
        (["--figure", "box-plot", "--figure-format", "svg"], []),
    ],
)
def test_a_label_that_a_font_lacks_is_remarked(tmp_path, report, options, remarks):
    folder = store(tmp_path / "x", ["\u8702\u7fa4", "café λ"], ["p"], runs=2)
    lines = [line for line in report(folder, *options).err.splitlines() if "font lacks" in line]
    for line, remark in zip(lines, remarks, strict=True):
        assert "of \u8702\u7fa4, so" in line and remark in line


@pytest.mark.slow
def test_the_first_part_of_a_figure_has_the_figures_label(tmp_path, report):
    folder = store(tmp_path / "x", ["a"], [problem("p", dim=2), problem("p", dim=3)], runs=1)
    whole = report(folder, "--figure", "convergence", "--format", "latex").out
    folder = store(tmp_path / "more" / "x", ["a"], [f"p{n}" for n in range(16)], runs=1)
    parted = report(folder, "--figure", "convergence", "--format", "latex").out
    assert "part 2 of 2" in parted
    assert whole.count(r"\label{fig:x-convergence}") == parted.count(r"\label{fig:x-convergence}") == 1


def test_plain_text_needs_no_escapes_in_markdown():
    assert escape.markdown("my_abc & co, p < 0.05 (x[3])") == "my_abc & co, p < 0.05 (x[3])"


def test_control_characters_cannot_break_a_row():
    table = Table("t", "T", ["a\nb"], [["\x1b[2J\r"]])
    assert not any(
        re.search("a\nb|\x1b|\r", render(table, format)) for format in ("markdown", "latex", "csv", "html")
    )


def test_csv_has_every_key_and_digit_and_no_formula():
    rows = [["f", "x", TableCell("3.33e-01", 1 / 3, best=True)], ["f", "@y", "-1.5"], ["f", "-2+3", "-"]]
    assert list(
        csv.reader(io.StringIO(render(Table("t", "T", ["a,b", "=1+1", "c"], rows, keys=2), "csv")))
    ) == [
        ["a,b", "'=1+1", "c"],
        ["f", "x", repr(1 / 3)],
        ["f", "'@y", "-1.5"],
        ["f", "'-2+3", "-"],
    ]


def test_labels_in_markdown_and_csv(awkward, report):
    assert shown(from_markdown(report(awkward).out), "th")[2:8] == LABELS
    header = next(csv.reader(io.StringIO(report(awkward, "--table", "results", "--format", "csv").out)))
    assert header[3:] == [LABELS[0], "'=1+1", *LABELS[2:]]


@pytest.mark.slow
def test_the_page_stands_alone_and_keeps_labels_as_text(awkward, report):
    page = report(awkward, "--format", "html").out
    assert page.isascii()
    assert not re.search("<b>|<i>|<script", page)
    assert set(LABELS) <= set(shown(page, "th"))
    assert shown(page, "h2") == ["Verdict", "Tables", "Figures", "Methods"]
    links = re.findall('(?:src|href)="([^"]*)"', page)
    assert all(link.startswith("data:") or f'id="{link[1:]}"' in page for link in links)
    figures = [svg_text(base64.b64decode(link.partition(",")[2])) for link in links if "svg+xml" in link]
    assert len(figures) == 8
    for label in LABELS[1:]:
        assert sum(any(label in (text or "") for text in texts) for texts in figures) >= 6


@pytest.mark.slow
@needs_latex
def test_labels_in_latex_and_no_label_in_a_path(awkward, report, tmp_path):
    out = tmp_path / "a" / "b" / "my 100% report.tex"
    assert report(awkward, "--standalone", "--table", "all", "--figure", "box-plot", "--out", out).status == 0
    written = {path.relative_to(out.parent).as_posix() for path in tmp_path.rglob("*.*")}
    assert written == {out.name, "my-100-report-figures/x-box-plot.pdf"}
    compiled(out.rename(out.with_name("r.tex")))
    if shutil.which("pdftotext"):
        text = subprocess.check_output(["pdftotext", "-raw", out.with_name("r.pdf"), "-"], encoding="utf-8")
        assert all(label in " ".join(text.split()) for label in LABELS[:5])


@pytest.mark.slow
@needs_latex
def test_every_character_compiles(tmp_path):
    characters = [chr(code) for code in [*range(32, 0x190), *range(0x391, 0x3CA), 0x4E2D, 0x1F41D]]
    table = Table("t", "T", ["h"], [["".join(characters[i : i + 8])] for i in range(0, len(characters), 8)])
    tex = tmp_path / "t.tex"
    body = render(table, "latex")
    tex.write_text(f"\\documentclass{{article}}{PACKAGES}\\begin{{document}}{body}\\end{{document}}", "utf-8")
    compiled(tex)


@pytest.mark.slow
@needs_latex
def test_long_and_wide_fragments_fit_a_narrow_manuscript(tmp_path, report):
    labels = [f"variant-{i}" for i in range(14)] + ["a-label-that-goes-on-and-on-" * 3]
    folder = store(tmp_path / "x", labels, [f"suite/f{i}" for i in range(10)], runs=2)
    fragments = report(folder, "--format", "latex", "--table", "results,summary,ert").out
    assert "documentclass" not in fragments
    assert all(
        word in fragments for word in ("{longtable}", "{table}", r"\toprule", r"\label{tab:x-summary}")
    )
    tex = tmp_path / "t.tex"
    tex.write_text(f"\\documentclass{{article}}{PACKAGES}\\begin{{document}}\n{fragments}\\end{{document}}")
    compiled(tex)


def test_the_worse_mark_is_a_minus_in_print_and_a_label_keeps_its_hyphen(tmp_path):
    case = problem("p -", stop_at_target=False)
    records = runs_of(case, a=[0.05, 0.06, 0.07, 0.08], b=[0.01, 0.02, 0.03, 0.04])
    study = study_of(store(tmp_path / "x", ["a", "b"], [case], records, runs=4))
    for name in ("summary", "statistics", "rank-sum", "p-values"):
        (table,) = tables.build(study, name)
        latex = render(table, "latex")
        assert "\np - &" in latex
        assert re.search(r"\$-\$\)? \\\\", latex)
        assert not re.search(r" - |\de-", latex.replace("\np - &", ""))
        assert all(render(table, format).isascii() for format in ("markdown", "csv"))


def latex_headers(table):
    return [line.split(" & ") for line in re.findall(r"\\toprule\n(.*) \\\\", render(table, "latex"))]


def test_a_part_of_a_triangular_table_has_no_empty_row():
    rows = [["first", *["1" * 30] * 4], ["last", "", "", "", "1"]]
    latex = render(Table("t", "T", list("habcd"), rows), "latex")
    assert (latex.count("first &"), latex.count("last &")) == (2, 1)


def test_a_split_table_keeps_each_variant_beside_its_published_twin():
    header = ["Problem", *(f"v{n}{mark}" for n in range(5) for mark in ("", " (published)"))]
    parts = latex_headers(Table("t", "T", header, [["p", *["1.2345678e-100"] * 10]]))
    assert len(parts) > 1
    assert all(part[1::2] == re.findall(r"v\d", " ".join(part[2::2])) for part in parts)


@pytest.mark.parametrize(("name", "size", "parts"), [("statistics", 1.0, 1), ("values", -1e101, 2)])
def test_a_long_label_does_not_part_the_mean_from_its_test(tmp_path, report, name, size, parts):
    case = problem("a-problem-with-a-long-name", optimum=min(0, 9 * size), dim=1000)
    ends = {"my-variant-of-the-abc": [size, 2 * size], "b": [3 * size, 5 * size]}
    folder = store(tmp_path / "x", list(ends), [case], runs_of(case, **ends), runs=2)
    headers = latex_headers(*tables.build(study_of(folder), name))
    assert len(headers) == parts
    assert headers[-1][-4:] == ["Mean", "SD", "$t$", "Test"]
    assert "part 1" not in report(folder, "--table", name, "--standalone").out


@pytest.mark.slow
@pytest.mark.parametrize(("format", "start"), [("pdf", b"%PDF"), ("svg", b"<?xml"), ("png", b"\x89PNG")])
def test_figure_formats_are_repeatable(awkward, report, tmp_path, format, start):
    for out in "ab":
        report(awkward, "--figure", "box-plot", "--figure-format", format, "--out", tmp_path / out)
    first, second = ((tmp_path / out / "figures" / f"x-box-plot.{format}").read_bytes() for out in "ab")
    assert first.startswith(start)
    assert first == second
    assert f"(figures/x-box-plot.{format})" in (tmp_path / "a" / "report.md").read_text("utf-8")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("axes", "target", "names"),
    [
        ({"pr": ["0.1", "$x^$"]}, 1e-5, ["sweep-curves", "sweep-problems"]),
        (
            {"pr": ["0.1", "1"], "limit": ["9", "auto"]},
            None,
            ["sweep-curves-1", "sweep-curves-2", "sweep-heat-map"],
        ),
    ],
)
@pytest.mark.slow
def test_sweep_figures(tmp_path, axes, target, names):
    from abcx.report import save_sweep_figures

    folder = swept(tmp_path / "x", axes, [problem(name, acceptable_error=target) for name in "pq"], runs=2)
    assert save_sweep_figures(folder) == [folder / "figures" / f"{name}.png" for name in names]


def test_a_variant_keeps_its_style_whatever_the_subject(awkward):
    from abcx.report.figures import canvas
    from abcx.report.study import Study
    from abcx.store import open_experiment

    def looks(subject):
        study = Study([open_experiment(awkward)], subject)
        return [
            tuple(canvas.style(study, v)[key] for key in ("color", "linestyle", "marker")) for v in LABELS
        ]

    assert looks(None) == looks("=1+1")
    assert len({look[1:] for look in looks(None)}) == len(LABELS)  # told apart without colour
