"""Turn plain settings into checked objects. This needs no Hydra, so a worker can do without."""

import copy
import difflib
import importlib
import inspect
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, TypeVar

from plastica.core.settings import InputError, SettingError, keys_under

Built = TypeVar("Built")


def build(node: Any, key: str) -> Any:
    """Call each ``_target_`` in ``node``, innermost first. Errors name their full key."""
    if isinstance(node, list):
        return [build(item, f"{key}.{index}") for index, item in enumerate(node)]
    if not isinstance(node, dict):
        return node
    arguments = {name: build(value, f"{key}.{name}") for name, value in node.items()}
    if "_target_" not in arguments:
        return arguments
    with keys_under(key):
        target = locate(arguments.pop("_target_"))
    return build_as(target, arguments, key, node["_target_"])


def build_as(
    target: Callable[..., Built], settings: Mapping[str, Any], key: str, name: str = ""
) -> Built:
    """Call ``target``, known as ``name``, with the ``settings`` that stand under ``key``."""
    arguments = dict(settings)
    positional = arguments.pop("_args_", [])
    parameters = inspect.signature(target).parameters
    takes_any = any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values())
    with keys_under(key):
        for argument, value in arguments.items():
            if argument not in parameters and not takes_any:
                raise SettingError(argument, value, no_such(argument, parameters))
        _require_all(parameters, arguments, positional, key)
        try:
            return target(*positional, **arguments)
        except InputError:
            raise
        except (TypeError, ValueError) as error:
            culprit = name or target.__name__
            raise InputError(f"{key}: {culprit} refused its settings: {error}") from None


def _require_all(
    parameters: Mapping[str, inspect.Parameter],
    arguments: Mapping[str, Any],
    positional: list[Any],
    key: str,
) -> None:
    """Name the first of the ``parameters`` that has neither a default nor a value."""
    for name, parameter in list(parameters.items())[len(positional) :]:
        is_variadic = parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)
        if name not in arguments and parameter.default is parameter.empty and not is_variadic:
            raise InputError(f"{key}.{name} is required: add it to the config of {key}")


def locate(target: str) -> Any:
    """Import a class or function by its dotted name."""
    try:
        return _import(target)
    except MemoryError:
        raise
    except Exception as error:  # importing runs the user's code
        problem = f"cannot be imported ({error!r})"
        fix = "Put its module in the working folder, the --config-dir or on PYTHONPATH"
        raise SettingError("_target_", target, f"{problem}. {fix}") from None


def _import(target: str) -> Any:
    first, *rest = target.split(".")
    found = importlib.import_module(first)
    for name in rest:
        if hasattr(found, name) or not hasattr(found, "__path__"):
            found = getattr(found, name)
        else:  # a package, whose modules become its attributes only once they are imported
            found = importlib.import_module(f"{found.__name__}.{name}")
    return found


def nodes_with_targets(node: Any) -> Iterator[Mapping[str, Any]]:
    """Each part of ``node``, at any depth, that has a ``_target_``."""
    if isinstance(node, Mapping):
        if "_target_" in node:
            yield node
        node = list(node.values())
    if isinstance(node, list):
        for child in node:
            yield from nodes_with_targets(child)


def without(node: Any, keys: Iterable[str]) -> Any:
    """``node`` less those keys, at any depth."""
    if not isinstance(node, dict):
        return node
    return {key: without(value, keys) for key, value in node.items() if key not in keys}


def with_values(config: Mapping[str, Any], values: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of ``config`` with ``values`` under their dotted keys."""
    changed = copy.deepcopy(dict(config))
    for key, value in values.items():
        *parents, name = key.split(".")
        node = changed
        for parent in parents:
            node = node[parent]
        node[name] = value
    return changed


def no_such(name: str, valid: Iterable[str], kind: str = "key") -> str:
    """Say that ``name`` does not exist, what is close to it, and what does."""
    names = [option for option in valid if not option.startswith("_")]
    close = difflib.get_close_matches(name, names, n=1)
    hint = f" Did you mean {close[0]}?" if close else ""
    return f"no such {kind}.{hint}\nValid here: {', '.join(names) or 'none'}"
