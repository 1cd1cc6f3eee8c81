"""Every Numba option that abcx uses, and compilation on first use."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from types import FunctionType
from typing import Any, TypeVar, cast, overload

import numba
from numba.core import event
from numba.core.compiler import Compiler
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher

from abcx.engine.native.cache import cache_of
from abcx.engine.native.pipelines import Compact, LinkOnly

F = TypeVar("F", bound=Callable[..., Any])

# Lets sums vectorise. Never the full set of flags, which assumes that NaN does not occur.
_REORDER_SUMS = {"reassoc", "contract"}

_OBJECTS_BETWEEN_COLLECTIONS = 200_000

# `array[unsigned(i)]` skips Numba's test for a negative index.
unsigned = cast(Callable[[int], int], numba.uint64)


class Compiled(CPUDispatcher):
    """A function for compiled callers. It has no Python entry point, which saves a third of the compile."""

    def __init__(self, function: Callable[..., Any], pipeline: type = Compiler, **options: object) -> None:
        # Numba hands unset options down from caller to callee, so the inherited ones are all set here.
        defaults = {"fastmath": False, "forceinline": False, "error_model": "numpy", "boundscheck": False}
        self.options = defaults | options
        wrappers = {"nopython": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
        super().__init__(function, targetoptions=self.options | wrappers, pipeline_class=pipeline)
        self._addresses: dict[object, int] = {}

    def result(self, signature: Any) -> Any:
        """Numba's record of the compiled code, for a signature or for argument types."""
        return _compile_with_cache(self, signature)

    def address(self, signature: Any) -> int:
        """The function's machine address, for a call through a pointer."""
        if signature not in self._addresses:
            result = self.result(signature)
            self._addresses[signature] = result.library.get_pointer_to_function(result.fndesc.llvm_func_name)
        return self._addresses[signature]

    @cached_property
    def _twin(self) -> Any:
        """The same function with a Python entry point, under a name of its own."""
        source = self.py_func
        twin = FunctionType(
            source.__code__, source.__globals__, None, source.__defaults__, source.__closure__
        )
        twin.__qualname__ = f"{source.__qualname__}_entry"
        options = {"forceinline": False, "nopython": True, "no_cfunc_wrapper": True}
        return CPUDispatcher(twin, targetoptions=self.options | options)

    def entry(self, argument_types: tuple[Any, ...]) -> Callable[..., Any]:
        """What Python calls. It trusts its arguments to have these types."""
        return _compile_with_cache(self._twin, argument_types).entry_point

    def __call__(self, *arguments: object) -> Any:
        return self.entry(tuple(map(numba.typeof, arguments)))(*arguments)


def jit_is_disabled() -> bool:
    """Whether the user has set NUMBA_DISABLE_JIT, to debug their own code."""
    return bool(numba.config.DISABLE_JIT)


@contextmanager
def compiling() -> Iterator[None]:
    """Numba's lock. NUMBA_DISABLE_JIT is set aside meanwhile, since it would stop Numba's own helpers too.

    Garbage is collected seldom, since at Python's usual rate that takes a tenth of the time.
    """
    with global_compiler_lock:
        disabled, numba.config.DISABLE_JIT = numba.config.DISABLE_JIT, False
        thresholds = gc.get_threshold()
        gc.set_threshold(thresholds[0] and _OBJECTS_BETWEEN_COLLECTIONS)  # 0 means never
        try:
            yield
        finally:
            numba.config.DISABLE_JIT = disabled
            gc.set_threshold(*thresholds)


def _compile_with_cache(dispatcher: Any, signature: Any) -> Any:
    argument_types = getattr(signature, "args", signature)
    if argument_types not in dispatcher.overloads:
        with compiling():
            dispatcher._cache = cache_of(dispatcher.py_func)
            dispatcher.compile(signature)
    return dispatcher.overloads[argument_types]


def _decorate(function: Any, exact: bool, forceinline: bool) -> Any:
    def wrap(function: F) -> Any:
        return Compiled(function, fastmath=False if exact else _REORDER_SUMS, forceinline=forceinline)

    return wrap(function) if function else wrap


@overload
def kernel(function: F) -> F: ...
@overload
def kernel(*, exact: bool) -> Callable[[F], F]: ...
def kernel(function: Any = None, *, exact: bool = False) -> Any:
    """Compile an objective. Unless `exact`, its sums may be reordered."""
    return _decorate(function, exact, forceinline=False)


@overload
def inline(function: F) -> F: ...
@overload
def inline(*, exact: bool) -> Callable[[F], F]: ...
def inline(function: Any = None, *, exact: bool = False) -> Any:
    """Compile an objective's helper into its callers. Unless `exact`, its sums may be reordered."""
    return _decorate(function, exact, forceinline=True)


def compiled(function: F) -> F:
    """Compile a piece of the search, with arithmetic as written."""
    return cast(F, Compiled(function, LinkOnly))


def compact(function: F) -> F:
    """As `compiled`, for code whose speed matters less than the time that it takes to compile."""
    return cast(F, Compiled(function, Compact))


def inlined(function: F) -> F:
    """As `compiled`, and merged into its callers."""
    return cast(F, Compiled(function, LinkOnly, forceinline=True))


@contextmanager
def on_compile(callback: Callable[[], object]) -> Iterator[None]:
    """Call back whenever something really compiles, rather than loading from the cache."""

    class Listener(event.Listener):
        def on_start(self, _: object) -> None:
            callback()

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield
