"""A rule that is given as a Python object, and travels to the workers as a value."""

import contextlib
import copy
import dis
import functools
import hashlib
import importlib
import sys
import types
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path, PurePath
from typing import Any

import cloudpickle
import numpy as np

from plastica.core import provenance
from plastica.core.settings import InputError
from plastica.rules.base import Adapts
from plastica.study.user_code import is_installed, is_users_module

MARK = "_object_"
"""In the settings of such a rule, this key takes the place of ``_target_``."""

_PLAIN_VALUES = (type(None), bool, int, float, complex, str, bytes, range, PurePath, np.dtype)
_PICKLE_PROTOCOL = 4


class RuleObject:
    """A rule, with what tells it from any other.

    Attributes:
        fingerprint: A hash of its attributes and of its code, as they are in memory.
        modules: The modules that its code uses, apart from ``__main__``.
        pickled: The rule with its code, for any other process.
    """

    def __init__(self, rule: Adapts) -> None:
        contents = Contents(rule)
        self.fingerprint = contents.digest
        self.modules = sorted(contents.modules)
        self.pickled = _pickled(rule, self.modules)
        self._rule: Adapts | None = rule

    def __getstate__(self) -> dict[str, Any]:
        """A worker unpickles the rule only once it can import the user's modules."""
        return {**vars(self), "_rule": None}

    def make(self, settings: Mapping[str, Any]) -> Adapts:
        """A copy of the rule with ``settings``. Whatever a trial does to it leaves this one be."""
        if self._rule is None:
            self._rule = cloudpickle.loads(self.pickled)
        try:
            rule = copy.deepcopy(self._rule)
        except TypeError:  # it holds a module, say
            rule = cloudpickle.loads(self.pickled)
        changes = {key: value for key, value in settings.items() if key != MARK}
        if not changes:
            return rule
        # Imported late, as it brings scikit-learn, which would double the start of every process.
        from plastica.estimators.parameters import with_parameters

        return with_parameters(rule, changes)


def _pickled(rule: Adapts, modules: Iterable[str]) -> bytes:
    """With the user's code as it is in memory, since the files may have been edited since."""
    with contextlib.suppress(Exception), _by_value(modules):
        return cloudpickle.dumps(rule)
    try:  # one of the modules holds something that only an import can make
        return cloudpickle.dumps(rule)
    except Exception as error:
        raise InputError(f"rules: {type(rule).__name__} cannot be pickled ({error})") from None


@contextlib.contextmanager
def _by_value(names: Iterable[str]) -> Iterator[None]:
    already = cloudpickle.list_registry_pickle_by_value()
    wanted = [name for name in names if is_users_module(name) and name not in already]
    modules = [sys.modules[name] for name in wanted if name in sys.modules]
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)


class Contents:
    """All that an object's behaviour depends on, by a walk through its attributes and its code.

    A pickle would not do: it names an importable class without its code, and gives any other class
    a random identity. Libraries are named and not entered.

    Attributes:
        digest: A hash of what was found, which is the same in every process.
        modules: The names of the modules that were met, apart from ``__main__``.
    """

    def __init__(self, value: object) -> None:
        self.modules: set[str] = set()
        self._met: dict[int, tuple[int, object]] = {}  # holding each, so that no id is used twice
        self.digest = provenance.hash_data(self._describe(value))
        self.modules.discard("__main__")

    def _describe(self, value: Any) -> Any:
        """``value`` as data that JSON can hold."""
        if isinstance(value, _PLAIN_VALUES):
            return repr(value)
        if isinstance(value, set | frozenset):
            return sorted(map(self._describe, value), key=repr)
        if type(value) is tuple:
            return [self._describe(item) for item in value]
        if id(value) in self._met:
            return ["as before", self._met[id(value)][0]]
        self._met[id(value)] = (len(self._met), value)

        if type(value) is list:
            return [self._describe(item) for item in value]
        if type(value) in (dict, types.MappingProxyType):
            return [self._describe(item) for item in value.items()]
        if type(value) is np.ndarray and not value.dtype.hasobject:
            return [str(value.dtype), value.shape, hashlib.sha256(value.tobytes()).hexdigest()]
        if isinstance(value, types.ModuleType):
            self.modules.add(value.__name__)
            return value.__name__
        if isinstance(value, types.CodeType):
            return [value.co_code.hex(), value.co_names, self._describe(value.co_consts)]
        if isinstance(value, types.FunctionType):
            return self._function(value)
        if isinstance(value, type):
            return self._class(value)
        return self._instance(value)

    def _function(self, function: types.FunctionType) -> Any:
        code = function.__code__
        if is_installed(Path(code.co_filename)):
            self.modules.add(function.__module__ or "builtins")
            wrapped = getattr(function, "__wrapped__", None)  # the user's, under a decorator
            return [function.__module__, function.__qualname__, self._describe(wrapped)]

        self.modules.add(function.__module__ or "__main__")
        instructions = list(_instructions(code))
        names = {step.argval for step in instructions if step.opcode in dis.hasname}
        used = _named(function.__globals__, names)
        for step in instructions:
            if step.opname == "IMPORT_NAME" and step.argval:
                self.modules.add(step.argval)
                used |= _imported_if_users(step.argval)
        for name, module in list(used.items()):
            if isinstance(module, types.ModuleType) and is_users_module(module.__name__):
                used[f"{name}."] = _named(vars(module), names)

        enclosed = []
        for cell in function.__closure__ or ():
            with contextlib.suppress(ValueError):  # the variable has no value yet
                enclosed.append(cell.cell_contents)
        return self._describe(
            (code, function.__defaults__, function.__kwdefaults__, enclosed, used)
        )

    def _class(self, kind: type) -> Any:
        self.modules.add(kind.__module__)
        if not is_users_module(kind.__module__):
            return [kind.__module__, kind.__qualname__]
        members = {}
        for name, member in vars(kind).items():
            is_pythons = name.startswith(("__", "_abc_"))
            if not is_pythons or isinstance(member, types.FunctionType):
                members[name] = member
        return [kind.__qualname__, self._describe((kind.__bases__, members))]

    def _instance(self, value: Any) -> Any:
        if isinstance(value, property):
            return self._describe((value.fget, value.fset))
        if isinstance(value, functools.cached_property):
            return self._describe(value.func)
        if isinstance(value, types.MethodType):
            return self._describe((value.__func__, value.__self__))
        if callable(getattr(value, "__wrapped__", None)):  # as under njit or classmethod
            return self._describe((type(value), value.__wrapped__))
        try:
            recipe = value.__reduce_ex__(_PICKLE_PROTOCOL)
        except Exception:  # such as a lock, or NumPy's functions
            return [self._describe(type(value)), str(getattr(value, "__name__", ""))]
        if isinstance(recipe, str):
            return recipe
        parts = [list(part) if isinstance(part, Iterator) else part for part in recipe]
        return self._describe(parts)


def _instructions(code: types.CodeType) -> Iterator[dis.Instruction]:
    """Those of ``code``, and of the functions and comprehensions within it."""
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _instructions(constant)


def _imported_if_users(name: str) -> dict[str, types.ModuleType]:
    """A module that a function imports as it runs. In memory, it may be older than its file."""
    if is_users_module(name):
        with contextlib.suppress(Exception):  # the trial will say what is wrong with it
            return {f"import {name}": importlib.import_module(name)}
    return {}


def _named(namespace: Mapping[str, Any], names: Iterable[str]) -> dict[str, Any]:
    return {name: namespace[name] for name in sorted(names) if name in namespace}
