"""One change to a config, whether it was typed as an override or given as a Python value."""

import functools
import json
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override, OverrideType, Quote, QuotedString, ValueType

from plastica.config.resolving import literal
from plastica.core.settings import InputError

_IN_THE_LINE = object()
_KIND_BY_PREFIX = {
    "": OverrideType.CHANGE,
    "+": OverrideType.ADD,
    "++": OverrideType.FORCE_ADD,
    "~": OverrideType.DEL,
}


@dataclass(frozen=True)
class Change:
    """A new value for one key, or the choice of one option in a group.

    Attributes:
        line: How the command line spells it, such as ``rule.epochs=5``.
        value: The value, if it came from Python. The line is then only for people to read.
    """

    line: str
    value: Any = field(default=_IN_THE_LINE, compare=False, repr=False)

    @classmethod
    def of(cls, key: str, value: Any) -> "Change":
        """Set the dotted ``key``, which may begin with Hydra's ``+`` or ``++``, to ``value``."""
        plain = literal(_plain(key, value))
        return cls(f"{key}={_spelt(plain)}", plain)

    @functools.cached_property
    def key(self) -> str:
        """Its dotted key or its group, without a prefix."""
        return self.line.partition("=")[0].lstrip("+~")

    @property
    def root(self) -> str:
        """The first part of its key: ``model`` for ``model.units`` and for ``model/cell``."""
        return self.key.replace("/", ".").partition(".")[0]

    @property
    def text(self) -> str:
        """Its value as the command line spells it."""
        return self.line.partition("=")[2]

    def as_override(self) -> Override:
        """What Hydra applies to a config."""
        if self.value is _IN_THE_LINE:
            return parse_line(self.line)
        prefix = self.line[: self.line.index(self.key)]
        kind = _KIND_BY_PREFIX[prefix]
        return Override(kind, self.key, ValueType.ELEMENT, self.value, input_line=self.line)


@functools.lru_cache(maxsize=1024)
def parse_line(line: str) -> Override:
    """One override in Hydra's grammar. Raises a ``HydraException``."""
    return OverridesParser.create().parse_overrides([line])[0]


def in_quotes(text: str) -> str:
    """``text`` as a string in Hydra's grammar."""
    return QuotedString(text, Quote.single).with_quotes()


def _plain(key: str, value: Any) -> Any:
    """``value`` in the few types that a config can hold."""
    if hasattr(value, "tolist"):  # a NumPy array or number
        value = value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return {str(name): _plain(key, item) for name, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [_plain(key, item) for item in value]
    if isinstance(value, str | int | float | None):
        return value
    kinds = "a number, text, True or False, or a list or dict of those"
    raise InputError(f"{key}={value!r:.60}: must be {kinds}")


def _spelt(value: Any) -> str:
    """The text that Hydra would read as ``value``."""
    if isinstance(value, dict):
        items = [f"{name}:{_spelt(item)}" for name, item in value.items()]
        return "{" + ",".join(items) + "}"
    if isinstance(value, list):
        return "[" + ",".join(map(_spelt, value)) + "]"
    if isinstance(value, float):
        return repr(value)
    if not isinstance(value, str):
        return json.dumps(value)
    is_word = value.isascii() and value.isidentifier()
    if is_word and value.lower() not in ("null", "true", "false", "inf", "nan"):
        return value
    return in_quotes(value)
