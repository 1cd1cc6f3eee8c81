"""Shorter ways through Numba's compiler for abcx's own code, since a first call waits for it."""

import operator
from types import SimpleNamespace
from typing import Any

import numba
from llvmlite import binding as llvm
from llvmlite import ir as llvm_ir
from numba.core import cgutils, ir, types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.compiler_machinery import AnalysisPass, register_pass
from numba.core.typed_passes import NopythonTypeInference
from numba.core.untyped_passes import IRProcessing
from numba.cpython.builtins import do_minmax
from numba.extending import intrinsic

_IS_NEWEST = numba.version_info.short >= (0, 68)  # older ones drive LLVM in other ways, and compile slower
# They serve closures, `with`, literal_unroll, inline="always", branches on types and array expressions.
_IDLE_PASSES = {
    "WithLifting",
    "RewriteSemanticConstants",
    "DeadBranchPrune",
    "InlineClosureLikes",
    "MakeFunctionToJitFunction",
    "InlineInlinables",
    "FindLiterallyCalls",
    "LiteralUnroll",
    "LiteralPropagationSubPipelinePass",
    "NopythonRewrites",
}
_BORROWING = {"getattr", "getitem", "static_getitem", "getiter", "phi"}  # expressions that give only views


@register_pass(mutates_CFG=False, analysis_only=True)
class _DropReferenceCounts(AnalysisPass):
    """A function that neither gets a new array nor returns one has no references to count."""

    _name = "abcx_drop_reference_counts"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        made = [
            state.typemap[assignment.target.name]
            for block in state.func_ir.blocks.values()
            for assignment in block.find_insts(ir.Assign)
            if isinstance(assignment.value, ir.Expr) and assignment.value.op not in _BORROWING
        ]
        models = state.targetctx.data_model_manager
        if not any(models[kind].contains_nrt_meminfo() for kind in (*made, state.return_type)):
            state.targetctx = state.targetctx.subtarget(enable_nrt=False)
        return False


def _extreme(beats: Any) -> Any:
    def choose(typing: Any, *numbers: Any) -> Any:
        def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
            return do_minmax(context, builder, numbers, cgutils.unpack_tuple(builder, arguments[0]), beats)

        return typing.unify_types(*numbers)(types.StarArgTuple.from_types(numbers)), generate

    return intrinsic(choose)


_EXTREMES = {"max": _extreme(operator.gt), "min": _extreme(operator.lt)}


@register_pass(mutates_CFG=False, analysis_only=True)
class _InlineExtremes(AnalysisPass):
    """Numba compiles a function for each use of `min` or `max` on new types. Here they take numbers only."""

    _name = "abcx_inline_extremes"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        for block in state.func_ir.blocks.values():
            for assignment in block.find_insts(ir.Assign):
                name = assignment.value
                if isinstance(name, ir.Global) and (name.value is max or name.value is min):
                    name.value = _EXTREMES[name.value.__name__]
        return True


class _Library(JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        """Numba builds a pass manager for each function, even for one that is only declared."""
        if _IS_NEWEST:
            module.data_layout = self._codegen._data_layout
            module = SimpleNamespace(functions=[each for each in module.functions if not each.is_declaration])
        super()._optimize_functions(module)

    def _optimize_final_module(self) -> None:
        """Numba optimises twice, so as to prune reference counts in between. Here there are hardly any."""
        if _IS_NEWEST:
            manager, builder = self._codegen._module_pass_manager()
            manager.run(self._final_module, builder)
        else:
            super()._optimize_final_module()


class _LinkOnlyLibrary(_Library):
    _final_module: Any

    def _optimize_final_module(self) -> None:
        """Set the code aside for callers to link, and leave none from which to make machine code."""
        self._finalized = True
        self._shared_module = self._get_module_for_linking()
        self._finalize_dynamic_globals()
        stub = self._codegen._create_empty_module(self.name)
        for variable in self._final_module.global_variables:
            if "NumbaEnv" in variable.name:  # Numba writes an address there
                slot = llvm_ir.GlobalVariable(stub, cgutils.voidptr_t, variable.name)
                slot.linkage, slot.initializer = "common", cgutils.voidptr_t(None)
        self._final_module = llvm.parse_assembly(str(stub))


class _CompactLibrary(_LinkOnlyLibrary):
    def add_ir_module(self, module: Any) -> None:
        for function in module.functions:
            if not function.is_declaration and "alwaysinline" not in function.attributes:
                function.attributes.add("noinline")
        super().add_ir_module(module)

    def _optimize_functions(self, module: Any) -> None:
        super()._optimize_functions(module)
        if not _IS_NEWEST:  # an older llvmlite may put the attribute on the return value
            return
        for function in module.functions:
            if not function.is_declaration and b"noinline" in b" ".join(function.attributes):
                function.add_function_attribute("optnone")


class PlainLoops(Compiler):
    """For code without the features that `_IDLE_PASSES` serve."""

    library: type = _Library

    def compile_extra(self, function: Any) -> Any:
        self.state.library = self.library(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)

    def define_pipelines(self) -> Any:
        managers = super().define_pipelines()
        for manager in managers:
            manager.passes = [entry for entry in manager.passes if entry[0].__name__ not in _IDLE_PASSES]
            manager.add_pass_after(_InlineExtremes, IRProcessing)
            manager.add_pass_after(_DropReferenceCounts, NopythonTypeInference)
            manager.finalize()
        return managers


class LinkOnly(PlainLoops):
    """For a function that only compiled code calls, and by name.

    Numba optimises each function and makes machine code of it, then does both again to the copy in each
    caller, and in each caller of those. Only the outermost copy ever runs.
    """

    library = _LinkOnlyLibrary


class Compact(LinkOnly):
    """The same, and optimised only by itself, with machine code that is made the quick way."""

    library = _CompactLibrary
