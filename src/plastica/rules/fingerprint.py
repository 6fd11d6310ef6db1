"""What gets compiled along with a user's function.

Numba takes the globals and closures that a function reads for constants. Compiled code may
therefore be used again only while all of them keep their values, which :func:`fingerprint` tells.
"""

import dataclasses
import dis
import enum
import functools
import hashlib
import itertools
import numbers
import sys
import types
from collections.abc import Iterator
from typing import Any

import numba
import numpy as np
from numba.extending import is_jitted

from plastica.kernels.jit import inline

_LIBRARIES = {"numba", "numpy", "scipy", *sys.stdlib_module_names} - {"__main__"}
_CONSTANTS = (numbers.Number, np.generic, str, bytes, enum.Enum, types.NoneType)


def compiled_fingerprint(rule: object) -> str:
    """A hash of all that is compiled into ``rule`` or its parts, or "" if nothing of a user's is.

    It is the same in every process. A rule offers its own through a method ``fingerprint``.
    """
    if isinstance(rule, type):
        return ""
    if callable(getattr(rule, "fingerprint", None)):
        return rule.fingerprint()  # type: ignore[attr-defined]
    hashes = [compiled_fingerprint(part) for part in _parts(rule)]
    return fingerprint(*hashes) if any(hashes) else ""


def _parts(rule: object) -> Iterator[object]:
    """The rules that ``rule`` holds, as attributes or in lists and dictionaries."""
    if dataclasses.is_dataclass(rule):
        values = [getattr(rule, field.name) for field in dataclasses.fields(rule)]
    else:
        values = list(getattr(rule, "__dict__", {}).values())
    for value in values:
        if isinstance(value, dict):
            items = list(value.values())
        elif isinstance(value, list | tuple):
            items = list(value)
        else:
            items = [value]
        yield from (item for item in items if hasattr(item, "adapt"))


def fingerprint(*values: object) -> str:
    """A hash of constants and functions, and of all that the functions read from outside.

    That covers globals, closures, default arguments, the attributes of modules and classes, and
    the same for each function that they call. Comments and line numbers do not count.

    >>> limit = 1
    >>> def clipped(x):
    ...     return min(x, limit)
    >>> before = fingerprint(clipped)
    >>> limit = 2
    >>> fingerprint(clipped) == before
    False
    """
    outline = _outline(values, names=(), within=())
    return hashlib.sha256(repr(outline).encode()).hexdigest()[:16]


def _outline(value: Any, names: tuple[str, ...], within: tuple[int, ...]) -> object:
    """``value`` as plain data.

    Args:
        names: The attributes that the function which reads ``value`` might ask it for.
        within: The ids of the values that led here. Meeting one again ends the search.
    """
    if isinstance(value, _CONSTANTS):
        return repr(value)
    if isinstance(value, np.ndarray):
        return value.dtype.str, value.shape, hashlib.sha256(value.tobytes()).hexdigest()
    if id(value) in within:
        return "again"
    within = (*within, id(value))

    if isinstance(value, tuple | list):
        return getattr(value, "_fields", ()), [_outline(item, names, within) for item in value]
    if isinstance(value, set | frozenset):
        return sorted(repr(_outline(item, names, within)) for item in value)
    if isinstance(value, dict):
        return _outline(list(value.items()), names, within)
    if isinstance(value, types.CodeType):
        return value.co_code, value.co_names, _outline(value.co_consts, names, within)
    if is_jitted(value):
        return _outline(value.py_func, names, within)
    if _is_of_a_library(value):
        return getattr(value, "__name__", type(value).__name__)
    if isinstance(value, types.FunctionType):
        return _outline_of_function(value, within)
    return _outline(_attributes(value, names), names, within)


def _outline_of_function(function: types.FunctionType, within: tuple[int, ...]) -> object:
    code = function.__code__
    names = _names(code)
    constants = code.co_consts[1:] if function.__doc__ else code.co_consts  # less the docstring
    parts = [
        code.co_code,
        code.co_names,
        code.co_varnames[: code.co_argcount],
        constants,
        function.__defaults__,
        function.__kwdefaults__,
        _globals(function, names),
        [cell.cell_contents for cell in function.__closure__ or ()],
    ]
    return _outline(parts, names, within)


def freshly_bound(function: Any, within: tuple[int, ...] = ()) -> types.FunctionType:
    """A copy of ``function`` for Numba, whose helpers will be compiled as they are now.

    Numba could not call a plain helper at all, and a compiled one would keep its old constants.
    """
    within = (*within, id(function))
    function = _plain(function)
    names = _names(function.__code__)
    namespace = dict(function.__globals__)
    for name, value in _globals(function, names).items():
        namespace[name] = _for_numba(value, names, within)
    cells = [
        types.CellType(_for_numba(cell.cell_contents, names, within))
        for cell in function.__closure__ or ()
    ]
    copy = types.FunctionType(
        function.__code__, namespace, function.__name__, function.__defaults__, tuple(cells)
    )
    copy.__kwdefaults__ = function.__kwdefaults__
    return copy


def _for_numba(value: Any, names: tuple[str, ...], within: tuple[int, ...]) -> Any:
    if id(value) in within:
        return value
    if is_jitted(value):
        return numba.jit(**value.targetoptions)(freshly_bound(value, within))
    if _is_of_a_library(value):
        return value
    if isinstance(value, types.FunctionType):
        return inline(freshly_bound(value, within))
    is_plain_class = isinstance(value, type) and not issubclass(value, tuple | enum.Enum)
    if is_plain_class or isinstance(value, types.ModuleType):
        stand_in = types.ModuleType(value.__name__)  # Numba can read a module's attributes
        for name, attribute in _attributes(value, names).items():
            setattr(stand_in, name, _for_numba(attribute, names, (*within, id(value))))
        return stand_in
    return value


def attributes_read(function: Any) -> frozenset[tuple[str, str]]:
    """Each variable whose attribute the function's own code reads, with that attribute.

    >>> attributes_read(lambda w, post: w * post.state)
    frozenset({('post', 'state')})
    """
    return _attributes_read(_plain(function).__code__)


@functools.lru_cache(maxsize=256)
def _attributes_read(code: types.CodeType) -> frozenset[tuple[str, str]]:
    found = set()
    for first, second in itertools.pairwise(dis.get_instructions(code)):
        if second.opname == "LOAD_ATTR" and (
            "LOAD_FAST" in first.opname or "DEREF" in first.opname
        ):
            # From Python 3.13 on, one instruction may name two variables.
            variable = first.argval[-1] if isinstance(first.argval, tuple) else first.argval
            found.add((variable, second.argval))
    return frozenset(found)


def with_helpers(function: Any, within: tuple[int, ...] = ()) -> Iterator[types.FunctionType]:
    """``function``, the functions of the user's that it names, those that they name, and so on."""
    within = (*within, id(function))
    function = _plain(function)
    yield function
    names = _names(function.__code__)
    values = list(_globals(function, names).values())
    values += [cell.cell_contents for cell in function.__closure__ or ()]
    for value in values.copy():
        if isinstance(value, type | types.ModuleType) and not _is_of_a_library(value):
            values += _attributes(value, names).values()
    for value in values:
        is_helper = isinstance(_plain(value), types.FunctionType)
        if is_helper and not _is_of_a_library(_plain(value)) and id(value) not in within:
            yield from with_helpers(value, within)


def _plain(function: Any) -> Any:
    return function.py_func if is_jitted(function) else function


def _names(code: types.CodeType) -> tuple[str, ...]:
    """The globals and attributes that ``code`` names, with those of any function inside it."""
    names = list(code.co_names)
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            names += _names(constant)
    return tuple(dict.fromkeys(names))


def _globals(function: types.FunctionType, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: function.__globals__[name] for name in names if name in function.__globals__}


def _attributes(owner: object, names: tuple[str, ...]) -> dict[str, Any]:
    """Those of the ``names`` that ``owner`` stores. A property might make new objects for ever."""
    if isinstance(owner, type):
        return {name: getattr(owner, name) for name in names if hasattr(owner, name)}
    stored = getattr(owner, "__dict__", {})
    return {name: stored[name] for name in names if name in stored}


def _is_of_a_library(value: object) -> bool:
    """Whether it is a module, a class or a function of Python or of a numerical library."""
    if isinstance(value, types.ModuleType):
        module = value.__name__
    elif callable(value):
        module = getattr(value, "__module__", None) or type(value).__module__
    else:
        return False
    return module.partition(".")[0] in _LIBRARIES
