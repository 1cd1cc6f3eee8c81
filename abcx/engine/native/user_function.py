"""Users' code, compiled: from private copies, with checked indices where asked, and cached where safe."""

import itertools
import secrets
from collections.abc import Callable
from copy import copy
from functools import partial
from types import CellType, FunctionType, ModuleType
from typing import Any

from numba.core.bytecode import FunctionIdentity
from numba.core.caching import NullCache
from numba.core.errors import NumbaError, UnsupportedBytecodeError
from numba.core.registry import CPUDispatcher, cpu_target
from numba.core.typing.templates import builtin_registry

from abcx.engine.native.cache import CompileCache
from abcx.engine.native.compiler import compiling
from abcx.engine.native.error_lines import LineNotingCompiler
from abcx.engine.native.fingerprint import (
    CompilerWalk,
    Fingerprint,
    fingerprint,
    is_frozen,
    is_trusted,
    numba_is_extended,
)
from abcx.usercode.bytecode import globals_of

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


class UserFunction:
    """`assemble(*code)` makes one `Compiled` of a user's functions and constants, on a cache miss.

    `area` is the subpackage that `assemble` is in. If `checked`, every index is checked, in helpers too, and
    an error notes its line: see `error_lines`.
    """

    def __init__(self, area: str, assemble: Callable[..., Any], *code: object, checked: bool) -> None:
        self._area, self._assemble, self._code, self._checked = area, assemble, code, checked
        self._results: dict[object, Any] = {}
        self._key: Fingerprint | None = None

    def refresh(self) -> None:
        """Look at the globals again. If one has changed, the next `address` compiles."""
        self._key = self._fingerprint()

    def _fingerprint(self) -> Fingerprint:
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
        key = self._fingerprint().lasting
        cache = CompileCache(self._area, key) if key and not numba_is_extended() else NullCache()
        if result := cache.load_overload(signature, cpu_target.target_context):
            return result, None
        # Symbols are told apart by this counter. Two versions of a function, cached by two processes and
        # loaded by a third, must not get the same one.
        FunctionIdentity._unique_ids = itertools.count(secrets.randbits(62))
        function = self._assemble(*_private_copies(self._code, self._checked))
        function.compile(signature)
        result = function.overloads[signature.args]
        cache.save_overload(signature, result)
        return result, function


def _private_copies(code: tuple[Any, ...], checked: bool) -> tuple[Any, ...]:
    """Copies of the functions that call copies of their helpers. Numba's cache would miss edits there."""
    steps = list(CompilerWalk(code))
    copies: dict[int, Any] = {}
    functions: list[tuple[FunctionType, FunctionType]] = []  # each Python function, with its copy
    for value in {id(step.value): step.value for step in steps}.values():
        if isinstance(value, ModuleType) and _may_hold_helpers(value):
            copies[id(value)] = ModuleType(value.__name__)
            copies[id(value)].__getattr__ = partial(getattr, value)
        elif type(value) is CPUDispatcher and (checked or not is_frozen(value)):
            functions.append((value.py_func, twin := _unlinked_copy(value.py_func)))
            copies[id(value)] = _Declared(twin, value, checked)
        elif isinstance(value, FunctionType) and any(value is given for given in code):
            functions.append((value, twin := _unlinked_copy(value)))
            copies[id(value)] = twin
        elif isinstance(value, FunctionType) and checked and _is_jitable(value):
            functions.append((value, twin := _unlinked_copy(value)))
            copies[id(value)] = _Declared(twin, _as_jitted(value), checked)

    def copy_of(value: Any) -> Any:
        return tuple(map(copy_of, value)) if type(value) is tuple else copies.get(id(value), value)

    for source, twin in functions:
        twin.__globals__.update({name: copy_of(value) for name, value in globals_of(source).items()})
        for cell, old in zip(twin.__closure__ or (), source.__closure__ or (), strict=True):
            cell.cell_contents = copy_of(old.cell_contents)
    for step in steps:
        if step.parent and isinstance(module := copies.get(id(step.parent.value)), ModuleType):
            setattr(module, step.key, copy_of(step.value))
    return copy_of(code)


def _unlinked_copy(source: FunctionType) -> FunctionType:
    """It has globals of its own, and a closure that is yet to be filled."""
    cells = tuple(CellType() for _ in source.__closure__ or ())
    twin = FunctionType(source.__code__, copy(source.__globals__), None, source.__defaults__, cells)
    twin.__module__ = __name__  # loading from the cache imports it
    twin.__kwdefaults__ = source.__kwdefaults__
    return twin


class _Declared(CPUDispatcher):
    """A copy that keeps the signatures which the user declared, since arguments are converted to them."""

    def __init__(self, function: FunctionType, original: Any, checked: bool) -> None:
        options, pipeline = _USUAL_OPTIONS | original.targetoptions, original._compiler.pipeline_class
        if checked:
            options, pipeline = options | {"boundscheck": True}, LineNotingCompiler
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
