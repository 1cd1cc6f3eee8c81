"""`abcx report` as a command: which experiments, pooled or apart, where to, and bad input."""

import pytest

from abcx.store.data_files import DataFile, write_data_files

from .synthetic import failure, problem, store, swept, variant


@pytest.fixture
def results(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    store(tmp_path / "results" / "one", ["a", "b"], ["p", "q"], runs=3, tables=["results"])
    return tmp_path / "results"


def test_a_tree_is_reported_experiment_by_experiment(results, report):
    store(results / "deep" / "two", ["c"], ["p", "q"], tables=["results"])
    swept(results / "pr", {"pr": ["0.1", "0.2"]}, ["p"])
    (results / "reference").mkdir()
    (results / "reference" / "one.md").write_text("| committed |")
    done = report()
    assert done.status == 0
    assert "reference" not in done.out + done.err
    assert [line for line in done.out.splitlines() if line.startswith("## ")] == ["## two", "## one", "## pr"]
    assert "reference holds no experiment" in report(*sorted(results.iterdir())).err
    labels = [line for line in report("--format", "latex").out.splitlines() if r"\label" in line]
    assert len({line.partition(r"\label")[2] for line in labels}) == 4


def test_experiments_under_one_protocol_are_pooled(results, report, sheet):
    two = store(results / "two", ["c"], ["p", "q"], runs=3)
    assert list(sheet("results", results / "one", two)[0])[3:] == ["a", "b", "c"]
    assert "Reported together" in report(results / "one", two).err


@pytest.mark.parametrize(
    "change", [{"budget": 2000}, {"stop_at_target": False}, {"definition": {"bounds": [0, 1]}}]
)
def test_other_protocols_are_kept_apart_with_the_reason(results, report, change):
    done = report(results / "one", store(results / "two", ["c"], [problem("p", **change), "q"]))
    assert "## one" in done.out and "## two" in done.out
    assert "protocols differ" in done.err
    assert ("bounds" if "definition" in change else next(iter(change))) in done.err


@pytest.mark.parametrize(("seed", "sample"), [(1, "5 runs of a"), (2, "8 runs of a")])
def test_the_same_runs_count_once(results, report, seed, sample):
    two = store(results / "two", ["a", "c"], ["p", "q"], runs=5, seed=seed)
    text = report(results / "one", two, "--table", "results").out
    assert sample in text
    assert "Missing" not in text


def test_one_label_with_two_settings_gets_two_columns(results, sheet):
    two = store(results / "two", [variant("a", settings={"limit": 5})], ["p", "q"])
    assert list(sheet("results", results / "one", two)[0])[3:] == ["a", "b", "a (two)"]


def test_a_damaged_experiment_does_not_hide_the_others(results, report):
    (store(results / "two", ["c"], ["p"]) / "manifest.json").write_text('{"format": "abcx"')
    done = report(results)
    assert done.status == 2
    assert "Results on each problem" in done.out
    assert "damaged" in done.err


@pytest.mark.parametrize(
    ("arguments", "name", "start"),
    [
        (["--out", "a b/r.md"], "a b/r.md", "### Results"),
        (["--out", "r.TEX"], "r.TEX", "% The preamble needs"),
        (["--out", "r.txt", "--format", "LaTeX", "--standalone"], "r.txt", r"\documentclass"),
        (["--out", "r.csv"], "r.csv", "Problem,D,Measure,a,b"),
        (["--out", "r.html"], "r.html", "<!DOCTYPE html>"),
        (["--out", "sheets", "--format", "csv"], "sheets/one-results.csv", "Problem,D"),
        (["--out", "v1.0/", "--standalone"], "v1.0/report.tex", r"\documentclass"),
    ],
)
def test_out(results, report, arguments, name, start):
    done = report(results, "--table", "results", *arguments)
    assert (done.status, done.out) == (0, "")
    assert (results.parent / name).read_text().startswith(start)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["nowhere"], "abcx run"),
        (["empty"], "abcx run"),
        (["results/one/runs.jsonl"], "is a file"),
        (["--table", "sumary"], "Did you mean 'summary'"),
        (["--figure", "ecfd"], "Did you mean 'ecdf'"),
        (["--format", "word"], "markdown, latex, html, csv"),
        (["--subject", "z"], "Choose from: a, b"),
        (["--table", "checkpoints", "--out", "r.md"], "needs checkpoints"),
        (["--figure", "sweep"], "abcx sweep"),
        (["--standalone", "--format", "csv"], "--format latex"),
        (["--format", "latex", "--figure-format", "svg"], "pdf or png"),
        (["--format", "html", "--out", "x.tex"], "use --out x.html"),
        (["--out", "results/one/runs.jsonl"], "not a kind of file"),
        (["--out", "results/one/runs.jsonl/r.md"], "cannot write"),
    ],
)
def test_bad_input_is_refused_and_nothing_is_written(results, report, arguments, message):
    (results.parent / "empty").mkdir()

    def files():
        return {path: path.is_file() and path.read_bytes() for path in results.parent.rglob("*")}

    before = files()
    done = report(*arguments)
    assert (done.status, done.out) == (2, "")
    assert message in done.err
    assert files() == before


def test_an_experiment_with_no_finished_run(results, report):
    folder = store(results / "two", ["c"], ["p"], [failure("c", problem("p"), 1)], runs=1)
    done = report(folder)
    assert (done.status, "Failed runs" in done.err) == (2, True)
    done = report(results, "--format", "html", "--table", "results")
    assert (done.status, "No run has finished." in done.out) == (0, True)


@pytest.mark.parametrize(
    ("path", "digest", "apart"), [("d", "2", True), ("d", "1", False), ("e", "2", False)]
)
def test_runs_on_other_data_are_kept_apart(tmp_path, report, path, digest, apart):
    one, other = store(tmp_path / "one", ["a"], ["p"]), store(tmp_path / "other", ["b"], ["p"])
    write_data_files(one, [DataFile("problem", "p", "d", "1")])
    write_data_files(other, [DataFile("problem", "p", path, digest)])
    said = report(one, other, "--table", "results").err
    assert ("p read other data from d" in said, "Reported together" in said) == (apart, not apart)
