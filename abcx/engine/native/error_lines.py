"""The line at which compiled code failed. Numba has no tracebacks, so the code notes it on its way out."""

import ctypes
from typing import Any

import llvmlite.binding
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.compiler_machinery import register_pass
from numba.core.ir import Return, SetAttr
from numba.core.lowering import Lower
from numba.core.typed_passes import NativeLowering

_SYMBOL = "abcx_error_line"
_noted_line = ctypes.c_char_p()
llvmlite.binding.add_symbol(_SYMBOL, ctypes.addressof(_noted_line))


def take_error_line() -> tuple[str, int] | None:
    """The innermost file and line that an error has left since this was last called."""
    noted, _noted_line.value = _noted_line.value, None
    if not noted:
        return None
    line, _, file = noted.decode(errors="replace").partition(" ")
    return file, int(line)


class _Lower(Lower):
    def lower_inst(self, statement: Any) -> None:
        if isinstance(statement, SetAttr):
            # Numba would first cast the value to the field's type, which reinterprets an array's memory.
            given = self.typeof(statement.target.name), self.typeof(statement.value.name)
            self.fndesc.calltypes.update({statement: types.none(*given)})
        first, known = self.builder.block, len(self.builder.function.blocks)
        super().lower_inst(statement)
        if not isinstance(statement, Return) and not self.generator_info:
            for block in [first, *self.builder.function.blocks[known:]]:
                if isinstance(block.terminator, ir.Ret):  # any other return is an error's
                    with self.builder.goto_block(block):
                        self._note(statement.loc)

    def _note(self, where: Any) -> None:
        builder, module = self.builder, self.builder.module
        slot = module.globals.get(_SYMBOL) or ir.GlobalVariable(module, cgutils.voidptr_t, _SYMBOL)
        text = f"{where.line} {where.filename}".encode(errors="replace").decode()
        here, inner = self.context.insert_const_string(module, text), builder.load(slot)
        builder.store(builder.select(cgutils.is_null(builder, inner), here, inner), slot)


@register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(NativeLowering):
    _name = "abcx_lowering_with_error_lines"
    lowering_class = _Lower


class LineNotingCompiler(CompilerBase):
    """Numba's usual pipeline, with those notes. They cost nothing until there is an error."""

    def define_pipelines(self) -> list[Any]:
        manager = DefaultPassBuilder.define_nopython_pipeline(self.state)
        manager.passes = [
            (_Lowering if step is NativeLowering else step, doc) for step, doc in manager.passes
        ]
        manager.finalize()
        return [manager]
