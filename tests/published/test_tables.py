"""The transcribed tables: complete, consistent with each other, and on the problems that abcx defines."""

from pathlib import Path

import numpy as np
import pytest

import abcx
from abcx import problems, published
from abcx.errors import InputError

ROWS = {
    "meabc": 24 * 8,
    "ecabc": 20 * 5,
    "gao-liu": 28 * 3 * 2,
    "gao-liu-p": 6 * 7,
    "gao-liu-gabc": 6 * 2 * 2,
    "fister": 20 * (3 + 3),
    "sharma-pant-unconstrained": 4 * 2 * 3,
    "sharma-pant-constrained": 6 * 4,
    "sharma-pant-success": 6 * 5,
    "sharma-pant-engineering": 5 * 3,
    "cec2017-de": 29 * 2 * 2,
}


@pytest.mark.parametrize("paper", published.PAPERS)
def test_every_cell_is_there_once_with_a_limit(paper):
    table = published.table(paper)
    assert len(table.drop_duplicates(["problem", "dim", "variant", "evals"])) == len(table) == ROWS[paper]
    assert table[["evals", "cycles"]].notna().any(axis=1).all()
    text = (Path(published.__file__).parent / f"{paper}.csv").read_text(encoding="utf-8")
    assert ("third party" if paper == "cec2017-de" else "Model-transcribed") in text


@pytest.mark.parametrize("paper", published.PAPERS)
def test_problems_and_dimensions_are_those_of_the_suites(paper):
    for name, dims in published.table(paper).groupby("problem")["dim"]:
        own = {spec.dim for spec in problems.resolve({"name": name}, Path())}
        assert own & set(dims), name
        assert len(problems.resolve({"name": name, "dim": sorted(set(dims))}, Path())) == dims.nunique()


@pytest.mark.parametrize(
    ("study", "variant", "shared"), [("gao-liu-p", "p-0.7", 6), ("gao-liu-gabc", "mabc-gao", 6)]
)
def test_gao_and_liu_repeat_their_main_figures_in_the_small_studies(study, variant, shared):
    main = published.table("gao-liu").query("variant == 'mabc-gao'")
    small = published.table(study).query("variant == @variant")
    both = small.merge(main, on=["problem", "dim", "evals"])
    assert len(both) == shared
    assert (both[["mean_x", "sd_x"]].to_numpy() == both[["mean_y", "sd_y"]].to_numpy()).all()


def test_success_performance_follows_from_the_other_columns():
    table = published.table("sharma-pant-success").query("sr > 0")
    np.testing.assert_allclose(
        table["success_performance"], 100 * table["mean_evals"] / table["sr"], rtol=1e-6
    )


@pytest.mark.parametrize(
    ("paper", "problem", "variant", "resolution"),
    [
        ("gao-liu", "gao-liu/f1", "abc", 1e-12),
        ("gao-liu", "gao-liu/f7", "abc", 0),
        ("gao-liu", "gao-liu/f22", "mabc-gao", 1e-4),
        ("sharma-pant-engineering", "sharma-pant/e5", "abc", 100),
        ("sharma-pant-constrained", "cec2006/g01", "abc", 1e-3),
    ],
)
def test_resolution_is_the_last_printed_digit(paper, problem, variant, resolution):
    row = published.table(paper).query("problem == @problem and variant == @variant").iloc[0]
    assert row["resolution"] == pytest.approx(resolution, abs=0)


@pytest.mark.parametrize("name", published.UNREACHABLE)
def test_random_sampling_beats_every_published_row_that_is_excluded(name):
    rows, problem = published.table("meabc").query("problem == @name"), abcx.problem(name)
    points = np.random.default_rng(1).uniform(
        problem.lower, problem.upper, (rows["evals"].max(), problem.dim)
    )
    assert min(map(problem._instance().value, points)) - problem.optimum < rows["me"].min()


@pytest.mark.slow
@pytest.mark.parametrize(("name", "printed"), published.ROUNDED_OPTIMA.items())
@pytest.mark.parametrize("variant", ["gabc", "mabc-akay"])
def test_failing_runs_that_pass_a_rounded_optimum_gives_the_published_rate(name, printed, variant):
    problem, in_band = abcx.problem(name), 0
    for seed in range(100):
        cycles = []
        result = abcx.minimize(problem, variant=variant, budget=5000, seed=seed, callback=cycles.append)
        assert result.fun - problem.optimum <= problem.acceptable_error
        in_band += any(abs(so_far.fun - printed) <= problem.acceptable_error for so_far in cycles)
    row = published.table("ecabc").query("problem == @name and variant == @variant")
    assert in_band < 100
    assert in_band == pytest.approx(row["sr"].item(), abs=15)


def test_an_unknown_paper_gets_the_nearest_name():
    with pytest.raises(InputError, match="Did you mean 'fister'"):
        published.table("fistre")
