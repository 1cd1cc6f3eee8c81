"""Users' code, compiled: from private copies, with checked indices where asked, and cached where safe."""

import itertools
import secrets
from collections.abc import Callable
from copy import copy
from types import CellType, FunctionType, ModuleType
from typing import Any

from numba.core.bytecode import FunctionIdentity
from numba.core.caching import NullCache
from numba.core.errors import NumbaError, UnsupportedBytecodeError
from numba.core.registry import CPUDispatcher, cpu_target
from numba.core.typing.templates import builtin_registry

from abcx.engine.native.cache import Shelf
from abcx.engine.native.compiler import compiling
from abcx.engine.native.fingerprint import (
    codes_in,
    fingerprint,
    globals_of,
    is_frozen,
    is_trusted,
    numba_is_extended,
)
from abcx.engine.native.places import Placing

CompileErrors = (NumbaError, UnsupportedBytecodeError)
# Numba would hand these down from the caller.
_USUAL_OPTIONS = {"fastmath": False, "forceinline": False, "error_model": "python"}


def is_jitted(function: object) -> bool:
    return isinstance(function, CPUDispatcher)


def return_type(function: Any, argument_type: Any) -> Any:
    """This compiles the function, and under its own options, which it would lose inside one of ours."""
    signature = function._numba_type_.get_call_type(cpu_target.typing_context, (argument_type,), {})
    if signature is None:
        raise TypeError("no signature of the function takes that argument")
    return signature.return_type


class Foreign:
    """`assemble(*code)` makes one `Compiled` of a user's functions and constants, on a cache miss.

    `area` is the subpackage that `assemble` is in. If `checked`, every index is checked, in helpers too, and
    an error notes its line: see `places`.
    """

    def __init__(self, area: str, assemble: Callable[..., Any], *code: object, checked: bool) -> None:
        self._area, self._assemble, self._code, self._checked = area, assemble, code, checked
        self._results: dict[object, Any] = {}
        self._key: str | None = None

    def refresh(self) -> None:
        """Look at the globals again. Where there is no telling whether they have changed, the code stays."""
        self._key = self._fingerprint() or self._key

    def _fingerprint(self) -> str | None:
        return fingerprint((self._assemble.__qualname__, self._checked, *self._code))

    def address(self, signature: Any) -> int:
        """As `Compiled.address`."""
        if not self._results:
            self.refresh()
        if (self._key, signature) not in self._results:
            with compiling():
                self._results[self._key, signature] = self._load_or_compile(signature)
        result = self._results[self._key, signature][0]
        return result.library.get_pointer_to_function(result.fndesc.llvm_func_name)

    def _load_or_compile(self, signature: Any) -> tuple[Any, Any]:
        """The code, and the function that keeps its large constants alive."""
        key = self._fingerprint()
        shelf = Shelf(self._area, key) if key and not numba_is_extended() else NullCache()
        if result := shelf.load_overload(signature, cpu_target.target_context):
            return result, None
        # Symbols are told apart by this counter. Two versions of a function, cached by two processes and
        # loaded by a third, must not get the same one.
        FunctionIdentity._unique_ids = itertools.count(secrets.randbits(62))
        function = self._assemble(*map(_Copier(self._checked).of, self._code))
        function.compile(signature)
        result = function.overloads[signature.args]
        shelf.save_overload(signature, result)
        return result, function


class _Copier:
    """Copies functions so that they call copies of their helpers. Numba's cache would miss edits there."""

    def __init__(self, checked: bool) -> None:
        self._checked = checked
        self._copies: dict[int, Any] = {}
        self._names: set[str] = set()
        self._modules: list[tuple[ModuleType, ModuleType]] = []

    def of(self, value: Any) -> Any:
        copied = self._copy(value, root=True)
        while members := [
            (twin, name, vars(module)[name])
            for module, twin in self._modules
            for name in self._names & vars(module).keys() - vars(twin).keys()
        ]:
            for twin, name, member in members:
                setattr(twin, name, self._copy(member))
        return copied

    def _copy(self, value: Any, root: bool = False) -> Any:
        if id(value) in self._copies:
            return self._copies[id(value)]
        if type(value) is tuple:
            return tuple(map(self._copy, value))
        if type(value) is CPUDispatcher and (self._checked or not is_frozen(value)):
            return self._function(value, value.py_func, lambda twin: self._dispatcher(value, twin))
        if root and isinstance(value, FunctionType):
            return self._function(value, value, lambda twin: twin)
        if self._checked and isinstance(value, FunctionType) and _is_jitable(value):
            return self._function(value, value, lambda twin: self._dispatcher(_as_jitted(value), twin))
        if isinstance(value, ModuleType) and _may_hold_helpers(value):
            self._copies[id(value)] = twin = ModuleType(value.__name__)
            twin.__getattr__ = lambda name: getattr(value, name)  # type: ignore[method-assign]
            self._modules.append((value, twin))
            return twin
        return value

    def _function(self, original: Any, source: FunctionType, finish: Callable[[FunctionType], Any]) -> Any:
        cells = tuple(CellType() for _ in source.__closure__ or ())
        twin = FunctionType(source.__code__, copy(source.__globals__), None, source.__defaults__, cells)
        twin.__module__ = __name__  # loading from the cache imports it
        twin.__kwdefaults__ = source.__kwdefaults__
        self._copies[id(original)] = finished = finish(twin)  # before its helpers, which may call it
        self._names.update(name for code in codes_in(source.__code__) for name in code.co_names)
        twin.__globals__.update({name: self._copy(value) for name, value in globals_of(source).items()})
        for cell, old in zip(cells, source.__closure__ or (), strict=True):
            cell.cell_contents = self._copy(old.cell_contents)
        return finished

    def _dispatcher(self, original: Any, function: FunctionType) -> Any:
        options = _USUAL_OPTIONS | original.targetoptions | ({"boundscheck": True} if self._checked else {})
        pipeline = Placing if self._checked else original._compiler.pipeline_class
        return _Declared(function, original, options, pipeline)


class _Declared(CPUDispatcher):
    """A copy that keeps the signatures which the user declared, since arguments are converted to them."""

    def __init__(
        self, function: FunctionType, original: Any, options: dict[str, Any], pipeline: type
    ) -> None:
        super().__init__(function, original.locals, options, pipeline)
        self._declared = [] if original._can_compile else original.nopython_signatures

    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        while self._declared:
            self.compile(self._declared.pop(0))
            self.disable_compile(not self._declared)
        return super().get_call_template(arguments, keywords)


def _is_jitable(function: FunctionType) -> bool:
    """Whether a user has marked it `register_jitable`."""
    templates = (
        template for template in builtin_registry.functions if getattr(template, "key", None) is function
    )
    makers = (getattr(template, "_overload_func", function).__qualname__ for template in templates)
    return not is_trusted(function) and any(maker.startswith("register_jitable") for maker in makers)


def _as_jitted(function: FunctionType) -> Any:
    return CPUDispatcher(function, targetoptions={"nopython": True})


def _may_hold_helpers(module: ModuleType) -> bool:
    """Numba knows some libraries by identity, so only a module with Numba functions in it gets a twin."""
    inner = [member for member in vars(module).values() if isinstance(member, ModuleType)]
    below = [member for member in inner if member.__name__.startswith(f"{module.__name__}.")]
    ours = module.__name__.partition(".")[0] in ("numba", "numpy", "abcx")
    return not ours and (any(map(is_jitted, vars(module).values())) or any(map(_may_hold_helpers, below)))
