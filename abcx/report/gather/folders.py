"""The experiments in the folders that a user names, in the groups that are reported together."""

from collections.abc import Callable, Collection, Sequence
from pathlib import Path

from abcx.errors import InputError
from abcx.report.gather.imported import is_imported
from abcx.report.gather.pooling import pools
from abcx.store import Experiment, find_experiments, open_experiment, read_manifest

_WHAT_TO_RUN = "Run an experiment first, such as `abcx run meabc --runs 5`, then `abcx report results/`."


def groups(paths: Sequence[Path], faults: list[InputError], tell: Callable[[str], None]) -> list[list[Path]]:
    """Experiments that were named are pooled where they can be; those found below a folder never are."""
    named: list[Path] = []
    below: list[Path] = []
    empty: list[Path] = []
    seen: dict[Path, int] = {}
    for path in (path.expanduser() for path in paths):
        if not path.is_dir():
            cause = "is a file, not a folder of results" if path.exists() else "does not exist"
            raise InputError(f"{path} {cause}. {_WHAT_TO_RUN}")
        folders = find_experiments(path)
        if not folders:
            empty.append(path)
        for folder in folders:
            if folder.resolve() in seen:
                continue
            seen[folder.resolve()] = len(seen)
            try:
                read_manifest(folder)
            except InputError as fault:
                faults.append(fault)
            else:
                (named if folder == path else below).append(folder)
    if not seen:
        raise InputError(f"there is nothing to report in {', '.join(map(str, paths))}. {_WHAT_TO_RUN}")
    for path in empty:
        tell(f"{path} holds no experiment, and is passed over.")
    pooled = []
    for group in pools(named):
        pooled.append(sorted(group.manifests, key=named.index))
        for remark in group.remarks:
            tell(remark)
        if len(group.manifests) > 1:
            shared = "problems" if any(map(is_imported, group.manifests.values())) else "a protocol"
            tell(f"Reported together, as they share {shared}: {', '.join(map(str, pooled[-1]))}.")
    return sorted(pooled + [[folder] for folder in below], key=lambda group: seen[group[0].resolve()])


def open_for_report(folder: Path, tables: Collection[str] = (), *, traces: bool) -> Experiment:
    """The experiment, with its points and timings if these tables or its default ones need them."""
    manifest = read_manifest(folder)
    wanted = {*tables, *manifest["tables"]}
    has_own_function = any("function" in problem["definition"] for problem in manifest["problems"])
    points, timings = has_own_function or "best-point" in wanted, "complexity" in wanted
    return open_experiment(folder, points=points, traces=traces, timings=timings)
