"""Equal means tie, whatever the runs behind them; and the signed-rank test is the field's."""

import itertools

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from abcx.analysis import comparison, measures, significance
from tests.analysis.made_up import PROBLEM, cells, prepared, run


def on_problems(**means):
    return cells({v: [run(e, problem=f"p{i}") for i, e in enumerate(row)] for v, row in means.items()})


def quoted(floor=None, **figures):
    row = {"problem": "p", "dim": 2, "variant": "quoted", "of": "error", "runs": 51} | figures
    return measures.from_summaries([row], measures.protocol([PROBLEM | {"floor": floor}]))


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ([0, 0, 6], [0, 1, 5]),
        ([0.1, 0.2], [0, 0.3]),
        ([0.1] * 3, [0.1] * 51),
        ([1e-170, 5e-170], [3e-170] * 2),
        ([1.5e308, 1.7e308], [1.6e308] * 2),
        ([np.inf, 1], [np.inf, 2]),
    ],
)
def test_equal_means_tie(a, b):
    runs = prepared({"a": list(map(run, a)), "b": list(map(run, b))})
    found = measures.summarise(runs)
    assert list(comparison.ranks(found)["rank"]) == [1.5, 1.5]
    assert list(comparison.papers_rule(found, "a")["sign"]) == ["="]
    assert list(comparison.points(found)["points"]) == [21.5, 21.5]
    assert list(significance.signed_rank(found, "a")["ties"]) == [1]
    assert list(significance.relative_signed_rank(found)["ties"]) == [1, 1]


def test_any_two_splits_of_one_sum_tie_and_the_least_step_does_not():
    rng = np.random.default_rng(1)
    ends = {"a": [], "b": [], "worse": []}
    for number in range(60):
        total, unit = rng.integers(1, 10**6), f"e{rng.integers(-12, 6)}"
        for variant, extra in (("a", 0), ("b", 0), ("worse", 1)):
            parts = rng.multinomial(total + extra, rng.dirichlet(np.ones(7)))
            ends[variant] += [run(float(f"{part}{unit}"), problem=f"p{number}") for part in parts]
    assert comparison.mean_ranks(cells(ends)).to_dict() == {"a": 1.5, "b": 1.5, "worse": 3}


def test_the_order_of_runs_changes_no_bit_of_a_cell():
    rng = np.random.default_rng(2)
    ends = [run(error, violation=violation) for error, violation in rng.lognormal(0, 5, (25, 2))]
    ends += map(run, rng.lognormal(0, 5, 26))
    found = cells({f"v{n}": list(rng.permutation(ends)) for n in range(20)})
    assert len(found.drop(columns="variant").drop_duplicates()) == 1


@pytest.mark.parametrize(("ours", "rank"), [(1.2249, 1), (1.2251, 1.5), (1.235, 1.5), (1.2351, 2)])
def test_a_mean_ties_with_a_quoted_one_that_it_would_be_printed_as(ours, rank):
    found = pd.concat([cells({"ours": [run(ours)]}), quoted(mean=1.23, rounding=0.005)], ignore_index=True)
    assert comparison.mean_ranks(found)["ours"] == rank


def test_quoted_means_one_digit_apart_do_not_tie():
    found = pd.concat([quoted(variant=v, mean=m, rounding=0.005) for v, m in (("a", 1.23), ("b", 1.24))])
    assert comparison.mean_ranks(found.reset_index()).to_dict() == {"a": 1, "b": 2}


@pytest.mark.parametrize(
    ("figures", "floored"),
    [
        ({"sd": 3.8e-8, "worst": 2.1e-7}, False),
        ({"sd": 3.8e-8}, False),
        ({"sd": 6e-9}, False),
        ({"worst": 2e-8}, False),
        ({"sd": 2e-9}, True),
        ({"sd": 2e-9, "worst": 1e-8}, True),
        ({}, True),
    ],
)
def test_the_floor_leaves_a_summary_that_shows_runs_above_it(figures, floored):
    (cell,) = quoted(1e-8, mean=7e-9, **figures).itertuples()
    expected = (0, 0) if floored else (7e-9, figures.get("sd", np.nan))
    assert (cell.mean, cell.sd) == pytest.approx(expected, abs=0, nan_ok=True)


def test_the_summary_of_runs_under_the_floor_is_always_floored():
    rng = np.random.default_rng(3)
    for size in (2, 3, 5, 30, 51) * 4:
        errors = 1e-8 * rng.beta(0.2, 0.2, size)
        assert quoted(1e-8, mean=errors.mean(), sd=0.999 * errors.std(ddof=1), runs=size)["mean"][0] == 0


@pytest.mark.parametrize("problems", [1, 7, 29, 58, 116])
def test_signed_rank_is_scipys_on_the_means(problems):
    rng = np.random.default_rng(problems)
    a, b = rng.lognormal(0, 1, (2, problems)) * 10.0 ** rng.integers(-6, 6, problems)
    (test,) = significance.signed_rank(on_problems(a=a, b=b), "a").itertuples()
    assert test.p == pytest.approx(stats.wilcoxon(a, b).pvalue)
    assert test.p == pytest.approx(stats.wilcoxon(a, b, method="exact" if test.exact else "approx").pvalue)
    assert test.r_plus == stats.wilcoxon(b, a, alternative="greater").statistic
    assert test.r_plus + test.r_minus == problems * (problems + 1) / 2
    assert (test.problems, test.wins, test.losses) == (problems, (a < b).sum(), (a > b).sum())


def test_signed_rank_is_exact_where_means_or_gaps_tie():
    gaps = np.array([0, 0, 0, 1, 1, 1, 1, -1, 2, 2, -2, 3, 3, 4, 5.0])
    (test,) = significance.signed_rank(on_problems(a=[9.0] * 15, b=9 + gaps), "a").itertuples()
    ranks = stats.rankdata(np.abs(gaps[3:]))
    sums = np.array(list(itertools.product((0, 1), repeat=12))) @ ranks
    assert (test.ties, test.r_plus, test.r_minus) == (3, 68, 10)
    assert test.p == pytest.approx(2 * np.mean(sums <= 10))


def test_signed_rank_corrects_over_the_rivals_and_puts_feasibility_first():
    found = on_problems(a=np.arange(1.0, 7), b=np.arange(2.0, 14, 2), same=np.arange(1.0, 7))
    tests = significance.signed_rank(found, "a")
    assert (list(tests["p"]), list(tests["p_holm"]), list(tests["sign"])) == (
        [1 / 32, 1],
        [1 / 16, 1],
        ["="] * 2,
    )
    assert list(significance.signed_rank(found[found["variant"] != "same"], "b")["sign"]) == ["-"]
    lucky = [run(1.0), run(1.0, violation=2.0), run(1.0, problem="q")]
    (test,) = significance.signed_rank(
        cells({"a": [run(2.0), run(2.0), run(900.0, problem="q")], "b": lucky}), "a"
    ).itertuples()
    assert (test.r_plus, test.r_minus) == (2, 1)
