"""The decorators that every kernel uses. Importing this imports Numba, so import it late.

Compiled code here runs without Numba's run-time: arrays are passed, sliced and held in tuples
with no reference counting, and nothing can allocate. Python makes the arrays; kernels fill them
and return scalars.
"""

from collections.abc import Callable
from typing import Any

import numba
from numba import types

from fastclique import _clock
from fastclique._compile.cache import attach_cache
from fastclique._compile.steps import StepCompiler, forget_literals

Function = Callable[..., Any]

_COMMON = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def readonly(dtype: Any, axes: int) -> Any:
    """The type of a C-ordered input, for signatures. A writable array matches it too."""
    return types.Array(dtype, axes, "C", readonly=True)


def kernel(signature: Any = None, **options: Any) -> Callable[[Function], Any]:
    """Make an entry point for Python: compiled at its first call, cached, and free of the GIL.

    With a `signature` (a tuple of argument types), that is the only version ever compiled.
    Without one, each new combination of argument types compiles its own.
    """

    def decorate(function: Function) -> Any:
        if numba.config.DISABLE_JIT:
            return function
        dispatcher = numba.njit(**{**_COMMON, "nogil": True, **options})(function)
        attach_cache(dispatcher)
        if signature is not None:
            _compile_only(dispatcher, signature)
        dispatcher._compile_for_args = _clock.paused()(dispatcher._compile_for_args)
        return dispatcher

    return decorate


def step(**options: Any) -> Callable[[Function], Any]:
    """Make a helper that only compiled code calls. `forceinline=True` suits the small ones."""

    def decorate(function: Function) -> Any:
        if numba.config.DISABLE_JIT:
            return function
        own = {"no_cpython_wrapper": True, "pipeline_class": StepCompiler}
        dispatcher = numba.njit(**{**_COMMON, **own, **options})(function)
        forget_literals(dispatcher)
        return dispatcher

    return decorate


def ensure_compiled(dispatcher: Any) -> None:
    """Compile or load a kernel that has a signature, ahead of its first call."""
    if not numba.config.DISABLE_JIT and not dispatcher.overloads:
        dispatcher._compile_for_args()


def _compile_only(dispatcher: Any, signature: Any) -> None:
    """Numba compiles a declared signature at import; this defers that to the first call."""

    def compile_declared(*_: Any) -> Any:
        with numba.core.compiler_lock.global_compiler_lock:
            if not dispatcher.overloads:
                dispatcher.compile(signature)
                dispatcher.disable_compile()
        return dispatcher

    dispatcher._compile_for_args = compile_declared
