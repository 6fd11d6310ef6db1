"""Between a composed config, which has interpolations, and plain data, which has none."""

import inspect
import re
from collections.abc import Iterable, Mapping
from typing import Any

from omegaconf import DictConfig, Node, OmegaConf
from omegaconf.errors import MissingMandatoryValue, OmegaConfBaseException

from plastica.config.build import locate, without
from plastica.core.settings import InputError

HINTS = (
    "_model_",
    "_own_data_",
    "_chooses_",
    "_ranges_",
    "_unadapted_",
    "_control_of_",
    "_matched_",
    "_remedy_",
)
"""Keys that say how a config relates to others. They are no settings of its object."""


def resolve(config: DictConfig, keys: Iterable[str], allow_missing: bool = False) -> dict[str, Any]:
    """The values of ``keys`` as plain data, with interpolations filled in and without hints."""
    values = {}
    try:
        for key in keys:
            value = config[key]
            if OmegaConf.is_config(value):
                value = OmegaConf.to_container(
                    value, resolve=True, throw_on_missing=not allow_missing
                )
            values[key] = without(value, HINTS)
    except MissingMandatoryValue as error:
        raise InputError(f"{error.full_key} is required: add {error.full_key}=...") from None
    except OmegaConfBaseException as error:
        raise InputError(f"{error.full_key}: {str(error).splitlines()[0]}") from None
    return values


def resolve_one(config: DictConfig, key: str) -> Any:
    """:func:`resolve` for a single key."""
    return resolve(config, [key])[key]


def literal(value: Any) -> Any:
    """Plain data as a config must hold it, so that OmegaConf looks nothing up in its text."""
    if isinstance(value, str):
        return re.sub(r"(\\*)\$\{", r"\1\1\\${", value)
    if isinstance(value, Mapping):
        return {key: literal(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [literal(item) for item in value]
    return value


def _python_default(*, _node_: Node, _parent_: DictConfig) -> Any:
    """``${default:}``: the default that this key has in its ``_target_``'s signature."""
    parameters = inspect.signature(locate(_parent_._target_)).parameters
    value = parameters[str(_node_._key())].default
    return list(value) if isinstance(value, tuple) else value


OmegaConf.register_new_resolver("default", _python_default, replace=True)
