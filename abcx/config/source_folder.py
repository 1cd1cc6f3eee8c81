"""A stored experiment as a config again, with the users' files that made it: a folder that runs anywhere."""

import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path, PureWindowsPath
from typing import Any

import yaml

from abcx import competitions, digests, problems, usercode
from abcx.config.plan import Plan
from abcx.config.problem_list import STOP_KEYS
from abcx.config.run_options import DECIDING_KEYS, HANDLING_KEYS
from abcx.errors import InputError
from abcx.problems.formulas.constraints import EQUALITY_TOLERANCE
from abcx.store.manifest import Manifest
from abcx.usercode import Snapshot
from abcx.usercode.snapshot import split, take

CONFIG = "config.yaml"
_SETTINGS = ("name", "seed", "runs", "paper", "tables")
_HEADER = f"""\
# Every setting of the runs in this folder, written by abcx. To make them again:
#   abcx run {CONFIG} --out again
"""


class _Dumper(getattr(yaml, "CSafeDumper", yaml.SafeDumper)):  # type: ignore[misc]
    """Quotes text such as 1e3, which PyYAML takes for a word and a config's `args` for a number."""


_Dumper.add_implicit_resolver(
    "tag:yaml.org,2002:float", re.compile(r"[-+.\d_]+[eE][-+]?\d+$"), list("+-.0123456789")
)


def source_files(manifest: Manifest, plan: Plan, source: Path) -> dict[Path, bytes]:
    """The files to write in `source`: the config of the whole folder, and such code as is not there yet."""
    files, handling = _Sources(plan.base, source), _handling(manifest, plan, source / CONFIG)
    config = {key: manifest[key] for key in _SETTINGS if manifest[key] not in (None, [])}
    config["variants"] = [
        files.relocated({"name": v["name"], "label": v["label"], **v["settings"]}, v["code"])
        for v in manifest["variants"]
    ]
    config["problems"] = [
        files.relocated(
            _problem(p | handling.get((p["label"], p["dim"]), {})), p["definition"].get("code", {})
        )
        for p in manifest["problems"]
    ]
    text = yaml.dump(
        config, Dumper=_Dumper, sort_keys=False, allow_unicode=True, default_flow_style=None, width=110
    )
    lost = "".join(f"# No file holds this code as it ran, so supply it: {name!r}\n" for name in files.lost)
    return files.new | {source / CONFIG: (_HEADER + lost + text).encode()}


def _handling(manifest: Manifest, plan: Plan, earlier: Path) -> dict[tuple[str, int], dict[str, Any]]:
    """The keys of each problem that a manifest lacks: the plan's, or else those of the earlier config."""
    found = {(c.problem.label, c.problem.dim): c.handling for c in plan.cases}
    if len(found) < len(manifest["problems"]):
        with suppress(OSError, yaml.YAMLError, LookupError, TypeError, AttributeError):
            for entry in yaml.safe_load(earlier.read_bytes())["problems"]:
                found.setdefault(
                    (entry["label"], entry["dim"]), {key: entry.get(key) for key in HANDLING_KEYS}
                )
    return found


def _problem(problem: Manifest) -> dict[str, Any]:
    definition = {key: value for key, value in problem["definition"].items() if key in problems.ENTRY_KEYS}
    if "function" in definition:
        definition["maximize"] = problem["maximize"]
        if problem.get("equality_tolerance", EQUALITY_TOLERANCE) != EQUALITY_TOLERANCE:
            definition["equality_tolerance"] = problem["equality_tolerance"]
    elif "bounds" in definition:  # some built-in problems refuse bounds, even their own
        plain = {key: value for key, value in definition.items() if key != "bounds"}
        with suppress(InputError):
            if problems.resolve(plain | {"dim": problem["dim"]}, Path())[0].definition == definition:
                definition = plain
    entry = {"label": problem["label"], "dim": problem["dim"], **definition}
    entry |= {key: problem["definition"].get(key) for key in DECIDING_KEYS}
    entry |= {key: problem.get(key) for key in ("optimum", "acceptable_error", *STOP_KEYS, *HANDLING_KEYS)}
    entry = {key: value for key, value in entry.items() if value not in (None, [])}
    if competitions.member(problem):  # whose checkpoints would take the place of none
        entry.setdefault("checkpoints", [])
    return entry


class _Sources:
    """Users' files, each under its own path. Another version of one goes in a folder named by its digest.

    No file is ever replaced, so a label keeps its code when a later label is run from an edited file.
    """

    def __init__(self, base: Path, source: Path) -> None:
        self._base, self._source = base, source
        self._references: dict[tuple[str, str], str] = {}
        self.new: dict[Path, bytes] = {}
        self.lost: dict[str, None] = {}  # an ordered set of the references whose code no file holds

    def relocated(self, value: Any, code: Mapping[str, str]) -> Any:
        """A config's entry, with each reference in `code` pointing at its copy."""
        if isinstance(value, dict):
            return {
                key: item if key == "label" else self.relocated(item, code) for key, item in value.items()
            }
        if isinstance(value, list):
            return [self.relocated(item, code) for item in value]
        if value not in code:
            return value
        if usercode.is_adopted(value):  # a function from a notebook
            self.lost[value] = None
            return value
        key = value, code[value]
        if key not in self._references:
            self._references[key] = _kept_reference(*key, self._source) or self._copied(*key)
        return self._references[key]

    def _copied(self, reference: str, digest: str) -> str:
        """Add the reference's files to `new`, and give the reference that finds them there."""
        with usercode.pinned(usercode.fingerprinted(reference, self._base)):
            snapshot = _snapshot(reference, self._base, digest)
        if not snapshot:
            self.lost[reference] = None
            return reference
        home = self._usual_home(reference, snapshot)
        if home is None or not all(
            self._is_free(home / path, text) for path, text in snapshot.files.values()
        ):
            folder = digests.released(digest)
            home = self._source / folder
            reference = f"{folder}/{snapshot.files[snapshot.module][0]}:{split(reference)[1]}"
        self.new |= {home / path: text for path, text in snapshot.files.values()}
        return reference

    def _usual_home(self, reference: str, snapshot: Snapshot) -> Path | None:
        """Where in `source` the files must go for the reference to find them unchanged, if anywhere."""
        place = split(reference)[0]
        root, typed = Path(snapshot.root), PureWindowsPath(place)  # which reads either kind of slash
        leads_there = self._base / typed.as_posix() == root / snapshot.files[snapshot.module][0]
        if root.is_relative_to(self._base) and leads_there and not typed.anchor:
            return self._source / root.relative_to(self._base)
        by_module_name = not place.lower().endswith(".py")
        return self._source if by_module_name else None

    def _is_free(self, path: Path, text: bytes) -> bool:
        return self.new.get(path, path.read_bytes() if path.is_file() else text) == text


def kept_copy(reference: str, digest: str, source: Path) -> Snapshot | None:
    """The version of a reference's code that has this digest, if `source` holds it."""
    kept = _kept_reference(reference, digest, source)
    return _snapshot(kept, source, digest) if kept else None


def _kept_reference(reference: str, digest: str, source: Path) -> str | None:
    files = (source / digests.released(digest)).rglob("*.py")
    versions = (f"{file.relative_to(source).as_posix()}:{reference.rpartition(':')[2]}" for file in files)
    for candidate in (reference, *versions):
        found = _snapshot(candidate, source, digest)
        inside = found and Path(found.root).is_relative_to(source.resolve())
        if found and (inside or not found.files) and found.module.endswith(_module(reference)):
            return candidate
    return None


def _snapshot(reference: str, base: Path, digest: str) -> Snapshot | None:
    with suppress(InputError):
        if digests.agree((snapshot := take(reference, base)).fingerprint, digest):
            return snapshot
    return None


def _module(reference: str) -> str:
    """The last word of the module's name. Files that import each other have one digest between them."""
    place = split(reference)[0]
    stem = PureWindowsPath(place).stem if place.lower().endswith(".py") else place.rpartition(".")[2]
    return re.sub(r"\W", "_", stem)
