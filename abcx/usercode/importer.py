"""Import a user's code from its snapshot, and say where in it a fault lies.

Modules keep their real names, so that pickles, dataclasses and Numba's cache work as they do in the user's
own scripts. Two folders may then hold modules of one name: each folder keeps its own, and the folder that
was loaded from last has its own in `sys.modules`.
"""

import atexit
import linecache
import pickle
import shutil
import sys
import tempfile
import threading
import traceback
from collections.abc import Sequence
from contextlib import redirect_stdout
from functools import lru_cache, reduce
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType

from abcx.errors import AbcxError, InputError, unknown
from abcx.usercode.snapshot import Snapshot, installed_fingerprint, split, take

_LONGEST_MESSAGE = 1000


class _Folder(MetaPathFinder, Loader):
    """One folder's modules. It bypasses Python's bytecode cache, which misses two edits in one second."""

    def __init__(self, root: str) -> None:
        self.home = Path(root)
        self.files: dict[str, tuple[str, bytes]] = {}
        self._parked: dict[str, dict[str, ModuleType]] = {}  # by top-level name, while another folder has it

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        # A notebook's own `importlib.reload` gives a target, and wants the file as it is now.
        if target is not None or _owners.get(name.partition(".")[0]) is not self:
            return None
        if name in self.files:
            file = self.home / self.files[name][0]
            spec = ModuleSpec(name, self, origin=str(file))
            spec.has_location = True
            spec.submodule_search_locations = [str(file.parent)] if file.name == "__init__.py" else None
            return spec
        if any(other.startswith(f"{name}.") for other in self.files):  # a package with no __init__.py
            spec = ModuleSpec(name, None)
            spec.submodule_search_locations = [str(self.home.joinpath(*name.split(".")))]
            return spec
        return None

    def exec_module(self, module: ModuleType) -> None:
        file, text = str(module.__file__), self.files[module.__name__][1]
        code = compile(text, file, "exec", dont_inherit=True)
        # With no modification time, tracebacks and `inspect` keep showing this text after an edit.
        linecache.cache[file] = (len(text), None, decode_source(text).splitlines(keepends=True), file)
        exec(code, module.__dict__)

    def add(self, snapshot: Snapshot) -> None:
        """Take in the snapshot's files, and make imports of their names find them."""
        if any(self.files.get(name, file) != file for name, file in snapshot.files.items()):
            for top in [top for top, owner in _owners.items() if owner is self]:
                _withdraw(top)
            self.files, self._parked = {}, {}
        self.files.update(snapshot.files)
        self._ensure_on_disk()
        for top in {name.partition(".")[0] for name in self.files}:
            if (owner := _owners.get(top)) is not self:
                modules = _withdraw(top)
                if owner:
                    owner._parked[top] = modules
                sys.modules.update(self._parked.pop(top, {}))
                _owners[top] = self
        if self not in sys.meta_path:
            sys.meta_path.insert(0, self)
        if str(self.home) not in sys.path:
            sys.path.append(str(self.home))  # for what no import statement names, such as a pickle's classes

    def _ensure_on_disk(self) -> None:
        """Numba's `cache=True` needs a real file, which a cluster's worker may not have."""
        if all((self.home / path).is_file() for path, _ in self.files.values()):
            return
        self.home = Path(tempfile.mkdtemp(prefix="abcx-"))
        atexit.register(shutil.rmtree, self.home, ignore_errors=True)
        for path, text in self.files.values():
            (self.home / path).parent.mkdir(parents=True, exist_ok=True)
            (self.home / path).write_bytes(text)


_folders: dict[str, _Folder] = {}
_owners: dict[str, _Folder] = {}  # by top-level module name
_lock = threading.RLock()
_unpickled = lru_cache(maxsize=4)(pickle.loads)


def _withdraw(top: str) -> dict[str, ModuleType]:
    _owners.pop(top, None)
    return {name: sys.modules.pop(name) for name in list(sys.modules) if name.partition(".")[0] == top}


def is_from_snapshot(module: str) -> bool:
    return any(module in folder.files for folder in _folders.values())


def load(reference: str, base: Path) -> object:
    """The object that `reference` names. A file's path is relative to `base`."""
    place, name = split(reference)
    snapshot = take(reference, base)
    if snapshot.pickled:
        try:
            return _unpickled(snapshot.pickled)[reference]
        except Exception as error:
            raise InputError(
                f"cannot load {name}, which came from Python: {describe_fault(error)}"
            ) from error
    with _lock:
        if snapshot.files:
            _folders.setdefault(snapshot.root, _Folder(snapshot.root)).add(snapshot)
        elif installed_fingerprint(snapshot.module) != snapshot.fingerprint:
            raise InputError(f"the installed module {place} is not the version that the run started with.")
        try:
            with redirect_stdout(sys.stderr):  # standard output is for tables
                module = import_module(snapshot.module)
        except (Exception, SystemExit) as error:
            raise InputError(f"cannot load {place}: {describe_fault(error)}") from error
    try:
        return reduce(getattr, name.split("."), module)
    except AttributeError:
        names = [key for key, value in vars(module).items() if callable(value) and not key.startswith("_")]
        raise InputError(f"{place}: {unknown('function', name, names)}") from None


def describe_fault(error: BaseException) -> str:
    """One line: what was raised and, if a user's file is involved, its innermost line."""
    text = error.msg if isinstance(error, SyntaxError) else str(error)
    text = " ".join(text.split())[:_LONGEST_MESSAGE].encode(errors="replace").decode()
    if not isinstance(error, AbcxError):
        text = f"{type(error).__name__}: {text}" if text else type(error).__name__
    place = _place_of(error)
    return f"{text} ({place})" if place else text


def _place_of(error: BaseException) -> str | None:
    names = {
        str(folder.home / path): path for folder in _folders.values() for path, _ in folder.files.values()
    }
    frames = [(frame.f_code.co_filename, line) for frame, line in traceback.walk_tb(error.__traceback__)]
    if isinstance(error, SyntaxError):
        frames.append((error.filename or "", error.lineno or 1))
    return next((f"{names[file]}, line {line}" for file, line in reversed(frames) if file in names), None)
