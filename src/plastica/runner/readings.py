"""A paper's open settings, from ``conf/readings/``, as the command lines that vary them."""

import shlex
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from plastica.config.build import build
from plastica.core.settings import Settings


@dataclass(frozen=True, kw_only=True)
class Alternative(Settings):
    """One plausible value of an open setting, other than the main one.

    Args:
        value: In words.
        evidence: Why it is plausible.
        overrides: What it changes in every experiment, or in each of those that it concerns.
    """

    value: str
    evidence: str
    overrides: str | dict


@dataclass(frozen=True, kw_only=True)
class OpenSetting(Settings):
    """Something that a paper leaves open, and that could change a verdict.

    Args:
        name: In words.
        main: The value that the paper's experiments use here.
        evidence: Why that one.
        others: The other plausible values.
    """

    name: str
    main: str
    evidence: str
    others: Sequence[Alternative]


class Variation(NamedTuple):
    """One experiment under one reading. The main reading has no ``setting`` and no ``value``."""

    setting: str
    value: str
    experiment: str
    overrides: list[str]


def variations(readings: Mapping[str, Any], only_one: bool = False) -> Iterator[Variation]:
    """The main reading, and then each other value while all other settings keep their main one."""
    experiments = {name: shlex.split(line) for name, line in readings["experiments"].items()}
    yield from (Variation("", "", name, lines) for name, lines in experiments.items())
    for index, data in enumerate(readings["settings"]):
        setting = _open_setting(data, f"readings.settings.{index}")
        for other in setting.others:
            changes = other.overrides
            changes = changes if isinstance(changes, dict) else dict.fromkeys(experiments, changes)
            for name, line in changes.items():
                lines = [*experiments.get(name, []), *shlex.split(line)]
                yield Variation(setting.name, other.value, name, lines)
                if only_one:
                    return


def _open_setting(data: Mapping[str, Any], key: str) -> OpenSetting:
    others = [{"_target_": f"{__name__}.Alternative", **other} for other in data.get("others", [])]
    return build({"_target_": f"{__name__}.OpenSetting", **data, "others": others}, key)
