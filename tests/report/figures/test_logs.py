import abcx
from tests.release.pins import command

PARTS = """import abcx
@abcx.local_search
@abcx.plain
def note(colony, p):
    colony.log("$best_<b>", colony.best_value)
    colony.log("gap", float("nan") if colony.cycle > 1 else 2)
"""


def test_logs_are_stored_loaded_and_drawn(tmp_path):
    (tmp_path / "parts.py").write_text(PARTS)
    mine = {"name": "abc", "label": "mine", "local_search": f"{tmp_path}/parts.py:note"}
    config = {"variants": [mine, "gabc"], "problems": "sphere", "runs": 2, "budget": 500}
    runs = abcx.run(config, tmp_path / "out", jobs=1, progress=False)
    assert runs["logs"].isna().tolist() == [False, False, True, True]
    log = runs["logs"][0]["$best_<b>"]
    assert (log["evals"][:2].tolist(), log["cycle"][:2].tolist()) == ([75, 125], [1, 2])
    assert log["value"][-1] >= runs["best"][0]

    page = tmp_path / "report.html"
    assert command("report", tmp_path / "out", "--figure", "logs", "--out", page)[0] == 0
    assert "Log of $best_&lt;b&gt;" in page.read_text()
    assert "Log of gap" in page.read_text()
    for figure, draws_gabc in (("logs", False), ("convergence", True)):
        command("report", tmp_path / "out", "--figure", figure, "--out", tmp_path / "page.md")
        assert ("original paper: gabc" in (tmp_path / "page.md").read_text()) == draws_gabc
