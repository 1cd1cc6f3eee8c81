"""A run's journal and its private folder, both inside the results folder."""

import hashlib
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import chdir, contextmanager, suppress
from pathlib import Path

from abcx import usercode
from abcx.calling.journal.edits import Description
from abcx.calling.journal.file import Journal
from abcx.config.run_options import DECIDING_KEYS
from abcx.errors import InputError
from abcx.problems.formulas.constraints import EQUALITY_TOLERANCE
from abcx.runner.batches import Cell
from abcx.store.writer import JOURNALS, WORK
from abcx.usercode.generators import Generators

_LONGEST_NAME = 40


def journal_of(cell: Cell, run: int, generators: Generators | None) -> Journal:
    if not cell.folder.is_dir():
        raise InputError(
            f"a journal is kept in {cell.folder}, which this worker cannot see. "
            "Give --out a folder that the cluster's machines share."
        )
    spec, case = cell.entrant.spec, cell.case
    definition = case.problem.definition
    settings = {"variant": spec.name, **spec.settings, "the code of its parts": spec.code, "seed": cell.seed}
    settings |= {"budget": case.budget, "cycles": case.cycles, "maximize": case.problem.maximize}
    settings |= {key: definition.get(key) for key in ("bounds", "steps", "x0", "init", "skip_repeats")}
    apart = ("bounds", "steps", *DECIDING_KEYS)
    objective = {key: repr(value) for key, value in definition.items() if key not in apart}
    objective.setdefault("args", "[]")
    if case.problem.equality_tolerance != EQUALITY_TOLERANCE:
        objective["equality_tolerance"] = repr(case.problem.equality_tolerance)
    is_users = "function" in definition  # which may read any file
    return Journal(
        journal_path(cell, run),
        settings,
        lambda: Description(objective, in_doubt=is_users, may_be_edited=is_users),
        maximize=case.problem.maximize,
        generators=generators,
        timeout=definition.get("timeout"),
    )


def journal_path(cell: Cell, run: int) -> Path:
    return _place(cell, JOURNALS) / f"run-{run}.jsonl"


@contextmanager
def private_folder(cell: Cell, run: int) -> Iterator[None]:
    """Work in an empty folder, which stays if the run leaves something in it."""
    if not cell.folder.is_dir():  # on another machine
        with (
            tempfile.TemporaryDirectory(prefix="abcx-", ignore_cleanup_errors=True) as scratch,
            chdir(scratch),
        ):
            yield
        return
    folder = _place(cell, WORK) / f"run-{run}"
    with suppress(FileNotFoundError):
        shutil.rmtree(folder)  # of an attempt that did not finish
    folder.mkdir(parents=True)
    try:
        with chdir(folder):
            yield
    finally:
        for if_empty in [*folder.glob("worker-*"), folder]:
            with suppress(OSError):
                if_empty.rmdir()


def describe_fault(cell: Cell, error: BaseException) -> str:
    text = usercode.describe_fault(error)
    if cell.case.workdir == "private" and isinstance(error, FileNotFoundError):
        text += ". The run works in an empty folder, so name any input from Path(__file__).parent."
    return text


def _place(cell: Cell, kind: str) -> Path:
    variant, problem, dim = cell.key
    return cell.folder / kind / _name(variant) / f"{_name(problem)}-d{dim}"


def _name(label: str) -> str:
    """A name that any file system holds, and that no other label gets."""
    name = re.sub(r"[^a-z0-9_-]+", "-", label.lower())[:_LONGEST_NAME]
    return name if name == label else f"{name}-{hashlib.sha256(label.encode()).hexdigest()[:8]}"
