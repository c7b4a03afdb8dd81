"""What makes a sweep the same sweep, in a form that JSON keeps and another process reproduces."""

import ast
import dataclasses
import dis
import functools
import hashlib
import inspect
import math
import os
import re
import textwrap
from collections.abc import Callable, Mapping, Set
from typing import Any

import numpy as np

_DEPTH = 12
_DATA = (int, float, complex, str, bytes, tuple, list, range, Mapping, Set, os.PathLike)


def describe(value: Any, within: tuple[Any, ...] = ()) -> Any:
    """Data as itself, an array as a digest, and a function as its code and the data that it names.

    `within` holds the values that led here, which ends the descent into a cycle.
    """
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, int | str):
        return value
    if isinstance(value, float):
        return value if math.isfinite(value) else str(value)
    if len(within) == _DEPTH or any(value is outer for outer in within):
        return type(value).__name__
    inner = functools.partial(describe, within=(*within, value))
    if isinstance(value, np.ndarray):
        if value.dtype.hasobject:
            return inner(value.tolist())
        return f"{value.dtype} {value.shape} {_digest(value.tobytes())}"
    if isinstance(value, Mapping):
        return {str(key): inner(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [inner(item) for item in value]
    if isinstance(value, Set):
        return sorted(map(inner, value), key=repr)
    return _describe_object(value, inner)


def _describe_object(value: Any, inner: Callable[[Any], Any]) -> Any:
    if isinstance(value, functools.partial):
        return inner({"function": value.func, "args": value.args, "keywords": value.keywords})
    if inspect.ismethod(value):
        return inner({"function": value.__func__, "self": value.__self__})
    if callable(value) and inspect.isfunction(function := inspect.unwrap(value)):
        data = inner(_data_in_reach(function))
        return {"name": function.__qualname__, "code": _code(function), "data": data}
    if inspect.isclass(value) or inspect.ismodule(value) or not getattr(value, "__dict__", None):
        return re.sub(r" at 0x\w+", "", repr(value))
    state = {**vars(value), "__call__": type(value).__call__} if callable(value) else vars(value)
    return {type(value).__name__: inner(state)}


def _code(function: Any) -> str | None:
    """A digest that ignores comments and layout, or None if the source is not to be had."""
    try:
        source = textwrap.dedent(inspect.getsource(function))
    except (OSError, TypeError):
        return None
    try:
        source = ast.unparse(ast.parse(source))
    except SyntaxError:  # a lambda, cut from the middle of a statement
        source = "".join(source.split())
    return _digest(source.encode())


def _data_in_reach(function: Any) -> dict[str, Any]:
    """Defaults, and the outer variables that it names: data, and functions of its own module."""
    scope = function.__globals__
    reach = {name: scope[name] for name in sorted(_global_names(function.__code__) & scope.keys())}
    reach |= inspect.getclosurevars(function).nonlocals
    reach |= {name: each.default for name, each in inspect.signature(function).parameters.items()}
    return {
        name: value
        for name, value in reach.items()
        if value is None
        or isinstance(value, (*_DATA, np.ndarray, np.generic, functools.partial))
        or dataclasses.is_dataclass(type(value))
        or (inspect.isfunction(value) and value.__globals__ is scope)
    }


def _global_names(code: Any) -> set[str]:
    names = {step.argval for step in dis.get_instructions(code) if step.opname == "LOAD_GLOBAL"}
    return names.union(*(_global_names(inner) for inner in code.co_consts if inspect.iscode(inner)))


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]
