"""A paper's open settings, from ``conf/readings/``, as the command lines that vary them."""

import shlex
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from plastica.config.build import build_as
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

    def overrides_by_experiment(self, experiments: Iterable[str]) -> dict[str, str]:
        """What it changes in each experiment that it concerns. By default, those are all."""
        if isinstance(self.overrides, dict):
            return self.overrides
        return dict.fromkeys(experiments, self.overrides)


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
    for name, lines in experiments.items():
        yield Variation("", "", name, lines)
    for index, fields in enumerate(readings["settings"]):
        setting = _open_setting(fields, f"readings.settings.{index}")
        for other in setting.others:
            for name, line in other.overrides_by_experiment(experiments).items():
                lines = [*experiments.get(name, []), *shlex.split(line)]
                yield Variation(setting.name, other.value, name, lines)
                if only_one:
                    return


def _open_setting(fields: Mapping[str, Any], key: str) -> OpenSetting:
    others = [
        build_as(Alternative, other, f"{key}.others.{index}")
        for index, other in enumerate(fields.get("others", []))
    ]
    return build_as(OpenSetting, {**fields, "others": others}, key)
