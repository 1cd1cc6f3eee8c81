"""The standard table, and tables on a journal's page and on a terminal."""

import re
import shutil
import subprocess

import pytest

import abcx
from abcx import report as api
from abcx.report.formats.latex import PACKAGES
from tests.report.formats.test_formats import LABELS, compiled, needs_latex
from tests.report.synthetic import problem, runs_of, store, variant

CLASSES = {"IEEEtran": "journal", "elsarticle": "3p,twocolumn", "article": ""}


@pytest.fixture(scope="module")
def suite(tmp_path_factory):
    numbers = (1, *range(3, 31))
    cases = [problem(f"cec2017/f{n}", dim=10, title=f"Title {n}", acceptable_error=1e-8) for n in numbers]
    variants = [variant(f"rival-{n}", settings={"food_sources": 25 * n, "limit": 9}) for n in range(1, 7)]
    return store(tmp_path_factory.mktemp("results") / "x", variants, cases, runs=2)


def test_the_standard_table(tmp_path, report):
    case = problem("p")
    ends = {"a": [3.0, 4.0, 4.0, 5.0], "b": [6.0] * 4, "c": [1.0] * 4, "d": [2.0, 4.0, 6.0, 8.0]}
    text = report(
        store(tmp_path / "x", list(ends), [case], runs_of(case, **ends), runs=4), "--table", "mean-sd"
    ).out
    rows = [[cell.strip() for cell in line.split("|")[2:-1]] for line in text.splitlines()[4:7]]
    assert rows == [
        ["4.00e+00 (8.16e-01)", "6.00e+00 (0) +", "**1.00e+00 (0) -**", "5.00e+00 (2.58e+00) ="],
        ["", "1/0/0", "0/0/1", "0/1/0"],
        ["2.00", "4.00", "**1.00**", "3.00"],
    ]


@pytest.mark.slow
def test_settings_show_the_number_that_auto_came_to(tmp_path, sheet):
    for dim in (2, 5):  # the second run keeps what the first stored
        config = {
            "variants": "l-shade",
            "problems": [{"name": "sphere", "dim": dim}],
            "runs": 1,
            "budget": 99,
        }
        abcx.run(config, tmp_path / "x", jobs=1, progress=False)
    assert sheet("settings", tmp_path / "x")[0]["Sources"] == "36 (D=2), 90 (D=5)"
    assert sheet("settings", tmp_path / "x", "--dims", "5")[0]["Sources"] == "90"


def test_settings_show_each_population(suite, sheet, report):
    assert [row["Sources"] for row in sheet("settings", suite)][:3] == ["25", "50", "75"]
    assert "also has limit=9" in report(suite, "--table", "settings", "--format", "html").out


@pytest.mark.slow
@needs_latex
@pytest.mark.parametrize("name", CLASSES)
def test_29_problems_and_6_algorithms_fit_a_page_with_outline_fonts(suite, report, tmp_path, name):
    if subprocess.run(["kpsewhich", f"{name}.cls"], capture_output=True).returncode:
        pytest.skip(f"needs {name}")
    fragment = report(
        suite, "--table", "mean-sd", *(["--two-column"] if CLASSES[name] else ["--format", "latex"])
    ).out
    tex = tmp_path / "t.tex"
    tex.write_text(
        f"\\documentclass[{CLASSES[name]}]{{{name}}}{PACKAGES}\\begin{{document}}\n{fragment}\\end{{document}}"
    )
    assert fragment.count(r"\caption") == 1 and "(1 page" in compiled(tex).replace("\n", "")
    if shutil.which("pdffonts"):
        assert "Type 3" not in subprocess.check_output(["pdffonts", tex.with_suffix(".pdf")], text=True)


@pytest.mark.slow
@needs_latex
@pytest.mark.parametrize("opening", ["[journal]{IEEEtran}", "[5p,times]{elsarticle}"])
def test_six_algorithms_need_no_shrinking_in_times(suite, report, tmp_path, opening):
    if subprocess.run(["kpsewhich", opening.partition("{")[2][:-1] + ".cls"], capture_output=True).returncode:
        pytest.skip(f"needs {opening}")
    body = report(suite, "--table", "mean-sd", "--two-column").out
    tex = tmp_path / "t.tex"
    spy = r"\renewcommand\resizebox[3]{\typeout{SHRUNK}}"
    tex.write_text(f"\\documentclass{opening}{PACKAGES}{spy}\\begin{{document}}\n{body}\\end{{document}}")
    assert "SHRUNK" not in compiled(tex)


@pytest.mark.slow
@needs_latex
def test_the_method_stays_within_a_narrow_column(report, tmp_path):
    rules = {"optimum": 500.0, "acceptable_error": 1e-8}
    cases = [problem("cec2017/f5", dim=dim, budget=10_000 * dim, **rules) for dim in (10, 30)]
    folder = store(tmp_path / "x", ["a"], cases)
    body = report(folder, "--against", "all", "--table", "score", "--two-column").out
    columns = "".join(rf"{{\hsize={width}pt \abcxmethod\par}}" for width in range(200, 260, 10))
    tex = tmp_path / "t.tex"
    method = body.partition(r"\begin{table")[0]
    tex.write_text(
        f"\\documentclass{{article}}{PACKAGES}\\begin{{document}}\n{method}{columns}\\end{{document}}"
    )
    assert "Overfull" not in compiled(tex)


@pytest.mark.slow
@needs_latex
def test_a_long_table_becomes_floats_in_two_columns(suite, report, tmp_path):
    tex = tmp_path / "t.tex"
    report(suite, "--table", "statistics,score", "--two-column", "--standalone", "--out", tex)
    text = tex.read_text()
    assert "begin{longtable}" not in text and text.count("rival-6 &") == 30
    assert text.count(r"\begin{table*}") >= 3 and text.count(r"\begin{table}") == 1
    compiled(tex)


@pytest.mark.parametrize(
    ("table", "rivals", "kind"),
    [
        ("mean-sd", 3, "table"),
        ("mean-sd", 6, "table*"),
        *((name, 6, "table") for name in ("signed-rank", "friedman", "settings", "rank-sum")),
    ],
)
def test_a_table_takes_both_columns_only_if_it_needs_them(suite, report, table, rivals, kind):
    variants = ",".join(f"rival-{n + 1}" for n in range(rivals))
    text = report(suite, "--table", table, "--variants", variants, "--two-column").out
    assert re.findall(r"\\begin{(table\*?)}", text)[0] == kind


@pytest.mark.slow
@needs_latex
def test_wide_figures_do_not_pass_the_narrow_tables(suite, report, tmp_path):
    tex = tmp_path / "t.tex"
    options = ["--table", "mean-sd,friedman", "--figure", "error-box-plot", "--two-column", "--standalone"]
    report(suite, *options, "--out", tex)
    compiled(tex)
    pages = dict(re.findall(r"newlabel{(.*?)}{{\d+}{(\d+)}", tex.with_suffix(".aux").read_text()))
    assert int(pages["tab:x-friedman"]) <= int(pages["fig:x-error-box-plot"])


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium")
def test_a_browser_of_1280_pixels_shows_every_column(tmp_path, report):
    cases = [problem(f"meabc/f{n}", title="A long name of a problem, " * 3) for n in (1, 2)]
    folder = store(tmp_path / "x", [f"algorithm-{n}" for n in range(13)], cases, runs=2)
    page = report(folder, "--table", "results,mean-sd,statistics,friedman", "--format", "html").out
    measure = (
        "<script>document.title = Math.max(...[...document.querySelectorAll('th')]"
        ".map(heading => heading.getBoundingClientRect().right))</script>"
    )
    (tmp_path / "r.html").write_text(re.sub("<meta http-equiv.*>", "", page) + measure)
    options = [
        "--headless",
        "--no-sandbox",
        "--window-size=1280,800",
        f"--user-data-dir={tmp_path / 'profile'}",
    ]
    done = subprocess.run(
        ["chromium", *options, "--dump-dom", tmp_path / "r.html"], capture_output=True, text=True
    )
    assert 700 < float(re.search("<title>(.*)</title>", done.stdout)[1]) < 1265


@pytest.fixture
def terminal(monkeypatch, capsys):
    def of_width(width):
        monkeypatch.setattr("sys.stdout.isatty", lambda: True)
        for name, value in {"COLUMNS": str(width), "TERM": "xterm"}.items():
            monkeypatch.setenv(name, value)

    return of_width


def plain(text):
    return re.sub(r"\x1b\[[\d;]*m", "", text)


@pytest.mark.slow
@pytest.mark.parametrize(("width", "named"), [(40, False), (80, False), (200, True)])
def test_tables_fit_a_terminal_and_lose_no_figure(suite, report, terminal, width, named):
    figures = re.findall(r"\d\.\d\de-\d\d", report(suite, "--table", "mean-sd").out)
    terminal(width)
    text = report(suite, "--table", "mean-sd,settings").out
    assert max(map(len, plain(text).splitlines())) <= width
    assert sorted(re.findall(r"\d\.\d\de-\d\d", text)) == sorted(figures)
    assert re.search(r"\x1b\[1m\d", text) and "**" not in text
    assert ("Title 30" in text) == named


def test_on_a_terminal_the_verdict_is_last_and_labels_stay_text(tmp_path, report, terminal):
    labels = ["[red]x[/] :bee:", "\x1b[2J", *LABELS[:2]]
    folder = store(tmp_path / "x", labels, ["p"])
    terminal(150)
    for text in (plain(report(folder).out), plain(api.summary(folder))):
        assert labels[0] in text and "\x1b" not in text
        assert "reaches the target" in text.rpartition("Verdict")[2]
    assert report(folder, "--format", "markdown").out.startswith("###")
