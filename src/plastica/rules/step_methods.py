"""What the class of a ``StepRule`` says: its methods, the fields that they read, its numbers."""

import dataclasses
import difflib
import functools
import inspect
import numbers
from collections import namedtuple
from collections.abc import Collection
from typing import Any

from plastica.core.settings import InputError
from plastica.kernels.stepwise import ERROR_FIELDS, FIELDS, SUM_FIELDS, Method, Methods
from plastica.rules.fingerprint import attributes_read, freshly_bound, with_helpers

_INHERITED_METHODS = ("weight", "gain", "bias", "trace")
_CHANGING_METHODS = ("weight", "normalise", "gain", "bias", "leak")
_IS_TRACE = "_is_trace"
_CHANGES_NOTHING = "_changes_nothing"


def named_trace(method: Method) -> Method:
    """Mark a method of a ``StepRule`` as a further trace, which each neuron has under that name.

    >>> from plastica import rules
    >>> class Tiring(rules.StepRule):
    ...     @rules.named_trace
    ...     def fatigue(self, neuron):
    ...         return 0.9 * neuron.fatigue + 0.1 * neuron.state
    ...     def bias(self, neuron):
    ...         return -neuron.fatigue
    """
    setattr(method, _IS_TRACE, True)
    return method


def changes_nothing(method: Method) -> Method:
    """Mark a method of the base class, which gives the old value back."""
    setattr(method, _CHANGES_NOTHING, True)
    return method


def methods_of(kind: Any) -> Methods:
    """The methods of a rule's class, as they are now."""
    weight = _written(kind, "weight")
    normalise = _written(kind, "normalise")
    leak = _written(kind, "leak")
    traces = {name: getattr(kind, name) for name in trace_names(kind)}

    written = [_written(kind, name) for name in (*_CHANGING_METHODS, *traces)]
    fields = {field for method in written if method for _, field in _fields_read(method)}
    fields -= traces.keys()
    pre_is_neuron = False
    if weight:
        pre = _arguments(weight)[2:3]  # a method that lacks it is refused when it is compiled
        pre_is_neuron = any(variable in pre for variable, _ in _fields_read(weight))
    return Methods(
        weight=weight,
        normalise=normalise,
        gain=kind.gain,
        bias=kind.bias,
        leak=leak,
        traces=traces,
        pre_is_neuron=pre_is_neuron,
        reads_sums=not fields.isdisjoint(SUM_FIELDS),
        reads_error=not fields.isdisjoint(ERROR_FIELDS),
    )


@functools.cache
def trace_names(kind: type) -> tuple[str, ...]:
    """Those of its traces, in the order of their rows."""
    names = ["trace"]
    for ancestor in reversed(kind.__mro__):
        names += [name for name, value in vars(ancestor).items() if hasattr(value, _IS_TRACE)]
    return tuple(dict.fromkeys(names))


def changes_weights(kind: type) -> bool:
    """Whether it has a method that does so."""
    return bool(_written(kind, "weight") or _written(kind, "normalise"))


def _written(kind: type, name: str) -> Method | None:
    """The method of that name, if the rule's author has written one."""
    method = getattr(kind, name, None)
    if not callable(method) or hasattr(method, _CHANGES_NOTHING):
        return None
    return method


def _arguments(method: Method) -> list[str]:
    code = inspect.unwrap(method).__code__
    return list(code.co_varnames[: code.co_argcount])


def _fields_read(method: Method) -> set[tuple[str, str]]:
    """The variables and attributes that it and its helpers read, other than the rule's settings."""
    rule = _arguments(method)[0]
    read = set().union(*map(attributes_read, with_helpers(method)))
    return {(variable, field) for variable, field in read if variable != rule}


def bound(methods: Methods) -> Methods:
    """Copies for the compiler, which read the constants and helpers as those are now."""
    functions = {
        name: freshly_bound(value) for name, value in methods._asdict().items() if callable(value)
    }
    traces = {name: freshly_bound(method) for name, method in methods.traces.items()}
    return methods._replace(**functions, traces=traces)  # type: ignore[arg-type]


def check(rule: Any) -> None:
    """Raise an ``InputError`` if the rule changes nothing, or reads a field that does not exist."""
    kind: type = type(rule)
    title = kind.__name__
    for field in dataclasses.fields(rule):
        if field.name in _INHERITED_METHODS:
            raise InputError(f"{title}: rename the field {field.name}, a method's name")
    changing = {name: _written(kind, name) for name in _CHANGING_METHODS}
    if not any(changing.values()):
        raise InputError(f"{title} changes nothing: give it a method weight, gain, bias or leak")

    traces = {name: _written(kind, name) for name in trace_names(kind)}
    for name in traces:
        if name in FIELDS or name in changing or name.startswith("_"):
            raise InputError(f"{title}: rename the trace {name}, as that name is taken or hidden")
    fields = [*FIELDS, *traces]
    settings = settings_of(rule)._fields
    for name, method in {**changing, **traces}.items():
        if method:
            _require_known_fields(f"{title}.{name}", method, fields, settings)


def _require_known_fields(
    title: str, method: Method, fields: Collection[str], settings: Collection[str]
) -> None:
    rule, *others = _arguments(method)
    for variable, field in sorted(attributes_read(method)):
        if variable == rule and field not in settings:
            problem = _unknown(field, "The rule's numbers", settings)
        elif variable in others and field not in fields:
            problem = _unknown(field, "A neuron's fields", fields)
        else:
            continue
        raise InputError(f"{title} reads {variable}.{field}, {problem}")


def _unknown(field: str, owner: str, known: Collection[str]) -> str:
    guesses = difflib.get_close_matches(field, known, n=1)
    guess = f" Did you mean {guesses[0]}?" if guesses else ""
    return f"which is unknown.{guess} {owner} are: {', '.join(known)}"


def class_numbers(kind: type) -> dict[str, float]:
    """The numeric class attributes that are not fields."""
    fields = {field.name for field in dataclasses.fields(kind)}
    names = [name for name in dir(kind) if name not in fields and not name.startswith("_")]
    return _numbers({name: getattr(kind, name) for name in names})


def _numbers(values: dict[str, Any]) -> dict[str, float]:
    return {name: float(value) for name, value in values.items() if isinstance(value, numbers.Real)}


def settings_of(rule: Any) -> Any:
    """What the compiled methods get as ``self``. These numbers can change with no compilation."""
    fields = {field.name: getattr(rule, field.name) for field in dataclasses.fields(rule)}
    values = class_numbers(type(rule)) | _numbers(fields)
    return _settings_type(tuple(values))(**values)


@functools.cache
def _settings_type(names: tuple[str, ...]) -> Any:
    return namedtuple("Settings", names)
