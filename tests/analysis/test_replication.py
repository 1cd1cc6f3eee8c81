"""Made-up runs on either side of each agreement rule, set beside the real published tables."""

import math

import pytest

from abcx.analysis.replication import verify
from tests.published.made_up import case, run, stored

pytestmark = pytest.mark.slow

POWERS = case("meabc/f3", 30, 200_000, stop_at_target=True)  # abc: SR 100, AFE 15,619.5
ZAKHAROV = case("meabc/f1", 30, 200_000, stop_at_target=True)  # abc: SR 0, ME 97.3
SALOMON = case("meabc/f2", 30, 200_000, stop_at_target=True)  # abc: SR 68, AFE 149,071
SPHERE = case("gao-liu/f1", 30, 150_000)  # abc: 5.21e-10, mabc-gao: 9.43e-32
HIMMELBLAU = case("gao-liu/f22", 100, 150_000, optimum=-78.33233140754282)  # mabc-gao: -78.3323
G01 = case("cec2006/g01", 13, 600_000, optimum=-15.0, constrained=True)
HEATER = case("sharma-pant/e2", 3, 5_000_000, optimum=4.214219955, maximize=True)  # abc: 4.21319


@pytest.fixture
def cells(tmp_path):
    return lambda problem, records, **options: verify(stored(tmp_path, [problem], records, **options))


@pytest.mark.parametrize(
    ("problem", "variant", "outcomes", "reason"),
    [
        (POWERS, "abc", [(0, 23_400)], ""),
        (POWERS, "abc", [(0, 23_500)], "AFE is 1.5 times higher"),
        (POWERS, "abc", [(0, 5_000)], "AFE is 3.12 times lower"),
        (SALOMON, "abc", [(0, 150_000)] * 22 + [(2, None)] * 3, ""),
        (SALOMON, "abc", [(0, 150_000)] * 23 + [(2, None)] * 2, "SR is 24 points higher"),
        (ZAKHAROV, "abc", [(33, None)], ""),
        (ZAKHAROV, "abc", [(32, None)], "ME is 3.04 times lower"),
        (SPHERE, "abc", [(5.2e-9, None)], ""),
        (SPHERE, "abc", [(5.3e-9, None)], "the mean error is 10.2 times higher"),
        (SPHERE, "abc", [(float("inf"), None)], "the mean error is higher"),
        (SPHERE, "mabc-gao", [(9e-13, None)], ""),
        (SPHERE, "mabc-gao", [(9.43e-12, None)], "the mean error is 1e+20 times higher"),
        (HIMMELBLAU, "mabc-gao", [(HIMMELBLAU["optimum"], None)], ""),
        (HIMMELBLAU, "mabc-gao", [(HIMMELBLAU["optimum"] + 2e-3, None)], "the mean error is 20 times higher"),
        (HIMMELBLAU | {"optimum": None}, "abc", [(-75, None)], ""),
        (HIMMELBLAU | {"optimum": None}, "abc", [(-60, None)], "the means are more than 10% apart"),
        (HEATER, "abc", [(4.21, None)], ""),
        (HEATER, "abc", [(4.19, None)], "the mean error is 23.5 times higher"),
    ],
)
def test_each_rule_at_its_edge(cells, problem, variant, outcomes, reason):
    cell = cells(problem, [run(variant, problem, *outcome) for outcome in outcomes]).iloc[0]
    assert (cell["verdict"], cell["reason"], cell["protocol"]) == (
        "differs" if reason else "agrees",
        reason,
        "",
    )


@pytest.mark.parametrize(
    ("problem", "variant", "errors", "verdicts", "distance"),
    [
        (SPHERE, "abc", [6.4e-10] * 10, ("agrees", "agrees"), 2.63),  # (119 - 1) / (246 / sqrt(30))
        (SPHERE, "abc", [6.6e-10] * 10, ("agrees", "differs"), 3.07),
        (SPHERE, "abc", [5.6e-10, 7.6e-10] * 5, ("agrees", "agrees"), 2.47),
        (SPHERE, "abc", [6.6e-10] * 9, ("agrees", "agrees"), 1.48),  # few runs take the published SD
        (SPHERE, "abc", [1e-10], ("agrees", "agrees"), -1.68),
        (SPHERE, "abc", [0, 1], ("differs", "differs"), 1),
        (SPHERE, "abc", [0, math.inf], ("differs", "differs"), math.inf),
        (ZAKHAROV, "abc", [90] * 10, ("agrees", "differs"), -4.74),
        (HIMMELBLAU, "mabc-gao", [HIMMELBLAU["optimum"]] * 2, ("agrees", "agrees"), 0),
        (case("ecabc/f1", 30, 200_000), "abc", [1, 2], ("differs", ""), math.nan),
    ],
)
def test_a_published_sd_gives_a_stricter_verdict(cells, problem, variant, errors, verdicts, distance):
    cell = cells(problem, [run(variant, problem, error) for error in errors]).iloc[0]
    assert (cell["verdict"], cell["strict_verdict"]) == verdicts
    assert cell["standard_errors"] == pytest.approx(distance, abs=0.01, nan_ok=True)


@pytest.mark.parametrize(
    ("number", "variant", "error", "reason"),
    [
        (5, "jso", 2.07, ""),  # 1.756, SD 0.760
        (5, "jso", 2.08, "the mean error is 3.05 standard errors higher"),
        (5, "l-shade", 2.08, "the mean error is 6.74 standard errors lower"),
        (1, "jso", 9e-9, ""),
        (1, "jso", 1e-6, "the mean error is higher"),
        (26, "l-shade", 300 + 1e-7, ""),  # 300, SD 0, from files with nine digits
    ],
)
def test_cec2017_is_judged_by_standard_errors_alone(cells, number, variant, error, reason):
    problem = case(f"cec2017/f{number}", 10, 100_000, optimum=100.0 * number, stop_at_target=True)
    cell = cells(problem, [run(variant, problem, 100 * number + error) for _ in range(10)]).iloc[0]
    assert (cell["verdict"], cell["reason"]) == ("differs" if reason else "agrees", reason)
    assert ("third party" in cell["note"]) == (variant == "l-shade")


def test_an_infeasible_run_never_agrees(cells):
    cell = cells(G01, [run("abc", G01, -15), run("abc", G01, -15, violation=0.1)]).iloc[0]
    assert (cell["verdict"], cell["reason"]) == ("differs", "1 of 2 runs ended infeasible")


def test_a_failed_run_is_not_averaged(cells):
    cell = cells(POWERS, [run("abc", POWERS, 0, 15_000), run("abc", POWERS, 5, status="failed")]).iloc[0]
    assert (cell["verdict"], cell["runs"], cell["published_runs"]) == ("agrees", 1, 100)


def test_an_illegible_sr_is_left_out_and_said_to_be(cells):
    problem = case("ecabc/f7", 10, 200_000, stop_at_target=True)
    cell = cells(problem, [run("ecabc", problem, 0, 36_000)]).iloc[0]
    assert cell["verdict"] == "agrees"
    assert "SR is illegible" in cell["note"]


@pytest.mark.parametrize(
    ("problem", "variant", "verdict"),
    [
        (case("sharma-pant/e1", 2, 5_000_000, optimum=169.8437029889), "qabc", "excluded"),
        (case("sharma-pant/e5", 3, 5_000_000, optimum=2964375.495), "qabc", "excluded"),
        (case("cec2006/g05", 4, 600_000, optimum=5126.49671401), "qabc", "excluded"),
        (case("meabc/f14", 10, 200_000), "abc", "excluded"),
        (case("cec2006/g06", 2, 600_000, optimum=-6961.81387558), "abc", "agrees"),  # printed as -6961.814
        (case("gao-liu/f14", 30, 150_000), "mabc-gao", "agrees"),  # printed as -1.21e-13
    ],
)
def test_only_an_impossible_figure_is_excluded(cells, problem, variant, verdict):
    cell = cells(problem, [run(variant, problem, problem["optimum"])]).iloc[0]
    assert (cell["verdict"], bool(cell["reason"])) == (verdict, verdict == "excluded")


@pytest.mark.parametrize(
    ("label", "cycle", "verdict"),
    [
        ("f1", 1200, "agrees"),
        ("f1", 2000, "differs"),
        ("f1", None, "differs"),
        ("f3", None, "agrees"),
        ("f3", 9, "differs"),
    ],
)
def test_cycles_to_target_are_a_cell_of_their_own(cells, label, cycle, verdict):
    problem = case(f"sharma-pant/{label}", 30, 10**15, cycles=5000)
    record = run("abc", problem, 0, cycle and 40 * cycle, success_cycle=cycle, stop="cycles", evals=200_000)
    found = cells(problem, [record]).set_index("measure")
    assert list(found.index) == ["mean", "target_cycles"]
    assert found.loc["target_cycles", "verdict"] == verdict
    assert not found["protocol"].any()


def marks(errors):
    return [{"evals": evals, "best": e, "error": e, "violation": 0} for evals, e in errors.items()]


def test_every_checkpoint_is_a_cell(cells):
    problem = case("cec2010/f1", 1000, 3_000_000, checkpoints=[120_000, 600_000])
    found = cells(problem, [run("mabc-fister", problem, 0, checkpoints=marks({120_000: 2e7, 600_000: 50}))])
    assert dict(zip(found["evals"], found["verdict"], strict=True)) == {
        120_000: "agrees",
        600_000: "differs",
        3_000_000: "agrees",
    }


def test_checkpoints_past_the_budget_are_not_judged(cells):
    problem = case("cec2010/f1", 1000, 120_000)
    found = cells(problem, [run("mabc-fister", problem, 2e7)])
    assert (list(found["evals"]), list(found["protocol"])) == ([120_000], [""])


def test_a_variant_that_plans_by_its_budget_is_not_judged_at_a_checkpoint(cells):
    problem = case("cec2017/f5", 10, 1_000_000, checkpoints=[100_000])
    (cell,) = cells(problem, [run("jso", problem, 1, checkpoints=marks({100_000: 9}))]).to_dict("records")
    assert cell["error"] == 1
    assert cell["protocol"] == "run to 1,000,000 evaluations, published at 100,000 evaluations"


@pytest.mark.parametrize(("acceptable", "warned"), [(1e-8, False), (1e-2, True)])
def test_stopping_before_the_competitions_error_is_said(cells, acceptable, warned):
    problem = case("cec2017/f1", 10, 100_000, stop_at_target=True, acceptable_error=acceptable)
    cell = cells(problem, [run("jso", problem, acceptable / 2, 30_000)]).iloc[0]
    assert ("stopped at the acceptable error" in cell["protocol"]) == warned


def test_each_variant_is_read_at_its_own_published_budget(cells):
    problem = SPHERE | {"budget": 400_000, "checkpoints": [150_000]}
    records = [run(name, problem, 0, checkpoints=marks({150_000: 1e-3})) for name in ("gabc", "mabc-gao")]
    found = cells(problem, records)
    assert set(found["paper"]) == {"gao-liu-gabc"}
    assert (list(found["evals"]), list(found["error"])) == ([400_000, 150_000], [0, 1e-3])


@pytest.mark.parametrize(
    ("changes", "fields", "protocol"),
    [
        ({"budget": 2000}, {}, "run to 2,000 evaluations, published at 150,000 evaluations"),
        ({"cycles": 50}, {"stop": "cycles", "evals": 7500}, "runs ended at 50 cycles"),
        ({}, {"stop": "patience", "evals": 7500}, "runs ended by `patience`"),
        ({"stop_at_target": True}, {"success_evals": 900}, "runs stopped at the acceptable error"),
    ],
)
def test_another_protocol_is_named(cells, changes, fields, protocol):
    problem = SPHERE | changes
    assert cells(problem, [run("abc", problem, 0, **fields)])["protocol"].item().startswith(protocol)


@pytest.mark.parametrize(
    ("names", "matched"),
    [
        ({"mine": "abc"}, {"mine": "abc"}),
        ({"ABC": "abc", "mine": "abc"}, {"ABC": "abc"}),
        ({"one": "abc", "two": "abc"}, {}),
        ({"gabc": "abc"}, {"gabc": "gabc"}),
    ],
)
def test_variants_match_by_label_or_by_an_unambiguous_name(cells, names, matched):
    found = cells(POWERS, [run(label, POWERS, 0, 15_000) for label in names], names=names)
    assert dict(zip(found["variant"], found["published_variant"], strict=True)) == matched


def test_the_stopping_rule_tells_two_studies_of_one_suite_apart(cells):
    problem = G01 | {"stop_at_target": True}
    cell = cells(problem, [run("abc", problem, -15, 33_000)]).iloc[0]
    assert (cell["paper"], cell["measure"], cell["verdict"]) == (
        "sharma-pant-success",
        "mean_evals",
        "agrees",
    )


def test_a_stated_paper_is_the_only_one_consulted(cells):
    assert cells(POWERS, [run("abc", POWERS, 0, 15_000)], paper="ecabc").empty


def test_each_suite_finds_its_own_paper(tmp_path):
    problems = [POWERS, SPHERE, case("rastrigin", 30, 1000)]
    found = verify(stored(tmp_path, problems, [run("abc", problem, 1) for problem in problems]))
    assert dict(zip(found["problem"], found["paper"], strict=True)) == {
        "meabc/f3": "meabc",
        "gao-liu/f1": "gao-liu",
    }


def test_nothing_but_failed_runs_gives_no_cells(cells):
    assert cells(POWERS, [run("abc", POWERS, 1, status="failed")]).empty


def test_a_target_that_the_paper_does_not_state_is_flagged(cells):
    mean, cycles = cells(HEATER, [run("abc", HEATER, 4.2142, 900, success_cycle=20)])["protocol"]
    assert (mean, "no target accuracy" in cycles) == ("", True)
