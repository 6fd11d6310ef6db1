"""The jobs without plasticity that an experiment adds beside its rules."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass

from plastica.config.changes import Change
from plastica.config.implied import NO_RULE
from plastica.core.settings import Settings


@dataclass(frozen=True, kw_only=True)
class Rivals(Settings):
    """The keys under ``rivals``.

    Args:
        fixed: The overrides of each network that every dataset is also given to.
        unadapted: For a model that is of no use without a rule, the one that stands in for it.
    """

    fixed: list
    unadapted: dict

    def beside(self, jobs: Sequence[Sequence[Change]]) -> list[list[Change]]:
        """``jobs`` and their rivals, grouped by all that they set besides a model and a rule."""
        by_setting: dict[tuple[Change, ...], list[list[Change]]] = {}
        for job in jobs:
            setting = tuple(change for change in job if change.root not in ("model", "rule"))
            by_setting.setdefault(setting, []).append(list(job))

        every = []
        for setting, alike in by_setting.items():
            every += alike
            every += [[*network, NO_RULE, *setting] for network in self._networks(alike)]
        return list({frozenset(job): job for job in every}.values())

    def _networks(self, jobs: Sequence[Sequence[Change]]) -> list[list[Change]]:
        """The model of each rule among ``jobs``, and the fixed networks at each of their sizes."""
        networks = []
        sizes: dict[tuple[Change, ...], None] = {}
        for job in jobs:
            if NO_RULE not in job:
                model = [change for change in job if change.root == "model"]
                networks.append([self._without_rule(change) for change in model])
                sizes[tuple(change for change in model if change.key == "model.units")] = None
        for lines in self.fixed:
            fixed = [Change(line) for line in shlex.split(lines)]
            networks += [[*fixed, *size] for size in sizes]
        return networks

    def _without_rule(self, change: Change) -> Change:
        if change.key == "model" and change.text in self.unadapted:
            return Change(f"model={self.unadapted[change.text]}")
        return change
