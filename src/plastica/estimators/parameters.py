"""The settings of a model, rule or readout under scikit-learn's nested names, and as plain data."""

import copy
import dataclasses
from collections.abc import Mapping
from typing import Any

from plastica import models, readouts, rules
from plastica.core.settings import InputError
from plastica.rules.base import Adapts
from plastica.rules.combinators import Combination

_BUILT_IN = {"rule": rules, "model": models, "readout": readouts}


def has_parameters(value: Any) -> bool:
    """Whether ``value`` is a component with settings of its own, and no plain value."""
    is_component = isinstance(value, Adapts | models.Model) or dataclasses.is_dataclass(value)
    return is_component and not isinstance(value, type)


def _own(component: Any) -> dict[str, Any]:
    if isinstance(component, Combination):
        return dict(component.rules)
    if dataclasses.is_dataclass(component):
        return {item.name: getattr(component, item.name) for item in dataclasses.fields(component)}
    return {k: v for k, v in getattr(component, "__dict__", {}).items() if not k.startswith("_")}


def parameters(component: Any) -> dict[str, Any]:
    """The settings of a component and of its parts.

    >>> parameters(rules.Chain(rules.Oja(), ip=rules.GaussianIP()))["ip__std"]
    0.5
    """
    found = _own(component)
    for name, part in _own(component).items():
        if has_parameters(part):
            found |= {f"{name}__{key}": value for key, value in parameters(part).items()}
    return found


def nested(name: str, changes: Mapping[str, Any]) -> dict[str, Any]:
    """Those of ``changes`` that begin with ``name__``, without that beginning."""
    prefix = f"{name}__"
    return {key.removeprefix(prefix): changes[key] for key in changes if key.startswith(prefix)}


def with_parameters(component: Any, changes: Mapping[str, Any]) -> Any:
    """A copy of ``component`` with some of its :func:`parameters` changed."""
    own = _own(component)
    for name in dict.fromkeys(key.partition("__")[0] for key in changes):
        if name not in own:
            known = ", ".join(own) or "none"
            raise InputError(f"{component!r} has no parameter {name!r}. It has: {known}")
        own[name] = changes.get(name, own[name])
        if inner := nested(name, changes):
            own[name] = with_parameters(own[name], inner)
    if isinstance(component, Combination) or dataclasses.is_dataclass(component):
        kind: Any = type(component)
        return kind(**own)
    changed = copy.copy(component)
    vars(changed).update(own)
    return changed


def to_data(value: Any) -> Any:
    """A built-in component as JSON data. Any other is reduced to its ``repr``."""
    if not has_parameters(value):
        return value.tolist() if hasattr(value, "tolist") else value
    name = type(value).__name__
    for group, package in _BUILT_IN.items():
        if getattr(package, name, None) is type(value):
            return {group: name, "settings": {k: to_data(own) for k, own in _own(value).items()}}
    return repr(value)


def from_data(data: Any) -> Any:
    """The inverse of :func:`to_data`. A component with a part that is not built in stays text."""
    if not isinstance(data, dict):
        return tuple(data) if isinstance(data, list) else data
    (kind,) = (
        getattr(package, data[group]) for group, package in _BUILT_IN.items() if group in data
    )
    try:
        return kind(**{key: from_data(value) for key, value in data["settings"].items()})
    except InputError:
        return str(data)
