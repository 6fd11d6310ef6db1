"""The settings of a model, rule or readout under scikit-learn's nested names, and as plain data."""

import copy
import dataclasses
from collections.abc import Mapping
from typing import Any

from plastica import models, readouts, rules
from plastica.core.settings import InputError
from plastica.networks.contract import Network
from plastica.rules.base import Adapts
from plastica.rules.combinators import Combination

_BUILT_IN = {"rule": rules, "model": models, "readout": readouts}


def has_parameters(value: Any) -> bool:
    """Whether ``value`` is a component with settings of its own, and no plain value."""
    is_component = isinstance(value, Adapts | models.Model) or dataclasses.is_dataclass(value)
    return is_component and not isinstance(value, type | Network)


def _settings(component: Any) -> dict[str, Any]:
    """A component's settings by name, without those of its parts. Each call gives a new dict."""
    if isinstance(component, Combination):
        return dict(component.rules)
    if dataclasses.is_dataclass(component):
        return {item.name: getattr(component, item.name) for item in dataclasses.fields(component)}
    attributes = getattr(component, "__dict__", {})
    return {name: value for name, value in attributes.items() if not name.startswith("_")}


def parameters(component: Any) -> dict[str, Any]:
    """The settings of a component and of its parts.

    >>> parameters(rules.Chain(rules.Oja(), ip=rules.GaussianIP()))["ip__std"]
    0.5
    """
    found = _settings(component)
    for name, part in _settings(component).items():
        if has_parameters(part):
            found |= {f"{name}__{key}": value for key, value in parameters(part).items()}
    return found


def nested(name: str, changes: Mapping[str, Any]) -> dict[str, Any]:
    """Those of ``changes`` that begin with ``name__``, without that beginning."""
    prefix = f"{name}__"
    return {key.removeprefix(prefix): changes[key] for key in changes if key.startswith(prefix)}


def with_parameters(component: Any, changes: Mapping[str, Any]) -> Any:
    """A copy of ``component`` with some of its :func:`parameters` changed."""
    settings = _settings(component)
    changed_names = dict.fromkeys(key.partition("__")[0] for key in changes)
    for name in changed_names:
        if name not in settings:
            known = ", ".join(settings) or "none"
            raise InputError(f"{component!r} has no parameter {name!r}. It has: {known}")
        if name in changes:
            settings[name] = changes[name]
        changes_inside = nested(name, changes)
        if changes_inside:
            settings[name] = with_parameters(settings[name], changes_inside)

    if isinstance(component, Combination) or dataclasses.is_dataclass(component):
        component_class: Any = type(component)
        return component_class(**settings)
    # The constructor of any other class may take other arguments than its attributes.
    changed = copy.copy(component)
    vars(changed).update(settings)
    return changed


def to_data(value: Any) -> Any:
    """A parameter as JSON data.

    A built-in component becomes ``{group: class name, "settings": {...}}``. Any other is reduced
    to its ``repr``, because a model file must not name code to import.
    """
    if isinstance(value, Mapping):  # as pairs, since JSON would turn its keys into text
        return {"pairs": [[to_data(key), to_data(item)] for key, item in value.items()]}
    if isinstance(value, Network):
        return repr(value)
    if not has_parameters(value):
        is_from_numpy = hasattr(value, "tolist")
        return value.tolist() if is_from_numpy else value
    class_name = type(value).__name__
    for group, package in _BUILT_IN.items():
        if getattr(package, class_name, None) is type(value):
            settings = {name: to_data(setting) for name, setting in _settings(value).items()}
            return {group: class_name, "settings": settings}
    return repr(value)


def from_data(data: Any) -> Any:
    """The inverse of :func:`to_data`. A component with a part that is not built in stays text."""
    if isinstance(data, list):
        return tuple(data)
    if not isinstance(data, dict):
        return data
    if "pairs" in data:
        return dict(data["pairs"])
    (group,) = data.keys() & _BUILT_IN.keys()
    component_class = getattr(_BUILT_IN[group], data[group])
    try:
        settings = {name: from_data(setting) for name, setting in data["settings"].items()}
        return component_class(**settings)
    except InputError:
        return str(data)
