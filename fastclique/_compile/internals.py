"""Every name that we use from outside Numba's documented interface. No other module has one."""

from collections.abc import Callable
from typing import Any

import numba
from numba import types

_NEWEST_TESTED = "0.68"


def _unsupported(name: object) -> ImportError:
    return ImportError(
        f"fastclique cannot compile its kernels with Numba {numba.__version__}, which lacks "
        f"{name}. Upgrade fastclique, or install numba=={_NEWEST_TESTED}.*. With "
        "FASTCLIQUE_BACKEND=reference it runs slowly, without Numba."
    )


try:
    from numba.core.caching import FunctionCache
    from numba.core.compiler import Compiler
    from numba.core.typing.templates import AttributeTemplate
except ImportError as error:
    raise _unsupported(f"a name that it needs ({error})") from error

__all__ = ["AttributeTemplate"]

# Passes for closures and array expressions, which a kernel cannot have since it cannot allocate.
_IDLE_PASSES = ("inline_closure_likes", "nopython_rewrites")


def _member(owner: Any, name: str) -> Any:
    try:
        return getattr(owner, name)
    except AttributeError:
        raise _unsupported(f"{type(owner).__name__}.{name}") from None


def _replace(owner: Any, name: str, value: Any) -> None:
    _member(owner, name)
    setattr(owner, name, value)


def replace_compile(dispatcher: Any, prepare: Callable[[], Any]) -> None:
    """When no version fits a call, `prepare()` runs, and the call goes to what it returns."""
    _replace(dispatcher, "_compile_for_args", lambda *_: prepare())


def compile_now(dispatcher: Any) -> None:
    _member(dispatcher, "_compile_for_args")()


def cache_in(dispatcher: Any, entries: Callable[[str], Any]) -> Any:
    """Keep machine code in `entries(folder)`, which has `load`, `save` and `flush`; return that."""
    cache = FunctionCache(dispatcher.py_func)
    store = entries(_member(cache, "cache_path"))
    _replace(cache, "_cache_file", store)
    _replace(dispatcher, "_cache", cache)
    return store


def forget_literals(dispatcher: Any) -> None:
    """One version of a step serves `f(0)`, `f(1)` and `f(n)`; Numba would compile three."""
    resolve = _member(dispatcher, "get_call_template")
    dispatcher.get_call_template = lambda args, named: resolve(
        tuple(map(types.unliteral, args)),
        {name: types.unliteral(kind) for name, kind in named.items()},
    )


def processor_features(context: Any) -> str:
    """The features that the code is being made for, as LLVM spells them."""
    return _member(context.codegen(), "magic_tuple")()[2]


def checks_bounds(context: Any) -> bool:
    return _member(context, "enable_boundscheck")


def raise_index_error(context: Any, builder: Any) -> None:
    _member(context.call_conv, "return_user_exc")(builder, IndexError, ("index is out of bounds",))


class _RememberingTyper:
    """Numba's typing context, which tries dozens of templates for each `a + b` that it meets."""

    _known: dict[Any, Any] = {}  # noqa: RUF012

    def __init__(self, context: Any) -> None:
        self._context = context

    def __getattr__(self, name: str) -> Any:
        return getattr(self._context, name)

    def resolve_function_type(self, function: Any, args: Any, named: Any) -> Any:
        if named or not isinstance(function, types.Function):
            return self._context.resolve_function_type(function, args, named)
        key = function, tuple(args)
        if self._known.get(key) is None:
            self._known[key] = self._context.resolve_function_type(function, args, named)
        return self._known[key]


class KernelCompiler(Compiler):
    """Numba's usual passes, less the work that no kernel needs."""

    def define_pipelines(self) -> Any:
        self.state.typingctx = _RememberingTyper(self.state.typingctx)
        pipelines = super().define_pipelines()
        for pipeline in pipelines:
            passes = _member(pipeline, "passes")
            passes[:] = [entry for entry in passes if entry[0].name() not in _IDLE_PASSES]
        return pipelines


class StepCompiler(KernelCompiler):
    """The same, into a library that is only ever linked.

    Numba optimises every helper and turns it into machine code, then does both again inside each
    caller, at every level of nesting. A step is never called from Python, so here it stays LLVM
    IR until a kernel links it.
    """

    def define_pipelines(self) -> Any:
        library = self.state.targetctx.codegen().create_library(self.state.func_id.func_qualname)
        _replace(library, "_optimize_final_module", lambda: None)
        _replace(library, "_finalize_final_module", lambda: _replace(library, "_finalized", True))
        self.state.library = library
        self.state.flags.no_compile = True
        return super().define_pipelines()

    def compile_extra(self, function: Any) -> Any:
        result = super().compile_extra(function)
        entry = object().__sizeof__  # Numba knows a version by a built-in function, any new one
        register = _member(result.target_context, "insert_user_function")
        register(entry, result.fndesc, [result.library])
        return result._replace(entry_point=entry)
