"""Compile helpers only as far as their callers need.

Numba optimises every helper and turns it into machine code, then does both again inside each
caller, at every level of nesting. A step is never called from Python, so here it stays LLVM IR
until a kernel links it. That changes compile time alone: should Numba rename the methods that
are replaced below, it simply does the extra work again.
"""

from typing import Any

from numba import types
from numba.core.compiler import Compiler


class StepCompiler(Compiler):
    """Numba's usual passes, into a library that is only ever linked."""

    def define_pipelines(self) -> Any:
        library = self.state.targetctx.codegen().create_library(self.state.func_id.func_qualname)
        library._optimize_final_module = lambda: None
        library._finalize_final_module = lambda: setattr(library, "_finalized", True)
        self.state.library = library
        self.state.flags.no_compile = True
        return super().define_pipelines()

    def compile_extra(self, function: Any) -> Any:
        result = super().compile_extra(function)
        entry = object().__sizeof__  # Numba knows a version by a built-in function, any new one
        result.target_context.insert_user_function(entry, result.fndesc, [result.library])
        return result._replace(entry_point=entry)


def forget_literals(dispatcher: Any) -> None:
    """One version of a step serves `f(0)`, `f(1)` and `f(n)`; Numba would compile three."""
    resolve = dispatcher.get_call_template
    dispatcher.get_call_template = lambda args, named: resolve(
        tuple(map(types.unliteral, args)),
        {name: types.unliteral(kind) for name, kind in named.items()},
    )
