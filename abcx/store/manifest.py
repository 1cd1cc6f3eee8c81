"""manifest.json: what an experiment's runs mean, and what made them."""

import os
import platform
from collections.abc import Mapping
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from pydantic_core import ValidationError, from_json

from abcx import disk
from abcx._version import __version__
from abcx.errors import InputError
from abcx.store.records import RUNS, RunKey
from abcx.store.schema import FORMAT_VERSION, IMPORT_VERSION, first_fault, parse_manifest, strict_json

MANIFEST = "manifest.json"
Manifest = Mapping[str, Any]
CellKey = tuple[str, str, int]  # variant, problem, dim
_LIBRARIES = ("numpy", "numba", "llvmlite", "scipy", "cma", "ioh")  # those that can change a result


class DamagedManifestError(InputError):
    """The folder is an experiment's, but its manifest cannot be used."""


def holds_experiment(folder: Path) -> bool:
    """Whether abcx wrote this folder. It may still be damaged, or of a newer format."""
    manifest = b"".join(_head(folder / MANIFEST, 1 << 20).split())
    return b'"format":"abcx"' in manifest or _head(folder / RUNS, 12) == b'{"variant":"'


def read_manifest(folder: Path) -> dict[str, Any]:
    """The checked manifest of the experiment in `folder`."""
    path = folder / MANIFEST
    if not holds_experiment(folder):
        found = "holds no abcx results" if os.path.exists(folder) else "does not exist"
        raise InputError(f"{folder} {found}. Name a folder that `abcx run` or `abcx sweep` wrote.")
    try:
        text = path.read_bytes().removeprefix(b"\xef\xbb\xbf")
        _check_version(text, folder)
        manifest = parse_manifest(text)
        fault = _inconsistency(manifest)
    except OSError as error:
        fault = str(error.strerror).lower()
    except ValidationError as error:
        fault = first_fault(error)
    if fault:
        raise DamagedManifestError(
            f"{path} is damaged: {fault}. Restore it from a copy, or run again with --fresh, "
            "which moves the old results aside."
        )
    return manifest


def write_manifest(folder: Path, manifest: Manifest) -> None:
    """Replace the manifest in one step, so that a crash or a reader finds either the old or the new."""
    disk.write_whole(folder / MANIFEST, strict_json(manifest, indent=2) + b"\n", durable=True)


def new_manifest(description: Mapping[str, Any]) -> dict[str, Any]:
    """An experiment's description as it would read back from the disk. By default all cells are planned."""
    planned = [
        {
            "variant": variant["label"],
            "problem": case["label"],
            "dim": case["dim"],
            "runs": description["runs"],
        }
        for variant in description["variants"]
        for case in description["problems"]
    ]
    manifest = {"format": "abcx", "format_version": FORMAT_VERSION, "planned": planned, **description}
    return parse_manifest(strict_json(manifest))


def planned_runs(manifest: Manifest) -> dict[CellKey, int]:
    """How many runs were asked of each cell. A cell that was never asked for is absent."""
    return {(cell["variant"], cell["problem"], cell["dim"]): cell["runs"] for cell in manifest["planned"]}


def variants_by_key(manifest: Manifest) -> dict[tuple, Manifest]:
    return {(variant["label"],): variant for variant in manifest["variants"]}


def problems_by_key(manifest: Manifest) -> dict[tuple, Manifest]:
    return {(problem["label"], problem["dim"]): problem for problem in manifest["problems"]}


def swept_axes(manifest: Manifest) -> list[tuple[str, str]]:
    return [(axis["label"], axis["name"]) for axis in manifest["sweep"] or ()]


def unplanned(key: RunKey, planned: Mapping[CellKey, int]) -> str | None:
    """What is wrong with a record that the manifest does not account for."""
    if 1 <= key[3] <= planned.get(key[:3], 0):
        return None
    return f"{MANIFEST} lists no run {key[3]} of {key[0]} on {key[1]} (D={key[2]})"


def environment() -> dict[str, Any]:
    """The date, the versions of the libraries that are installed, and the kind of machine."""
    from importlib import metadata  # a slow import, which readers do without

    versions = {"abcx": __version__, "python": platform.python_version()}
    for name in _LIBRARIES:  # imported or not: a worker may be the only one to load it
        with suppress(metadata.PackageNotFoundError):
            versions[name] = metadata.version(name)
    machine = {
        "system": platform.system(),
        "architecture": platform.machine(),
        "cpu": _cpu_name(),
        "cores": os.cpu_count(),
    }
    return {"date": f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}", "versions": versions, "machine": machine}


def _cpu_name() -> str:
    for line in _head(Path("/proc/cpuinfo"), 4096).decode(errors="replace").splitlines():
        if line.startswith("model name"):
            return line.partition(":")[2].strip()
    return platform.processor()


def _head(path: Path, size: int) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(size)
    except OSError:
        return b""


def _check_version(text: bytes, folder: Path) -> None:
    try:
        version = from_json(text)["format_version"]
    except (ValueError, KeyError, TypeError):
        return  # the full check names the damage
    if isinstance(version, int) and version > IMPORT_VERSION:
        raise InputError(
            f"{folder} is in results format {version}, which is newer than abcx {__version__} can read "
            f"(format {IMPORT_VERSION}). Upgrade abcx, or use another folder."
        )


def _inconsistency(manifest: Manifest) -> str | None:
    variants = {variant["label"] for variant in manifest["variants"]}
    problems = {(problem["label"], problem["dim"]) for problem in manifest["problems"]}
    if len(variants) < len(manifest["variants"]) or len(problems) < len(manifest["problems"]):
        return "a label is listed twice"
    if "imported" not in manifest and any(problem["budget"] is None for problem in manifest["problems"]):
        return "a problem has no budget"
    if "imported" in manifest and not problems:
        return "it lists no problem"
    summarised = [(row["variant"], row["problem"], row["dim"]) for row in manifest.get("summaries", ())]
    for variant, problem, dim in [*planned_runs(manifest), *summarised]:
        if variant not in variants or (problem, dim) not in problems:
            return f"it plans runs of {variant} on {problem} (D={dim}) but does not describe both"
    return None
