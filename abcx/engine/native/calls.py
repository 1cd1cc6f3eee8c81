"""Calls from compiled code through a pointer: to other compiled code, and to Python.

Pointers are why each objective and each phase compiles once, and no pair of them ever does. Exceptions
pass through both kinds of call.
"""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic


def _pointer_call(return_type: Any) -> Any:
    @intrinsic
    def call(_: Any, address: Any, arguments: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            convention, argument_types = context.call_conv, tuple(signature.args[1])
            function_type = convention.get_function_type(return_type, argument_types)
            function = builder.inttoptr(values[0], function_type.as_pointer())
            unpacked = cgutils.unpack_tuple(builder, values[1])
            status, result = convention.call_function(
                builder, function, return_type, argument_types, unpacked
            )
            with cgutils.if_unlikely(builder, status.is_error):
                convention.return_status_propagate(builder, status)
            return result

        return return_type(types.int64, arguments), generate

    return call


call_function = _pointer_call(types.float64)  # call_function(address, (arguments, ...)) -> float
call_procedure = _pointer_call(types.none)


def _call_python(_: Any, identity: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        python = context.get_python_api(builder)
        result = python.call_function_objargs(builder.inttoptr(values[0], python.pyobj), ())
        with cgutils.if_unlikely(builder, cgutils.is_null(builder, result)):
            context.call_conv.return_exc(builder)
        number = python.float_as_double(result)
        python.decref(result)
        return number

    return types.float64(types.int64), generate


# call_python(id(function)) -> float. The function takes nothing, returns a float, and is kept alive by the
# caller. Compiled code holds the GIL throughout, and this skips the dispatch that `objmode` pays per call.
call_python: Any = intrinsic(_call_python)
