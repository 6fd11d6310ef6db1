"""A model, rule or readout by the name of its config, for use from Python."""

import functools
from typing import Any

import yaml

from plastica.config.build import build, locate, no_such, without
from plastica.config.loader import Loader
from plastica.config.resolving import resolve, resolve_one
from plastica.core.provenance import CONF, config_options
from plastica.core.settings import InputError


@functools.cache
def named(group: str, name: str) -> Any:
    """What ``group=name`` on the command line would make. It never changes, so it is shared."""
    options = config_options(group)
    if name not in options:
        raise InputError(f"{group}={name!r}: {no_such(name, options, group)}")
    settings = resolve_one(Loader().compose([f"{group}={name}"]), group)
    return build(without(settings, ["_search_"]), group)


def named_with_class(group: str, kind: type) -> tuple[str, dict[str, Any]] | None:
    """The name and the settings of the first built-in option of ``group`` that makes a ``kind``."""
    for name in config_options(group):
        text = (CONF / group / f"{name}.yaml").read_text(encoding="utf-8")
        target = yaml.safe_load(text).get("_target_")
        if target and locate(target) is kind:
            config = Loader().compose([f"{group}={name}"])
            settings = resolve(config, [group], allow_missing=True)[group]
            return name, without(settings, ["_target_", "_search_"])
    return None
