"""What `minimize` and `search` share: their keywords, read and checked, and the run that these ask for."""

import os
import re
from collections.abc import Callable, Collection, Mapping
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import OptimizeResult

from abcx import problems, scalars, solver
from abcx.calling.call import Caller
from abcx.calling.journal.edits import Description
from abcx.calling.journal.file import Journal
from abcx.calling.stand_in import CallOptions
from abcx.engine.run import NEVER, NoNumberError
from abcx.errors import InputError, unknown
from abcx.optimize import results

DEFAULT_VARIANT = "meabc"
_EVALS_PER_DIMENSION = 10_000
_READERS: dict[str, Callable[[object, str], Any]] = {
    "max_time": scalars.seconds,
    "patience": scalars.positive,
    "tol": scalars.not_negative,
    **dict.fromkeys(("skip_repeats", "noisy", "disp", "vectorized"), scalars.flag),
}


def read_variant(
    name: object,
    parameters: Mapping[str, object],
    options: Mapping[str, Any],
    keywords: Collection[str],
    not_keywords: Mapping[str, str],
) -> tuple[solver.VariantSpec, dict[str, Any]]:
    """The variant, and the call's own options: those that are given, and that no part of the variant takes.

    Users' parts may have had parameters of these names before the options existed, so a part comes first.
    `keywords` and `not_keywords` serve the message for an unknown name.
    """
    given = {key: value for key, value in options.items() if value is not None}
    spec = solver.resolve(name, shared={**parameters, **given})
    for key in parameters:
        if key.lower() in spec.settings:
            continue
        if key in not_keywords:
            raise InputError(f"{key} {not_keywords[key]}", key)
        raise unknown(f"parameter of {spec.name}", key, [*spec.settings, *keywords], key)
    own = {key: value for key, value in given.items() if key not in spec.settings}
    if own.get("journal") is False:  # as in a config
        del own["journal"]
    return spec, {key: _READERS[key](value, key) if key in _READERS else value for key, value in own.items()}


def read_seed(seed: Any, parameters: dict[str, object]) -> Any:
    """`rng` is SciPy's newer name for it, and is taken out of the parameters."""
    if "rng" not in parameters:
        return seed
    if seed is not None:
        raise InputError("seed and rng are two names for one thing. Give only one.")
    return parameters.pop("rng")


def seed_sequence(seed: Any) -> np.random.SeedSequence:
    if isinstance(seed, np.random.SeedSequence):
        return seed
    if isinstance(seed, np.random.Generator):
        return np.random.SeedSequence(seed.integers(2**63, size=4))
    if seed is not None and scalars.whole(seed, "seed") < 0:
        raise InputError(f"seed is {seed}. Give 0 or more.", "seed")
    return np.random.SeedSequence(None if seed is None else scalars.whole(seed, "seed"))


class Request:
    """`own` is from `read_variant`. `code` has the user's objects by keyword: in a search, all but `fun`."""

    def __init__(
        self,
        problem: problems.Problem,
        spec: solver.VariantSpec,
        own: Mapping[str, Any],
        code: Mapping[str, object],
        *,
        budget: float | None,
        cycles: int | None,
        seed: Any,
        x0: Any,
        target: float | None,
    ) -> None:
        if target is not None:
            problem = replace(problem, optimum=scalars.real(target, "target"), acceptable_error=0.0)
        if budget is None:
            budget = _EVALS_PER_DIMENSION * problem.dim if cycles is None else NEVER
        self.problem, self.budget = problem, scalars.positive(budget, "budget")
        self._spec, self._own, self._code = spec, own, code
        self._cycles = None if cycles is None else scalars.positive(cycles, "cycles")
        self._has_target, self._has_seed = target is not None, seed is not None
        if own.get("noisy") and own.get("skip_repeats"):
            raise InputError(
                "noisy measures points again, which skip_repeats prevents. Give only one.", "noisy"
            )
        solver.check(spec, problem, self.budget)
        self._given, self._seed = solver.Given.read(x0, own.get("init"), problem), seed_sequence(seed)
        self.journal_path = _journal_path(own["journal"]) if "journal" in own else None

    def run(
        self, watcher: results.Watcher, new_caller: Callable[[np.random.SeedSequence], Caller | None]
    ) -> OptimizeResult:
        own, seed, journal = self._own, self._seed, None
        with ExitStack() as exits:
            if self.journal_path:
                journal = exits.enter_context(self._journal(self.journal_path))
                stored_seed = journal.stored_run.get("seed")
                if not self._has_seed and isinstance(stored_seed, dict):  # a config's is a number
                    seed = np.random.SeedSequence(**stored_seed)
                journal.run["seed"] = {"entropy": seed.entropy, "spawn_key": seed.spawn_key}
            if caller := new_caller(seed):
                exits.enter_context(closing(caller))
            options = CallOptions(
                max_time=own.get("max_time"),
                skip_repeats=own.get("skip_repeats", False),
                journal=journal,
                caller=caller,
                parallel=caller is not None,
                noisy=own.get("noisy", False),
            )
            if options.max_time:
                solver.prepare(self._spec, self.problem, given=self._given)  # compiling is not the run's time
            try:
                record = solver.solve(
                    self._spec,
                    self.problem,
                    seed=seed,
                    budget=self.budget,
                    cycles=self._cycles,
                    stop_at_target=self._has_target,
                    patience=own.get("patience"),
                    tol=own.get("tol"),
                    given=self._given,
                    options=options,
                    after_cycle=watcher.after_cycle if watcher.has_callback else None,
                    on_pause=watcher.pause,
                    outputs=watcher.outputs,
                )
                return results.of_record(record, watcher.colony, self._has_target, options.noisy)
            except NoNumberError as error:
                return results.of_no_number(error, self.problem.dim, options.noisy)
            except KeyboardInterrupt as interrupt:
                watcher.attach_result(interrupt)
                raise
            finally:
                watcher.colony = None  # the colony refers to the watcher

    def _journal(self, path: Path) -> Journal:
        problem, own = self.problem, self._own
        named = {"variant": self._spec.name, **self._spec.settings}
        # A part that came as an object has its id in its name.
        run: dict[str, Any] = {key: re.sub(r" at \d+", "", str(value)) for key, value in named.items()}
        run |= {
            "bounds": [problem.lower, problem.upper],
            "steps": problem.steps,
            "maximize": problem.maximize,
            "budget": self.budget,
            "cycles": self._cycles,
            "x0": self._given.x0,
            "init": self._given.init,
            "skip_repeats": own.get("skip_repeats", False),
        }
        if own.get("noisy"):  # what ends the search then decides the points that follow it
            run |= {"noisy": True, **{key: own.get(key) for key in ("max_time", "patience", "tol")}}
        describe = Description.of_live_code if "fun" in self._code else Description.of_constraints
        return Journal(path, run, partial(describe, self._code), maximize=problem.maximize)


def _journal_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike) or not os.fspath(path):
        raise InputError(f"journal takes the path of a file, such as 'run.jsonl', not {path!r}.", "journal")
    return Path(path).expanduser().absolute()
