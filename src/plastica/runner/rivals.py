"""The jobs without plasticity that an experiment adds beside its rules."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass, field

from plastica.config.changes import Change
from plastica.config.implied import NO_RULE
from plastica.core.settings import Settings, check


@dataclass(frozen=True, kw_only=True)
class Rivals(Settings):
    """The keys under ``rivals``.

    Args:
        fixed: The overrides of each network that every dataset is also given to.
        unadapted: For a model that is of no use without a rule, the one that stands in for it.
            That which the model's own config names need not be listed.
        remedies: The overrides of each remedy, which takes a rule's place on that rule's model.
            Its config file says ``_remedy_: true``.
        under_scenario: More remedies, which only the jobs that have a scenario get.
        best_of: Numbers of random networks. For each, ``rule=best_of`` runs on every rule's model.
        online: Readouts that go on learning. Each is tried with every rule, and without it.
    """

    fixed: list = field(default_factory=list)
    unadapted: dict = field(default_factory=dict)
    remedies: list = field(default_factory=list)
    under_scenario: list = field(default_factory=list)
    best_of: list = field(default_factory=list)
    online: list = field(default_factory=list)

    def __post_init__(self) -> None:
        super().__post_init__()
        for key in ("fixed", "remedies", "under_scenario", "online"):
            if getattr(self, key):
                check(key, getattr(self, key), Sequence[str])

    def beside(
        self, jobs: Sequence[Sequence[Change]], scenario: str = "none"
    ) -> list[list[Change]]:
        """``jobs`` and their rivals, grouped by all that they set besides a model and a rule.

        ``scenario`` is that of the jobs that name none.
        """
        by_setting: dict[tuple[Change, ...], list[list[Change]]] = {}
        for job in jobs:
            setting = tuple(change for change in job if change.root not in ("model", "rule"))
            by_setting.setdefault(setting, []).append(list(job))

        every = []
        for setting, alike in by_setting.items():
            every += alike
            every += [[*network, NO_RULE, *setting] for network in self._networks(alike)]
            for job in alike:
                if NO_RULE not in job:
                    every += self._in_place_of_the_rule(job, setting, scenario)
        return list({frozenset(job): job for job in every}.values())

    def _in_place_of_the_rule(
        self, job: Sequence[Change], setting: Sequence[Change], scenario: str
    ) -> list[list[Change]]:
        """The remedies on the job's model, and the online readouts without its rule and with it."""
        model = self._plain_model(job)
        remedies = list(self.remedies)
        if next((change.text for change in job if change.key == "scenario"), scenario) != "none":
            remedies += self.under_scenario
        rivals = [[*model, *_changes(lines), *setting] for lines in remedies]
        rivals += [[*model, *best_of(networks), *setting] for networks in self.best_of]
        for readout in self.online:
            for arm in ([*model, NO_RULE, *setting], job):
                kept = [change for change in arm if change.key != "readout"]
                rivals.append([*kept, Change(f"readout={readout}")])
        return rivals

    def _networks(self, jobs: Sequence[Sequence[Change]]) -> list[list[Change]]:
        """The model of each rule among ``jobs``, and the fixed networks at each of their sizes."""
        networks = []
        sizes: dict[tuple[Change, ...], None] = {}
        for job in jobs:
            if NO_RULE not in job:
                model = self._plain_model(job)
                networks.append(model)
                sizes[tuple(change for change in model if change.key == "model.units")] = None
        for lines in self.fixed:
            networks += [[*_changes(lines), *size] for size in sizes]
        return networks

    def _plain_model(self, job: Sequence[Change]) -> list[Change]:
        return [self._without_rule(change) for change in job if change.root == "model"]

    def _without_rule(self, change: Change) -> Change:
        if change.key == "model" and change.text in self.unadapted:
            return Change(f"model={self.unadapted[change.text]}")
        return change


def best_of(networks: int) -> list[Change]:
    """The rule that keeps the best of so many random networks."""
    return _changes(f"rule=best_of rule.networks={networks}")


def _changes(lines: str) -> list[Change]:
    return [Change(line) for line in shlex.split(lines)]
