"""A tuning from start to end: search, test on the held-back runs, and write the folder."""

import os
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, replace
from pathlib import Path

from abcx import usercode
from abcx.config.plan import Entrant
from abcx.errors import AbcxError, InputError
from abcx.report.formats import escape
from abcx.report.formats.render import render
from abcx.report.output import write_files
from abcx.runner.execution import Preview, cells_of, preview, warn_of_other_versions
from abcx.runner.failures import Failures
from abcx.runner.progress import tell
from abcx.runner.session import Session
from abcx.store import holds_experiment, read_manifest
from abcx.store.writer import SOURCE
from abcx.tuning.config_file import config_text
from abcx.tuning.findings import Findings
from abcx.tuning.picture import picture
from abcx.tuning.progress import TuningProgress
from abcx.tuning.read_back import difference
from abcx.tuning.request import Tuning
from abcx.tuning.run_cache import RunCache, opened
from abcx.tuning.score import Scores
from abcx.tuning.search import CandidateSearch

SEARCH = ".search"  # with a dot, so that a report of the folders above passes over it
HELD_BACK = "held-back"
CONFIG, SUMMARY, CANDIDATES, PICTURE = _OUTPUTS = "tuned.yaml", "tuning.md", "candidates.csv", "tuning.png"


@dataclass(frozen=True)
class FinishedTuning:
    findings: Findings
    computed: int
    reused: int
    failures: Failures


def inspect(tuning: Tuning, folder: Path, fresh: bool) -> Preview:
    """Make the checks of `tune`, and compute and write nothing."""
    _refuse_other_files(folder)
    return preview(tuning.search_plan, folder / SEARCH, fresh=fresh)


def tune(
    tuning: Tuning,
    folder: Path,
    *,
    jobs: int | None = None,
    fresh: bool = False,
    scheduler: str | None = None,
    progress: bool = True,
) -> FinishedTuning:
    """Runs that `folder` holds are not computed again. Ctrl-C and SIGTERM both raise KeyboardInterrupt."""
    _refuse_other_files(folder)
    session = Session(jobs, scheduler, progress)
    counter = TuningProgress(tuning.max_runs, session)
    with session.interrupts, closing(session), ExitStack() as exits:
        with usercode.pinned(tuning.code):
            session.check(cells_of(tuning.plan, folder))
            store = exits.enter_context(opened(tuning.search_plan, folder / SEARCH, fresh))
            warn_of_other_versions(store)
            if store.set_aside:
                _set_aside(tuning, folder)
            if stored := sum(map(len, store.finished.values())):
                session.note(f"Resuming: {stored:,} runs of the search are stored already.")
            with counter.shown():
                search = _search(tuning, RunCache(tuning.search_plan, store, session, counter), session)
                findings = _test(tuning, search, folder / HELD_BACK, session, counter)
            _write(findings, folder)
        _check_config(findings, folder)  # against the user's files as they are now
    return FinishedTuning(findings, session.computed, counter.reused, session.failures)


def summary(findings: Findings) -> str:
    """As Markdown."""
    verdict = escape.markdown(" ".join(findings.verdict()))
    return "\n".join(
        [*(render(table, "markdown") for table in findings.tables()), f"### Verdict\n\n{verdict}\n"]
    )


def _refuse_other_files(folder: Path) -> None:
    names = os.listdir(folder) if folder.is_dir() else []
    if SEARCH not in names and (strangers := sorted(name for name in names if not name.startswith("."))):
        raise InputError(
            f"{folder} is not a tuning's folder and holds other files, such as {strangers[0]}. "
            "Choose a new or empty folder with --out."
        )


def _set_aside(tuning: Tuning, folder: Path) -> None:
    """For --fresh, once the search's runs are set aside: move the held-back runs and the outputs too."""
    if holds_experiment(folder / HELD_BACK):
        with opened(tuning.plan, folder / HELD_BACK, fresh=True) as store:
            assert store.set_aside
            for name in _OUTPUTS:
                with suppress(FileNotFoundError):
                    (folder / name).replace(store.set_aside / name)
        tell(f"The earlier results are now in {store.set_aside}.")


def _search(tuning: Tuning, cache: RunCache, session: Session) -> CandidateSearch:
    search = CandidateSearch(tuning.space, cache, tuning.search_runs)
    label = search.start.label
    if session.failures.count == len(search.case_runs):
        raise AbcxError(
            f"every run of {label} failed, so nothing was tuned:\n  {session.failures.lines()[0]}"
        )
    search.run(tuning.search_limit)
    if len(search.candidates) == 1:
        if search.first_refusal:
            raise search.first_refusal
        raise InputError(
            f"there is nothing to try: {label} has these settings already. Give --param more values."
        )
    return search


def _test(
    tuning: Tuning, search: CandidateSearch, folder: Path, session: Session, counter: TuningProgress
) -> Findings:
    """Even if the starting variant won the search, the nearest candidate is tested against it."""
    standings, plan = search.standings(), tuning.plan
    chosen = max(search.candidates[1:], key=lambda candidate: (len(candidate.tried), standings[candidate]))
    start = plan.entrants[0]
    tuned = replace(chosen.entrant, label=_label(chosen.entrant, start, folder))
    plan = replace(plan, entrants=(tuned, start), listed=(tuned.label, start.label))
    with opened(plan, folder) as store:
        results = RunCache(plan, store, session, counter).results(plan.entrants, tuning.held_back_runs)
    scores = Scores(plan.cases, results[start.label])
    scores.add(results)
    return Findings(tuning, search, tuned, scores)


def _label(tuned: Entrant, start: Entrant, folder: Path) -> str:
    """A longer search in the same folder may end elsewhere, and the earlier answer keeps its label."""
    stored = read_manifest(folder)["variants"] if holds_experiment(folder) else []
    taken = {variant["label"] for variant in stored if variant["settings"] != tuned.spec.settings}
    label = first = f"{start.label[:85]}-tuned"  # with room for a number, within a label's 100 characters
    number = 1
    while label in taken:
        number += 1
        label = f"{first}-{number}"
    return label


def _write(findings: Findings, folder: Path) -> None:
    entrants = [findings.tuned, findings.start] if findings.gained else [findings.start, findings.tuned]
    texts = {
        CONFIG: config_text(findings.tuning, entrants, " ".join(findings.verdict()), folder),
        SUMMARY: f"{summary(findings)}\n![The candidates' scores against each setting]({PICTURE})\n",
        CANDIDATES: render(findings.candidates(), "csv"),
    }
    write_files({folder / name: text.encode() for name, text in texts.items()})
    write_files({folder / PICTURE: picture(findings)})


def _check_config(findings: Findings, folder: Path) -> None:
    tested = replace(findings.tuning.plan, entrants=(findings.tuned, findings.start))
    if fault := difference(folder / CONFIG, tested):
        tell(
            f"Warning: {folder / CONFIG} does not run what was tested: {fault}. "
            f"The tested config and code are in {folder / HELD_BACK / SOURCE}."
        )
