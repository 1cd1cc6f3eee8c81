"""Significance tests and intervals. SciPy is slow to load: import this when needed.

`scipy.stats` would add a fifth to the time of an HTML report, so the tests that every report has are formulas
on `scipy.special`. The test suite holds each against `scipy.stats`.
"""

from itertools import combinations

import numpy as np
import pandas as pd
from scipy import special

from abcx.analysis import exact, permutation
from abcx.analysis.comparison import advantages, against, differences, mean_gaps, ranks, rounding, signs
from abcx.analysis.measures import CASE, CELL, outcomes, standing

ALPHA = 0.05
_FEW_RUNS = 19
_FEW_PROBLEMS = 15
_NEAR_ALPHA = 0.01
_MOST_EXACT_IN_SCIPY = 50  # differences in its signed-rank test


def _settled(p: float) -> float:
    """Without the rounding error of its sums, which could put a p of exactly 1/20 under `ALPHA`."""
    return float(f"{p:.10g}")


def holm(p: pd.Series) -> pd.Series:
    """Holm's step-down adjustment of one family of p-values."""
    ordered = p.sort_values()
    return (ordered * np.arange(len(p), 0, -1)).cummax().clip(upper=1).map(_settled).reindex(p.index)


def rank_sum(runs: pd.DataFrame, subject: str) -> pd.DataFrame:
    """The two-sided rank-sum test of the subject against each rival `variant` on each problem.

    `a12` is the chance that a run of the subject stands above one of the rival, ties counting half. Holm's
    family is one rival's problems, which are what a total of wins counts over.
    """
    order, spent = standing(runs).to_numpy(), runs["spent"].to_numpy()
    racing = (runs["raced"] & runs["success"]).to_numpy()
    members = runs.groupby(CELL, sort=False).indices
    rows = []
    for (problem, dim, variant), theirs in members.items():
        own = members.get((problem, dim, subject))
        if variant != subject and own is not None:
            both = np.append(theirs, own)
            # If a success has no count of evaluations, none can be said to be faster than another.
            places = np.where(racing[both] & np.isnan(spent[both][racing[both]]).any(), 0, order[both])
            other, mine = np.split(places, [len(theirs)])
            a12 = exact.pairs_won(mine, other) / (len(own) * len(theirs))
            rows.append((problem, dim, variant, a12, _settled(exact.rank_sum(mine, other))))
    tests = pd.DataFrame(rows, columns=[*CELL, "a12", "p"]).astype({"a12": float, "p": float})
    tests["p_holm"] = tests.groupby("variant")["p"].transform(holm)
    return tests.assign(sign=signs((tests["a12"] - 0.5) * (tests["p_holm"] < ALPHA)))


def t_test(cells: pd.DataFrame, runs: pd.DataFrame, subject: str) -> pd.DataFrame:
    """Welch's two-sided test of the subject's mean against each rival's; `t` > 0 favours the subject.

    A pair has no row if either has one run or an unknown number, an infeasible or infinite result, or a
    raced success. `t` is NaN for two equal constants. A quoted mean is moved toward its rival's as far as its
    rounding allows.

    The test assumes normal results. So where both sides' `runs` are few or tie, a significant p is at least
    that of the permutation test; and with a constant sample, at least that of two that do not overlap. A pair
    is `overruled` if that costs it its significance.
    """
    from scipy import stats

    stopped = cells["raced"].astype(bool) & (cells["sr"] > 0)
    usable = cells["sd"].notna() & (cells["runs"] > 1) & (cells["infeasible"] == 0) & ~stopped
    own, rivals = against(cells[usable], subject)
    gap = mean_gaps(own, rivals)
    gap = np.sign(gap) * np.maximum(np.abs(gap) - rounding(own) - rounding(rivals), 0)
    own_sd, rival_sd = own["sd"].to_numpy(float), rivals["sd"].to_numpy(float)
    scale = np.max([np.abs(gap), own_sd, rival_sd], axis=0)
    with np.errstate(divide="ignore", invalid="ignore"):
        theirs = (gap / scale, rival_sd / scale, rivals["runs"].to_numpy(float))
        ours = (np.zeros_like(gap), own_sd / scale, own["runs"].to_numpy(float))
        t, p = stats.ttest_ind_from_stats(*theirs, *ours, equal_var=False)
    least = 2 / special.comb(ours[2] + theirs[2], ours[2])
    welch = np.where(scale > 0, p, 1.0)
    p = np.where((own_sd == 0) | (rival_sd == 0), np.maximum(welch, least), welch)
    outcome, members = outcomes(runs)[0], runs.groupby(CELL, sort=False).indices
    for row, (problem, dim, variant) in enumerate(rivals[CELL].itertuples(index=False)):
        pair = [outcome[members.get((problem, dim, side), [])] for side in (subject, variant)]
        if p[row] < ALPHA and all(map(len, pair)) and _few_or_tied(*pair):
            p[row] = max(p[row], permutation.mean_gap(*pair))
    p = np.array(list(map(_settled, p)))
    overruled = (welch < ALPHA) & (p >= ALPHA)
    return rivals[CELL].assign(t=t, p=p, sign=signs(np.sign(gap) * (p < ALPHA)), overruled=overruled)


def _few_or_tied(own: np.ndarray, other: np.ndarray) -> bool:
    """To a mean, results tie if they differ by a millionth of the range, as 1e-16 and 2e-16 do beside 1."""
    steps = np.diff(np.sort(np.append(own, other)))
    return min(len(own), len(other)) <= _FEW_RUNS or steps.min() <= 1e-6 * steps.sum()


def success_interval(cells: pd.DataFrame) -> pd.DataFrame:
    """The cells with Wilson's 95% interval on SR, in percent, as `sr_low` and `sr_high`."""
    cells = cells[cells["sr"].notna()]
    share, spread = cells["sr"] / 100, special.ndtri(1 - ALPHA / 2) ** 2 / cells["runs"]
    reach = np.sqrt(spread * share * (1 - share) + spread**2 / 4)
    low, high = (100 * (share + spread / 2 + side * reach) / (1 + spread) for side in (-1, 1))
    return cells.assign(sr_low=low.where(share > 0, 0.0), sr_high=high.where(share < 1, 100.0))


def friedman(cells: pd.DataFrame) -> pd.Series:
    """Friedman's `statistic` and `p` over the shared `problems`.

    The test takes three variants and two problems; with fewer, its figures are NaN. p is `exact` if it can
    be counted. Otherwise it is `rough` if little tells the variants apart, or if it is near `ALPHA`.
    """
    table = ranks(cells).pivot(index=CASE, columns="variant", values="rank").to_numpy()
    problems, variants = table.shape
    statistic = p = np.nan
    telling, counted = table[np.ptp(table, axis=1) > 0], None
    if variants >= 3 and problems >= 2:
        centred = table - (variants + 1) / 2
        statistic = (variants - 1) * (centred.sum(axis=0) ** 2).sum() / ((centred**2).sum() or 1)
        p = special.chdtrc(variants - 1, statistic)
        counted = exact.friedman(telling) if len(telling) else 1.0
    test = {"problems": problems, "statistic": statistic, "p": _settled(p if counted is None else counted)}
    # A problem counts by the share of its variants that are outside its largest tie.
    apart = sum(variants - np.unique(row, return_counts=True)[1].max() for row in telling)
    poor = apart <= _FEW_PROBLEMS * (variants - 1) or abs(p - ALPHA) < _NEAR_ALPHA
    method = {"exact": counted is not None, "rough": poor and counted is None}
    return pd.Series(test | method, dtype=float)


def critical_difference(variants: int, problems: int) -> float:
    """The least significant gap between two mean ranks by Nemenyi's test (Demsar 2006, section 3.2.2)."""
    from scipy import stats

    q = stats.studentized_range.ppf(1 - ALPHA, variants, np.inf) / np.sqrt(2)
    return q * np.sqrt(variants * (variants + 1) / (6 * problems))


def signed_rank(cells: pd.DataFrame, subject: str) -> pd.DataFrame:
    """Wilcoxon's two-sided test on the differences of the means, of the subject against each rival `variant`.

    This is the test as the field reports it. `wins`, `ties` and `losses` are the subject's, over the
    `problems` that both have. Ties are dropped; `r_plus` sums the ranks of the wins, and `r_minus` of the
    losses. Holm's family is the rivals. `sign` is + where the subject is significantly better. A p that is
    not `exact` is from the normal approximation.
    """
    rows = []
    for rival, column in differences(cells, subject).groupby("variant", sort=False)["gap"]:
        gaps = column.to_numpy()
        p, is_exact = _field_p(gaps)
        rows.append((rival, len(gaps), *_record(gaps), *_rank_sums(gaps), _settled(p), is_exact))
    columns = ["variant", "problems", "wins", "ties", "losses", "r_plus", "r_minus", "p", "exact"]
    tests = pd.DataFrame(rows, columns=columns).astype({"r_plus": float, "r_minus": float, "p": float})
    tests["p_holm"] = holm(tests["p"])
    return tests.assign(sign=signs((tests["r_plus"] - tests["r_minus"]) * (tests["p_holm"] < ALPHA)))


def _field_p(gaps: np.ndarray) -> tuple[float, bool]:
    """SciPy's p, which a reviewer would recompute, and whether it is exact. With ties, p is counted here."""
    from scipy import stats

    if gaps.all() and np.isfinite(gaps).all() and len(np.unique(np.abs(gaps))) == len(gaps):
        return stats.wilcoxon(gaps).pvalue, len(gaps) <= _MOST_EXACT_IN_SCIPY
    untied = gaps[gaps != 0]
    return exact.signed_rank(untied), len(untied) <= exact.MOST_SIGNED_RANKS


def relative_signed_rank(cells: pd.DataFrame) -> pd.DataFrame:
    """Wilcoxon's two-sided test on the relative gaps of `advantages`, where no problem's scale dominates.

    There is a row for every `variant` against every `rival`, both ways round. `lead` is R+ less R-.
    Holm's family is all pairs. `sign` is + where the variant is significantly better.
    """
    gaps = dict(iter(advantages(cells).groupby(["variant", "rival"])["advantage"]))
    rows = []
    for pair in combinations(cells["variant"].unique(), 2):
        gap = gaps[pair].to_numpy()
        r_plus, r_minus = _rank_sums(gap)
        rows.append((*pair, *_record(gap), r_plus - r_minus, exact.signed_rank(gap[gap != 0])))
    tests = pd.DataFrame(rows, columns=["variant", "rival", "wins", "ties", "losses", "lead", "p"])
    tests["p_holm"] = holm(tests["p"])
    swapped = {"variant": "rival", "rival": "variant", "wins": "losses", "losses": "wins"}
    tests = pd.concat([tests, tests.rename(columns=swapped).assign(lead=-tests["lead"])], ignore_index=True)
    return tests.assign(sign=signs(tests["lead"] * (tests["p_holm"] < ALPHA)))


def problems_needed(pairs: int) -> int:
    """The fewest problems on which a signed-rank test can separate one of so many pairs.

    A clean sweep of n problems has p = 2 / 2^n, which Holm's correction multiplies by the number of pairs.
    """
    return int(np.log2(2 * pairs / ALPHA)) + 1


def _record(gaps: np.ndarray) -> tuple[int, int, int]:
    """Wins, ties and losses."""
    return (gaps > 0).sum(), (gaps == 0).sum(), (gaps < 0).sum()


def _rank_sums(gaps: np.ndarray) -> tuple[float, float]:
    """R+ and R-. Gaps of 0 get no rank."""
    gaps = gaps[gaps != 0]
    places = exact.doubled_ranks(np.abs(gaps)) / 2
    return places[gaps > 0].sum(), places[gaps < 0].sum()


def cliques(order: list[str], tests: pd.DataFrame) -> list[tuple[int, int]]:
    """The longest stretches of `order`, as (first, last), in which the `tests` separate no pair."""
    apart = set(tests.loc[tests["sign"] != "=", ["variant", "rival"]].itertuples(index=False, name=None))
    stretches: list[tuple[int, int]] = []
    for first in range(len(order)):
        last = first
        while last + 1 < len(order) and not any(
            (a, order[last + 1]) in apart for a in order[first : last + 1]
        ):
            last += 1
        if last > first and (not stretches or last > stretches[-1][1]):
            stretches.append((first, last))
    return stretches
