"""``task.KEY=VALUE`` for the commands that read a file without composing a run."""

import contextlib
import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any

import yaml

from plastica.core.settings import InputError, keys_under
from plastica.io.cells import ReadOptions

_CONSTANTS = {"true": True, "false": False, "null": None}


def file_options(
    overrides: Sequence[str], others: Sequence[str], remembered: Mapping[str, Any]
) -> tuple[ReadOptions, dict[str, Any]]:
    """The read options, and the values of those of the keys ``others`` that are set.

    Args:
        overrides: Arguments such as ``task.sort=true``.
        others: The keys that the command takes besides the read options, without ``task.``.
        remembered: Values that hold unless they are overridden, such as a saved model's.
    """
    known = [option.name for option in dataclasses.fields(ReadOptions)]
    known += others
    settings = dict(remembered)
    for override in overrides:
        key, _, text = override.removeprefix("task.").partition("=")
        if key not in known:
            raise InputError(f"{override}: no such option. Valid: task.{', task.'.join(known)}")
        settings[key] = _value(text)
    other_values = {key: settings.pop(key) for key in others if key in settings}
    with keys_under("task"):
        return ReadOptions(**settings), other_values


def _value(text: str) -> Any:
    """As Hydra reads a value. YAML's own types would make ``no`` false and 2024-01-31 a date."""
    try:
        node = yaml.compose(text, yaml.BaseLoader)
    except yaml.YAMLError:
        return text
    if isinstance(node, yaml.SequenceNode):
        return [_scalar(item) for item in node.value]
    if isinstance(node, yaml.ScalarNode):
        return _scalar(node)
    return text


def _scalar(node: Any) -> Any:
    text = str(node.value)
    is_quoted = getattr(node, "style", None)
    if is_quoted:
        return text
    if text.lower() in _CONSTANTS:
        return _CONSTANTS[text.lower()]
    if text[-1:].isdecimal() and "_" not in text:  # Python would also take nan, inf and 1_0
        for kind in (int, float):
            with contextlib.suppress(ValueError):
                return kind(text)
    return text
