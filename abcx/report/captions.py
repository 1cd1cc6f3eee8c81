"""What the problems of a table or figure share. Its caption says that once, and its labels leave it out."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping

from abcx.report.words import listed

Case = tuple[str, int]

SUITE_TITLES = {
    "cec2006": "CEC 2006",
    "cec2010": "CEC 2010",
    "cec2017": "CEC 2017",
    "cec2022": "CEC 2022",
    "bbob": "BBOB",
    "meabc": "problems of Bansal et al. 2013",
    "ecabc": "problems of Jadon et al. 2016",
    "gao-liu": "problems of Gao and Liu 2012",
    "sharma-pant": "problems of Sharma and Pant 2014",
}


class Scope:
    """Some problems at their dimensions. `stored` gives the label that each had before any renaming.

    `suite` and `dim` are those of all the cases, or None. In a `grid`, every problem has every dimension.
    """

    def __init__(self, cases: Iterable[Case], stored: Mapping[str, str]) -> None:
        cases = list(dict.fromkeys(cases))
        self._times = Counter(problem for problem, _ in cases)
        self.dims = list(dict.fromkeys(dim for _, dim in cases))
        self.dim = self.dims[0] if len(self.dims) == 1 else None
        self.grid = len(cases) == len(self._times) * len(self.dims)
        suites = {stored.get(problem, problem).rpartition("/")[0] for problem in self._times}
        self.suite = suites.pop() if len(suites) == 1 and suites <= SUITE_TITLES.keys() else None

    def name(self, problem: str) -> str:
        """A problem's label without the shared suite: F1 for cec2017/f1, as the competitions write it."""
        if not self.suite or not problem.startswith(f"{self.suite}/"):
            return problem
        short = problem.removeprefix(f"{self.suite}/")
        if self.suite.startswith("cec") and re.fullmatch(r"f\d+", short):
            short = short.upper()
        return problem if short in self._times else short  # a renamed problem may have taken that name

    def case_name(self, problem: str, dim: int) -> str:
        """Its `name`, with the dimension if it has several here."""
        return f"{self.name(problem)} (D = {dim})" if self._times[problem] > 1 else self.name(problem)

    def caption(self, title: str, *more: str) -> str:
        """`title`, then what is shared in brackets. It starts with a word of ours, never with a label."""
        facts = []
        if self.suite and SUITE_TITLES[self.suite] not in title:
            facts.append(SUITE_TITLES[self.suite])
        if self.dims and self.grid:
            facts.append(f"D = {listed(list(map(str, self.dims)))}")
        facts += more
        title = title[0].upper() + title[1:]
        return f"{title} ({', '.join(facts)})" if facts else title
