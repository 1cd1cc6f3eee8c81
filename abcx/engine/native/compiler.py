"""Every Numba option that abcx uses, and compilation on first use."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from types import FunctionType
from typing import Any, TypeVar, cast, overload

import numba
from numba.core import event
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher

from abcx.engine.native.cache import keep_on_disk

F = TypeVar("F", bound=Callable[..., Any])

# Lets sums vectorise. Never the full set of flags, which assumes that NaN does not occur.
_REORDER_SUMS = {"reassoc", "contract"}

# `array[unsigned(i)]` skips Numba's test for a negative index.
unsigned = cast(Callable[[int], int], numba.uint64)


class Compiled(CPUDispatcher):
    """A function for compiled callers. It has no Python entry point, which saves a third of the compile."""

    def __init__(self, function: Callable[..., Any], **options: object) -> None:
        # Numba hands unset options down from caller to callee, so the inherited ones are all set here.
        defaults = {"fastmath": False, "forceinline": False, "error_model": "numpy", "boundscheck": False}
        self.options = defaults | options
        wrappers = {"nopython": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
        super().__init__(function, targetoptions=self.options | wrappers)
        self._addresses: dict[object, int] = {}

    def address(self, signature: Any) -> int:
        """The function's machine address, for a call through a pointer."""
        if signature not in self._addresses:
            _compile_with_cache(self, signature)
            result = self.overloads[signature.args]
            self._addresses[signature] = result.library.get_pointer_to_function(result.fndesc.llvm_func_name)
        return self._addresses[signature]

    @cached_property
    def _twin(self) -> Any:
        """The same function with a Python entry point, under a cache name of its own."""
        source = self.py_func
        twin = FunctionType(
            source.__code__, source.__globals__, None, source.__defaults__, source.__closure__
        )
        twin.__qualname__ = f"{source.__qualname__}_entry"
        return numba.njit(twin, no_cfunc_wrapper=True, **self.options | {"forceinline": False})

    def entry(self, argument_types: tuple[Any, ...]) -> Callable[..., Any]:
        """What Python calls. It trusts its arguments to have these types."""
        if argument_types not in self._twin.overloads:
            _compile_with_cache(self._twin, argument_types)
        return self._twin.overloads[argument_types].entry_point

    def __call__(self, *arguments: object) -> Any:
        return self.entry(tuple(map(numba.typeof, arguments)))(*arguments)


def _compile_with_cache(dispatcher: Any, signature: Any) -> None:
    with global_compiler_lock:
        keep_on_disk(dispatcher)
        try:
            dispatcher.compile(signature)
        except OSError:  # a full disk: the code was compiled before it could not be saved
            if getattr(signature, "args", signature) not in dispatcher.overloads:
                raise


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
    return cast(F, Compiled(function))


def inlined(function: F) -> F:
    """As `compiled`, and merged into its callers."""
    return cast(F, Compiled(function, forceinline=True))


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
