"""Tasks that watch a structural rule at work, and fit no readout."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from plastica.core.settings import Count, InputError, NonNegative, Positive, at_most, keys_under
from plastica.core.streams import Streams
from plastica.evaluation.adaptation import Adapted
from plastica.evaluation.trial import check_subject
from plastica.measures.metrics import Metric
from plastica.measures.regimes import REGIMES, regime
from plastica.networks.contract import as_network, only_reservoir
from plastica.networks.reservoir import Reservoir
from plastica.rules import HADSP
from plastica.tasks.base import Data, Outcome, Subject, Task

_WATCHED_NEURONS = 5


def _reservoir(subject: Subject, streams: Streams) -> Reservoir:
    return only_reservoir(as_network(subject.model.build(1, streams)))


@dataclass(frozen=True, kw_only=True)
class _Homeostasis(Task):
    """Base of the tasks that feed Poisson noise to a rule of HADSP's kind."""

    steps: Count
    poisson_mean: Positive

    def check(self, data: Data, subject: Subject) -> None:
        check_subject(subject, 1, self.steps)
        if not isinstance(subject.rule, HADSP) or subject.rule.longest_window:
            raise InputError(
                "this task watches a structural rule with windows of one length: "
                "use rule=hadsp, or set rule.longest_window=null"
            )

    def noise(self, steps: int, streams: Streams) -> np.ndarray:
        """Poisson counts divided by their maximum."""
        counts = streams("data").poisson(self.poisson_mean, steps)
        return counts / max(counts.max(), 1)


@dataclass(frozen=True, kw_only=True)
class Growth(_Homeostasis):
    """Adapt to one channel of Poisson noise, and record how the network changes.

    Args:
        steps: The length of the input.
        poisson_mean: The mean of the counts, which are then divided by their maximum.
    """

    figures = ("activity", "regimes")

    @property
    def metrics(self) -> Sequence[Metric]:
        return [Metric("spectral_radius", "spectral radius", None)]

    def run(self, data: Data, subject: Subject, streams: Streams) -> Outcome:
        rule = subject.rule
        initial = _reservoir(subject, streams)
        grown = rule.adapt(initial, self.noise(self.steps, streams), streams("rule"))

        activity = grown.history["activity"]  # (windows, units)
        in_band = (np.abs(activity - rule.target_rate) < rule.band_width).mean(axis=1)
        added = grown.history["added"].sum()
        pruned = grown.history["pruned"].sum()
        its_regime = regime(added, pruned, bool(grown.metrics["settled"]))
        metrics = {"added": added, "pruned": pruned, "in_band": in_band[-1]}
        for name in REGIMES:
            words = name.replace(",", "").split()
            metrics["_".join(["regime", *words])] = name == its_regime

        neurons = np.sort(streams("watched").permutation(initial.units)[:_WATCHED_NEURONS])
        arrays = {
            "neurons": neurons,
            "activity": activity[:, neurons],
            "in_band": in_band,
            "regime": np.array(its_regime),
        }
        return Adapted(grown.reservoir, [grown]).outcome | Outcome(metrics, arrays)


@dataclass(frozen=True, kw_only=True)
class Assembly(_Homeostasis):
    """Watch whether neurons that are driven together wire together (Cazalets and Dambre, 2023).

    The input is three phases of Poisson noise. In the second, one group of neurons gets an extra
    drive. ``group_share`` is the share of the group's input weight that comes from the group at the
    end, and ``group_share_before`` is the same after the first phase.

    Args:
        steps: The length of each phase.
        poisson_mean: The mean of the counts, which are then divided by their maximum.
        extra_drive: Added to the summed input of each neuron of the group.
        group_start: The group's first neuron, counted from 1 as in the paper.
        group_size: The number of neurons in it.
    """

    extra_drive: NonNegative
    group_start: Count
    group_size: Count

    figures = ("assembly", "assembly_inputs")

    @property
    def metrics(self) -> Sequence[Metric]:
        return [
            Metric("group_share", "within-group share, after", None),
            Metric("group_share_before", "within-group share, before", None),
        ]

    def check(self, data: Data, subject: Subject) -> None:
        super().check(data, subject)
        with keys_under("task"):
            last_start = _reservoir(subject, Streams(0)).units - self.group_size + 1
            at_most("group_start", self.group_start, last_start, "to end within model.units")

    def run(self, data: Data, subject: Subject, streams: Streams) -> Outcome:
        initial = _reservoir(subject, streams)
        group = self.group_start - 1 + np.arange(self.group_size)
        driven = np.isin(np.arange(initial.units), group)
        initial = initial.replace(input_weights=np.column_stack([initial.input_weights, driven]))
        extra = np.repeat([0, self.extra_drive, 0], self.steps)
        inputs = np.column_stack([self.noise(3 * self.steps, streams), extra])

        # The rule is causal, so a run on a prefix with the same stream is a snapshot of the whole.
        phases = [
            subject.rule.adapt(initial, inputs[: phase * self.steps], streams("rule"))
            for phase in (1, 2, 3)
        ]
        weights = np.stack([phase.reservoir.weights.toarray() for phase in phases])
        incoming = weights[:, group].sum(axis=(1, 2))
        from_group = weights[:, group][:, :, group].sum(axis=(1, 2))
        shares = from_group / np.where(incoming, incoming, 1)

        # The figures follow two neurons of the group, and one outside it.
        neurons = np.array([*group[2:5:2], initial.units - 3])
        activity = phases[-1].history["activity"]
        windows = inputs[: len(activity) * subject.rule.window].reshape(len(activity), -1, 2)
        return Adapted(phases[-1].reservoir, phases[-1:]).outcome | Outcome(
            {"group_share": shares[2], "group_share_before": shares[0]},
            {
                "weights": weights.astype(np.float32),
                "group": group,
                "neurons": neurons,
                "activity": activity[:, neurons],
                "drive": windows.mean(axis=1) @ initial.input_weights[neurons].T,
            },
        )
