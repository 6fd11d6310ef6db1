"""A rule's settings under scikit-learn's nested names, and as plain data."""

import copy
import dataclasses
from collections.abc import Mapping
from typing import Any

import plastica.rules as rules
from plastica.core.settings import InputError
from plastica.rules.base import Adapts
from plastica.rules.combinators import Combination


def _own(rule: Any) -> dict[str, Any]:
    if isinstance(rule, Combination):
        return dict(rule.rules)
    if dataclasses.is_dataclass(rule):
        return {item.name: getattr(rule, item.name) for item in dataclasses.fields(rule)}
    return {k: v for k, v in getattr(rule, "__dict__", {}).items() if not k.startswith("_")}


def parameters(rule: Any) -> dict[str, Any]:
    """The settings of a rule and of its parts.

    >>> parameters(rules.Chain(rules.Oja(), ip=rules.GaussianIP()))["ip__std"]
    0.5
    """
    found = _own(rule)
    for name, part in _own(rule).items():
        if isinstance(part, Adapts):
            found |= {f"{name}__{key}": value for key, value in parameters(part).items()}
    return found


def with_parameters(rule: Any, changes: Mapping[str, Any]) -> Any:
    """A copy of ``rule`` with some of its :func:`parameters` changed."""
    own = _own(rule)
    for name in dict.fromkeys(key.partition("__")[0] for key in changes):
        if name not in own:
            raise InputError(
                f"{rule!r} has no parameter {name!r}. It has: {', '.join(own) or 'none'}"
            )
        inner = {k.partition("__")[2]: v for k, v in changes.items() if k.startswith(f"{name}__")}
        own[name] = changes.get(name, own[name])
        own[name] = with_parameters(own[name], inner) if inner else own[name]
    if isinstance(rule, Combination) or dataclasses.is_dataclass(rule):
        kind: Any = type(rule)
        return kind(**own)
    changed = copy.copy(rule)
    vars(changed).update(own)
    return changed


def to_data(rule: Any) -> Any:
    """A built-in rule as JSON data. Any other rule is reduced to its ``repr``."""
    if not isinstance(rule, Adapts):
        return rule.item() if hasattr(rule, "item") else rule
    name = type(rule).__name__
    if getattr(rules, name, None) is not type(rule):
        return repr(rule)
    return {"rule": name, "settings": {key: to_data(value) for key, value in _own(rule).items()}}


def from_data(data: Any) -> Any:
    """The inverse of :func:`to_data`. A rule with a part that is not built in stays text."""
    if not isinstance(data, dict):
        return data
    try:
        settings = {key: from_data(value) for key, value in data["settings"].items()}
        return getattr(rules, data["rule"])(**settings)
    except InputError:
        return str(data)
