"""Settings that check themselves against their type annotations.

Models, rules, tasks and readouts are frozen dataclasses derived from :class:`Settings`, so a bad
value gets the same message from Python and from the command line.

>>> from dataclasses import dataclass
>>> @dataclass(frozen=True)
... class Example(Settings):
...     units: Count
>>> Example(units=-5)
Traceback (most recent call last):
plastica.core.settings.SettingError: units=-5: must be a whole number in [1, 100000000]
"""

import contextlib
import dataclasses
import functools
import math
import numbers
from collections.abc import Iterator, Sequence
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin, get_type_hints


class InputError(ValueError):
    """Something the user supplied cannot be used. The message names the cause and the fix."""


class UnavailableError(InputError):
    """A data file or an optional package is missing. The runner marks the job ``skipped``."""


class SettingError(InputError):
    """One setting has a value that cannot be used."""

    def __init__(self, key: str, value: object, problem: str) -> None:
        super().__init__(key, value, problem)
        self.key = key
        self.value = value
        self.problem = problem

    def __str__(self) -> str:
        value = "null" if self.value is None else self.value
        return f"{self.key}={value}: {self.problem}"


@contextlib.contextmanager
def keys_under(parent: str) -> Iterator[None]:
    """Make a :class:`SettingError` from the block name its key as ``parent.key``."""
    try:
        yield
    except SettingError as error:
        raise SettingError(f"{parent}.{error.key}", error.value, error.problem) from None


@dataclasses.dataclass(frozen=True)
class Interval:
    """The finite numbers from ``low`` to ``high``, less the ends marked as open."""

    low: float = -math.inf
    high: float = math.inf
    open_low: bool = False
    open_high: bool = False

    def __contains__(self, value: Any) -> bool:
        above = self.low < value if self.open_low else self.low <= value
        below = value < self.high if self.open_high else value <= self.high
        return above and below and abs(value) != math.inf

    def __str__(self) -> str:
        left = "(" if self.open_low or self.low == -math.inf else "["
        right = ")" if self.open_high or self.high == math.inf else "]"
        return f"{left}{self.low}, {self.high}{right}"


# No real count of steps, epochs or the like comes near this, and a larger one would only hang.
_LARGEST_COUNT = 100_000_000

Count = Annotated[int, Interval(1, _LARGEST_COUNT)]
Several = Annotated[int, Interval(2, _LARGEST_COUNT)]
Whole = Annotated[int, Interval(0, _LARGEST_COUNT)]
SeedNumber = Annotated[int, Interval(0)]
Positive = Annotated[float, Interval(0, open_low=True)]
NonNegative = Annotated[float, Interval(0)]
Fraction = Annotated[float, Interval(0, 1)]
OpenFraction = Annotated[float, Interval(0, 1, open_low=True, open_high=True)]
Leak = Annotated[float, Interval(0, 1, open_low=True)]


class Settings:
    """Base of a dataclass whose fields are checked when it is made."""

    def __post_init__(self) -> None:
        check_fields(self)


def check_fields(instance: object) -> None:
    """:func:`check` each attribute of ``instance`` that its class annotates."""
    kind: type = type(instance)
    for name, hint in _hints(kind).items():
        if name not in vars(instance):
            continue
        value = getattr(instance, name)
        is_floats = type(value) is tuple and all(type(item) is float for item in value)
        if is_floats or type(value) in (int, float, bool, str, NoneType):
            _check_plain_field(kind, name, value)
        else:
            check(name, value, hint)


@functools.lru_cache(maxsize=1024, typed=True)
def _check_plain_field(kind: type, name: str, value: object) -> None:
    """What has passed is remembered, since a search builds much the same objects again."""
    check(name, value, _hints(kind)[name])


@functools.lru_cache(maxsize=256)
def _hints(kind: type) -> dict[str, Any]:
    return get_type_hints(kind, include_extras=True)


def check(key: str, value: object, hint: Any) -> None:
    """Raise a :class:`SettingError` unless ``value`` fits the annotation ``hint``."""
    fits, expected = _judge(value, hint)
    if not fits:
        raise SettingError(key, value, f"must be {expected}")


def number_types(target: Any, name: str) -> set[type]:
    """Which of ``int`` and ``float`` a class's field or a function's argument is annotated with."""
    for owner in (target, target.__init__):
        with contextlib.suppress(NameError, TypeError):
            hints = get_type_hints(owner)
            if name in hints:
                return _number_types_in(hints[name])
    return set()


def _number_types_in(hint: Any) -> set[type]:
    if get_origin(hint) in (Union, UnionType):
        return set().union(*map(_number_types_in, get_args(hint)))
    return {hint} if hint in (int, float) else set()


def limits(target: Any, name: str) -> set[float]:
    """The least and the greatest value that a class's field may take, where it has such."""
    with contextlib.suppress(NameError, TypeError):
        return _closed_ends_in(get_type_hints(target, include_extras=True).get(name))
    return set()


def _closed_ends_in(hint: Any) -> set[float]:
    if not isinstance(hint, Interval):
        return set().union(*map(_closed_ends_in, get_args(hint)))
    ends = set()
    if not hint.open_low:
        ends.add(hint.low)
    if not hint.open_high:
        ends.add(hint.high)
    return ends


def at_most(key: str, value: float | Sequence[float], limit: float, reason: str) -> None:
    """Raise a :class:`SettingError` if ``value``, or any item of it, is above ``limit``."""
    largest = max(value) if isinstance(value, Sequence) else value
    if largest > limit:
        raise SettingError(key, value, f"must be at most {limit}, {reason}")


def _judge(value: Any, hint: Any) -> tuple[bool, str]:
    """Whether ``value`` fits ``hint``, and in words what would."""
    interval = Interval()
    if get_origin(hint) is Annotated:
        hint, interval = get_args(hint)
    origin = get_origin(hint)
    arguments = get_args(hint)

    if hint is int:
        is_whole = isinstance(value, numbers.Integral) and not isinstance(value, bool)
        return is_whole and value in interval, f"a whole number in {interval}"
    if hint is float:
        is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
        return is_number and value in interval, f"a number in {interval}"
    if origin in (Union, UnionType):
        verdicts = [_judge(value, option) for option in arguments]
        return any(fits for fits, _ in verdicts), " or ".join(words for _, words in verdicts)
    if origin is Literal:
        return isinstance(value, str) and value in arguments, f"one of {', '.join(arguments)}"
    if origin is Sequence:
        items = value if isinstance(value, list | tuple | range) else ()
        fits = len(items) > 0 and all(_judge(item, arguments[0])[0] for item in items)
        _, expected_item = _judge(None, arguments[0])
        return fits, f"a non-empty list, each item {expected_item}"
    if hint is Any:
        return True, "anything"
    hint = origin or hint  # of any other container, only the container itself is checked
    words = {NoneType: "null", bool: "true or false", str: "text"}
    return isinstance(value, hint), words.get(hint, f"a {hint.__name__}")
