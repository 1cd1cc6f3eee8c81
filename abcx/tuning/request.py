"""A config and the options of `abcx tune` -> a checked Tuning. Nothing is written and nothing runs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from abcx import usercode
from abcx.config import limits, sweep
from abcx.config.loading import ConfigSource, LoadedConfig, load_config
from abcx.config.nodes import from_python
from abcx.config.plan import Plan
from abcx.errors import InputError
from abcx.report.words import count
from abcx.tuning.score import CaseRun
from abcx.tuning.space import Space

_FEWEST_PAIRS = 6  # fewer can never give p < 0.05
# In passes: a pass is one variant's runs on all the problems.
_DEFAULT_PASSES, _WANTED_PASSES, _FEWEST_PASSES = 40, 20, 4


@dataclass(frozen=True)
class Tuning:
    """`plan` is the starting variant's held-back runs. `code` is users' files as they were at first."""

    plan: Plan
    space: Space
    max_runs: int
    loaded: LoadedConfig
    code: dict[str, usercode.Snapshot]

    @property
    def held_back_runs(self) -> list[CaseRun]:
        return [(case, run) for case in range(len(self.plan.cases)) for run in range(1, self.plan.runs + 1)]

    @property
    def search_runs(self) -> range:
        """The search's runs come after all that the config has, so that it sees none of their seeds."""
        first = max(self.plan.runs, self.loaded.plan.runs) + 1
        return range(first, first + self.plan.runs)

    @property
    def search_plan(self) -> Plan:
        return replace(self.plan, runs=self.search_runs[-1])

    @property
    def search_limit(self) -> int:
        return self.max_runs - 2 * self.plan.total_runs

    def outline(self) -> str:
        plan = self.plan
        return (
            f"Tuning {plan.entrants[0].label} on {count(len(plan.cases), 'problem')}, with up to "
            f"{count(plan.runs, 'run')} of a candidate on each. At most {self.max_runs:,} runs, "
            f"of which {2 * plan.total_runs:,} are held back for the test."
        )


def load_tuning(
    config: ConfigSource, params: Sequence[str], max_runs: object = None, **options: Any
) -> Tuning:
    """The options are those of `load_config`."""
    if not params:
        raise InputError("say what to tune, as in --param limit=10:1000 --param move=basic,gbest.")
    loaded = load_config(config, **options)
    varied = list(sweep.varied(params, loaded.entries, "tuned"))
    entry, whole = varied[0][0], loaded.plan
    for other, _, option in varied:
        if other is not entry:
            raise option.error(
                f"this is for {other.label}, and {varied[0][2].where} is for {entry.label}. "
                "Tune one variant at a time. A bare name is the first variant's."
            )
    start = whole.entrants[loaded.entries.index(entry)]
    space = Space(entry, {key: option for _, key, option in varied})
    runs, most = _sizes(len(whole.cases), whole.runs, max_runs)
    prefix = "" if entry.label == loaded.first_label else f"{entry.label}."
    plan = replace(
        whole,
        name=f"{whole.name}-tune-{prefix}{'+'.join(space.axes)}",
        entrants=(start,),
        runs=runs,
        paper=None,
        tables=(),
        listed=(start.label,),
    )
    sources = [[case.problem.definition for case in plan.cases], [s.code for s in (start.spec, *space.specs)]]
    return Tuning(plan, space, most, loaded, usercode.fingerprinted(sources, plan.base))


def _sizes(cases: int, runs: int, max_runs: object) -> tuple[int, int]:
    """A candidate's runs on each problem, and the most runs in all."""
    fewest = math.ceil(_FEWEST_PAIRS / cases)
    if max_runs is None:
        most = min(_DEFAULT_PASSES * cases * max(runs, fewest), limits.PLANNED_RUNS)
    else:
        option = from_python(max_runs, f"--max-runs {max_runs}", "max-runs")
        most = option.whole(1, limits.PLANNED_RUNS)
        if most < (needed := _FEWEST_PASSES * cases * fewest):
            raise option.error(
                f"it takes {needed:,} runs to try one candidate on {count(cases, 'problem')} and to test it. "
                f"Allow at least that, and {_WANTED_PASSES * cases * fewest:,} for a useful search."
            )
    return max(min(runs, most // (_WANTED_PASSES * cases)), fewest), most
