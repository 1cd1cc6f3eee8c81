"""A part made by one of the public decorators."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from numba import types

from abcx.engine.colony import Colony
from abcx.engine.driver import Phase
from abcx.engine.native.compiler import Compiled, jit_is_disabled
from abcx.engine.native.error_lines import LineNotingCompiler
from abcx.engine.native.user_function import CompileErrors, UserFunction
from abcx.engine.run import Task
from abcx.errors import InputError
from abcx.phases.part import Kind, Part, Settings
from abcx.phases.user import checks, draws, faults, guard, plain

_WARNED: dict[Any, Any] = {}  # where `warnings` notes what it has shown


@dataclass(frozen=True, eq=False)
class UserPart(Part):
    """Its `function` is the Python function, whether it runs compiled or `plain`."""

    plain: bool = False

    @property
    def runs_as_python(self) -> bool:
        return self.plain or (jit_is_disabled() and not self.is_built_in)

    @property
    def is_built_in(self) -> bool:
        return str(self.function.__module__).startswith("abcx.")

    def at_def(self, message: str) -> str:
        code = self.function.__code__
        return faults.placed_at(super().at_def(message), code.co_filename, code.co_firstlineno)

    @cached_property
    def _compiled(self) -> UserFunction:
        return UserFunction("phases", _checked, self.function, checked=True)

    @property
    def code(self) -> int:
        try:
            return self._compiled.address(self._signature)
        except CompileErrors as error:
            raise InputError(faults.explain(self.function, error)) from None

    @cached_property
    def _signature(self) -> Any:
        return types.none(guard.VIEW, *self.source_types, plain.view_of_p(self.settings))

    def refresh(self) -> None:
        """Before a run: take up any global that has changed since the function was compiled."""
        if self.is_built_in:
            return
        if self._unseeded_draw:
            source = "its rng" if self.kind is Kind.OPTIMIZER else "the colony, as in colony.random()"
            warning = (
                f"the {self.kind.value} '{self.name}' draws random numbers of its own here, so two runs with "
                f"one seed may differ. Draw them from {source}."
            )
            warnings.warn_explicit(warning, UserWarning, *self._unseeded_draw, registry=_WARNED)
        if not self.runs_as_python:
            self._compiled.refresh()

    @cached_property
    def _unseeded_draw(self) -> tuple[str, int] | None:
        return draws.unseeded_draw(self.function)

    def build(self, colony: Colony, task: Task, settings: Mapping[str, Any], **fields: object) -> Phase:
        return self.around(self.settings(colony, task, settings), colony, task)

    def around(self, p: Settings, colony: Colony, task: Task) -> Phase:
        """The phase that calls the function with `p`."""
        phase = p
        if self.runs_as_python:
            phase = plain.bridged(self, colony, task, p)
        else:
            p.code = self.code
        if self.kind not in checks.CHECKS:
            return phase
        complaints = [_complaint(self.at_def(fault)) for fault in checks.FAULTS]
        checked = checks.CHECKS[self.kind].build(
            colony, task, {}, inner=phase, complaints=[*map(id, complaints)]
        )
        vars(checked)["_alive"] = complaints
        return checked

    def __call__(self, colony: Any, /, *source: int, **values: Any) -> Any:
        """Run the part once on a colony from `abcx.colony`, and give its `p`. Keywords set p's members."""
        if not hasattr(type(colony), "_run"):
            raise InputError(self.at_def("can be called only on a colony from abcx.colony, in a test"))
        self.refresh()
        return colony._run(self, source, values)


def _checked(function: Callable[..., None]) -> Compiled:
    return Compiled(function, LineNotingCompiler, boundscheck=True)


def _complaint(message: str) -> Callable[[], float]:
    def complain() -> float:
        raise InputError(message)

    return complain
