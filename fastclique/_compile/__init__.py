"""The decorators that every kernel uses. Importing this imports Numba, so import it late.

Compiled code here runs without Numba's run-time: arrays are passed, sliced and held in tuples
with no reference counting, and nothing can allocate. Python makes the arrays; kernels fill them
and return scalars.
"""

from collections.abc import Callable
from typing import Any

import numba
from numba import types

from fastclique._compile import internals
from fastclique._compile.cache import attach_cache
from fastclique._compile.waiting import compiling

Function = Callable[..., Any]

_COMMON = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def readonly(dtype: Any, axes: int) -> Any:
    """The type of a C-ordered input, for signatures. A writable array matches it too."""
    return types.Array(dtype, axes, "C", readonly=True)


def kernel(signature: tuple[Any, ...], **options: Any) -> Callable[[Function], Any]:
    """Make an entry point for Python: compiled at its first call, cached, and free of the GIL.

    `signature` has the types of its arguments, and is the only version ever compiled.
    """

    def decorate(function: Function) -> Any:
        if numba.config.DISABLE_JIT:
            return function
        own = {"nogil": True, "pipeline_class": internals.KernelCompiler}
        dispatcher = numba.njit(**{**_COMMON, **own, **options})(function)
        cache = attach_cache(dispatcher)

        def prepare() -> Any:
            with compiling(), cache:
                # Given to Numba's decorator, the signature would be compiled at import.
                if not dispatcher.overloads:
                    dispatcher.compile(signature)
                    dispatcher.disable_compile()
                return dispatcher

        internals.replace_compile(dispatcher, prepare)
        dispatcher.declared = signature
        return dispatcher

    return decorate


def step(**options: Any) -> Callable[[Function], Any]:
    """Make a helper that only compiled code calls. `forceinline=True` suits the small ones."""

    def decorate(function: Function) -> Any:
        if numba.config.DISABLE_JIT:
            return function
        own = {"no_cpython_wrapper": True, "pipeline_class": internals.StepCompiler}
        dispatcher = numba.njit(**{**_COMMON, **own, **options})(function)
        internals.forget_literals(dispatcher)
        return dispatcher

    return decorate


# Steps that may use fused multiply-adds: the small ones, which are inlined, and the others.
fused = step(forceinline=True, fastmath={"contract"})
routine = step(fastmath={"contract"})


def ensure_compiled(dispatcher: Any) -> None:
    """Compile or load a kernel ahead of its first call."""
    if not numba.config.DISABLE_JIT and not dispatcher.overloads:
        internals.compile_now(dispatcher)
