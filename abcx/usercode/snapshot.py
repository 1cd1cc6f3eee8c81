"""The text of a user's file and of the neighbours that it imports, as they were at one moment.

Code is fingerprinted, sent to workers and executed from a snapshot and never from the disk. So the code that
made a result is the code in its fingerprint, even if the file is edited while the experiment runs.
"""

import hashlib
import re
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from abcx import digests
from abcx.errors import InputError, unknown
from abcx.usercode.libraries import library_folders
from abcx.usercode.syntax import imports_in, syntax_digest

_REFERENCE = re.compile(r"(?P<place>.+\.py|[\w.]+)\s*:\s*(?P<name>[^\W\d][\w.]*)", re.IGNORECASE)
# A neighbour with one of these names would replace a module that abcx itself is running on.
_RESERVED = frozenset({*sys.stdlib_module_names, "abcx", "__main__"})


@dataclass(frozen=True)
class Snapshot:
    """`files` maps module names to (path below `root`, text). An installed library has none.

    Nor has an adopted object, which is `pickled` instead, in a mapping from its reference.
    """

    module: str
    root: str
    files: Mapping[str, tuple[str, bytes]]
    fingerprint: str
    pickled: bytes = b""


ADOPTED = "python."  # how the reference of an adopted object begins
adopted: dict[str, Snapshot] = {}
_fingerprinted: dict[tuple[str, Path], Snapshot] = {}
_pins: ContextVar[Mapping[str, Snapshot] | None] = ContextVar("pins", default=None)


def is_reference(text: object) -> bool:
    """Whether `text` has the form `file.py:name` or `package.module:name`."""
    return isinstance(text, str) and _REFERENCE.fullmatch(text.strip()) is not None


def is_adopted(text: object) -> bool:
    return isinstance(text, str) and text in adopted


def split(reference: str) -> tuple[str, str]:
    """The file or module of a reference, and the name within it."""
    match = _REFERENCE.fullmatch(str(reference).strip())
    if match is None:
        raise InputError(
            f"'{reference}' does not name a function. Write the file and the function, as in model.py:cost, "
            "or the module and the function, as in package.module:cost."
        )
    return match["place"], match["name"]


def fingerprint(reference: str, base: Path) -> str:
    """Of the file and of the neighbours that it imports. Compare two by `digests.agree`."""
    snapshot = _fingerprinted[reference, Path(base).resolve()] = take(reference, base)
    return snapshot.fingerprint


def fingerprinted(settings: object, base: Path) -> dict[str, Snapshot]:
    """The snapshot behind the latest fingerprint of each reference in nested `settings`."""
    if isinstance(settings, str) and is_reference(settings):
        snapshot = _fingerprinted.get((settings, Path(base).resolve()))
        return {settings: snapshot} if snapshot else {}
    found: dict[str, Snapshot] = {}
    if isinstance(settings, Mapping | list | tuple):
        for item in settings.items() if isinstance(settings, Mapping) else settings:
            found |= fingerprinted(item, base)
    return found


@contextmanager
def pinned(snapshots: Mapping[str, Snapshot]) -> Iterator[None]:
    """Within the block, these references mean these snapshots, whatever is on the disk."""
    token = _pins.set(snapshots)
    try:
        yield
    finally:
        _pins.reset(token)


def take(reference: str, base: Path) -> Snapshot:
    """Read the code that `reference` names, without running any of it."""
    if snapshot := (_pins.get() or {}).get(reference) or adopted.get(reference):
        return snapshot
    place, _ = split(reference)
    try:
        if place.lower().endswith(".py"):
            return _of_file(Path(base) / Path(place.replace("\\", "/")).expanduser())
        return _of_module(place, Path(base).resolve())
    except OSError as error:
        raise InputError(f"cannot read {error.filename or place}: {error.strerror}.") from None


@cache
def installed_fingerprint(module: str) -> str:
    """A digest of an installed module's own file and of its package's version."""
    top, *below = module.split(".")
    spec = find_spec(top)
    if spec is None:
        raise InputError(
            f"no module named '{top}' is installed or lies beside the config. "
            f"Install it, or name a file, as in {top}.py:cost."
        )
    file = Path(spec.origin or "")
    folders = [Path(folder) for folder in spec.submodule_search_locations or ()]
    if folders and (path := _path_of(".".join([top, *below]), folders[0].parent)):
        file = folders[0].parent / path
    from importlib.metadata import distributions  # slow to import, and rarely needed

    version = next((found.version for found in distributions(name=top)), "")
    return digest({version: file.read_bytes() if file.is_file() else b""})


def _of_file(file: Path) -> Snapshot:
    if not file.is_file():
        message = f"there is no file {file}. A path is read from the config's folder."
        if others := [other.name for other in file.parent.glob("*.py")]:
            message += unknown("file", file.name, others).args[0].partition(f"'{file.name}'.")[2]
        raise InputError(message)
    file = file.resolve()
    root, module = file.parent, file.stem
    if not module.isidentifier() or module in _RESERVED:
        module = "user_" + re.sub(r"\W", "_", module)
    # Relative imports only work from inside a package, so climb to the folder that holds it.
    if any(name.startswith(".") for name in imports_in(file.read_bytes())):
        root, module = root.parent, f"{root.name}.{module}"
        while (root / "__init__.py").is_file():
            root, module = root.parent, f"{root.name}.{module}"
    return _with_neighbours(module, root, file.relative_to(root).as_posix())


def _of_module(module: str, base: Path) -> Snapshot:
    top = module.partition(".")[0]
    if top == "__main__" or not all(part.isidentifier() for part in module.split(".")):
        raise InputError(f"workers cannot import '{module}'. Put the function in a file: model.py:cost.")
    if top not in _RESERVED:
        for root in [base] if _path_of(module, base) else _development_roots(top):
            if path := _path_of(module, root):
                return _with_neighbours(module, root, path)
    return Snapshot(module, "", {}, installed_fingerprint(module))


def _development_roots(top: str) -> list[Path]:
    """The folder that holds an importable package, unless it is one where pip puts libraries."""
    spec = find_spec(top)
    if spec is None:
        return []
    places = spec.submodule_search_locations or ([str(spec.origin)] if spec.has_location else [])
    roots = [Path(place).resolve().parent for place in places]
    return [root for root in roots if root not in library_folders()]


def _path_of(module: str, root: Path) -> str | None:
    stem = module.replace(".", "/")
    return next((path for path in (f"{stem}/__init__.py", f"{stem}.py") if (root / path).is_file()), None)


def _with_neighbours(module: str, root: Path, path: str) -> Snapshot:
    files: dict[str, tuple[str, bytes]] = {}
    waiting = [(module, path)]
    while waiting:
        name, path = waiting.pop()
        if name in files:
            continue
        text = (root / path).read_bytes().replace(b"\r\n", b"\n")
        files[name] = (path, text)
        package = name.split(".")[: None if path.endswith("__init__.py") else -1]
        for imported in (name, *imports_in(text)):
            dots = len(imported) - len(imported.lstrip("."))
            parts = (package[: len(package) - dots + 1] if dots else []) + imported[dots:].split(".")
            if parts[0] not in _RESERVED:
                prefixes = (".".join(parts[:count]) for count in range(1, len(parts) + 1))
                waiting += [(prefix, found) for prefix in prefixes if (found := _path_of(prefix, root))]
    return Snapshot(module, str(root), files, digests.pair(digest(dict(files.values())), _syntax_of(files)))


def _syntax_of(files: Mapping[str, tuple[str, bytes]]) -> str:
    reads_docstrings = any(b"__doc__" in text or b"getdoc" in text for _, text in files.values())
    return digest({path: syntax_digest(text, reads_docstrings) for path, text in files.values()})


def syntax_of_module(module: str, file: Path) -> str:
    """A digest of a module's file and of the neighbours that it imports, as they are on the disk now."""
    depth = module.count(".") + 1 if file.name == "__init__.py" else module.count(".")
    root = file.parents[depth]
    return _syntax_of(_with_neighbours(module, root, file.relative_to(root).as_posix()).files)


def digest(texts: Mapping[str, bytes]) -> str:
    total = hashlib.sha256()
    for name, text in sorted(texts.items()):
        total.update(b"%d %d " % (len(name), len(text)) + name.encode(errors="replace") + text)
    return total.hexdigest()[:16]
