"""What goes into a trial, and what comes out of it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np

from plastica.core.settings import Settings, Whole
from plastica.core.streams import Streams
from plastica.measures import shares
from plastica.measures.cautions import Caution
from plastica.measures.metrics import Metric
from plastica.networks.contract import Network
from plastica.prediction.predictor import Predictor
from plastica.readouts import Readout

if TYPE_CHECKING:
    from plastica.evaluation.problem import Problem


@dataclass(frozen=True, kw_only=True)
class Probe(Settings):
    """More that a rate trial can measure.

    Args:
        every: Score the reservoir every this many epochs too, as curves. 0 draws none.
        control: Also score the adapted network's matched control, as ``control_<metric>``.
        training_score: Also score on the training span, as ``train_<metric>``.
        timed: Record the processor time of building, adapting and scoring, as ``seconds``.
        diagnostics: Describe the dynamics, as ``<measure>_before`` and ``<measure>_after``
            adapting. :mod:`plastica.measures.diagnostics` defines the measures.
        drift: Record the error over time. Under a scenario, also score the network with no change
            and after a real shift, as ``calm_<metric>`` and ``shifted_<metric>``, and both again
            with the rule switched off, as ``off_calm_<metric>`` and ``off_shifted_<metric>``.
    """

    every: Whole = 0
    control: bool = False
    training_score: bool = False
    timed: bool = False
    diagnostics: bool = False
    drift: bool = False


class Source(NamedTuple):
    """Another task than the one that is scored, for the rule to adapt on.

    Attributes:
        pose: Draws its problem for one trial.
        objectives: The metrics by which a supervised rule chooses there.
        data_hash: That of its data.
    """

    pose: Callable[[Streams], "Problem"]
    objectives: Mapping[str, Metric]
    data_hash: str


@dataclass(frozen=True)
class Subject:
    """What a trial puts to the test. The kinds of model and rule depend on the task.

    With ``stays_on``, the rule goes on acting while the readout is fitted and tested. ``open_keys``
    names the settings of the model that a task may choose itself. With a ``source``, the rule
    adapts on that. A subject unpacks as its model, rule, readout and probe.
    """

    model: Any
    rule: Any
    readout: Readout
    probe: Probe = Probe()
    stays_on: bool = False
    open_keys: tuple[str, ...] = ()
    source: Source | None = None

    def __iter__(self) -> Iterator[Any]:
        return iter((self.model, self.rule, self.readout, self.probe))

    def _replace(self, **changes: Any) -> Self:
        return replace(self, **changes)


@dataclass(frozen=True, eq=False)
class Outcome:
    """What a trial found.

    Attributes:
        metrics: The numbers for the result tables.
        arrays: What figures need.
        predictor: The trained model, where the task has one that can be saved.
        cautions: What a reader must know before trusting the metrics.
        network: The network as the rule left it, before any readout was fitted.
    """

    metrics: Mapping[str, float]
    arrays: Mapping[str, np.ndarray] = field(default_factory=dict)
    predictor: Predictor | None = None
    cautions: tuple[Caution, ...] = ()
    network: Network | None = None

    def __or__(self, other: "Outcome") -> "Outcome":
        """Both together. Of two metrics or arrays with one name, that of ``other`` is kept."""
        return Outcome(
            {**self.metrics, **other.metrics},
            {**self.arrays, **other.arrays},
            self.predictor or other.predictor,
            tuple(dict.fromkeys(self.cautions + other.cautions)),
            self.network or other.network,
        )

    @classmethod
    def of_shares(cls, found: Mapping[str, np.ndarray], in_time: bool) -> "Outcome":
        """Metrics from their :mod:`~plastica.measures.shares`, which are kept for the intervals.

        Args:
            found: For each metric, one share for each part of the test data.
            in_time: Whether the parts follow one another in time, and are not independent.
        """
        metrics = {}
        arrays = {}
        for name, its_shares in found.items():
            metrics[name] = float(its_shares.mean())
            arrays[shares.PREFIX + name] = shares.stored(its_shares, in_time)
        arrays[shares.IN_TIME] = np.array(in_time)
        return cls(metrics, arrays)

    @classmethod
    def of_refits(cls, by_refit: Sequence[Mapping[str, float]]) -> "Outcome":
        """The metrics of each refit of a readout, as one array of shape (refits,) for each."""
        arrays = {}
        for name in by_refit[0]:
            arrays[shares.REFITS + name] = np.array([metrics[name] for metrics in by_refit])
        return cls({}, arrays)

    def only(self, metric: str) -> "Outcome":
        """One of the metrics, with its shares."""
        kept = self.arrays.keys() & {shares.PREFIX + metric}
        return Outcome({metric: self.metrics[metric]}, {name: self.arrays[name] for name in kept})

    def named(self, prefix: str) -> "Outcome":
        """The metrics with their shares and refits alone, as ``<prefix>_<metric>``."""
        metrics = {}
        arrays = {}
        for name, value in self.metrics.items():
            metrics[f"{prefix}_{name}"] = value
            for kind in (shares.PREFIX, shares.REFITS):
                if kind + name in self.arrays:
                    arrays[f"{kind}{prefix}_{name}"] = self.arrays[kind + name]
        return Outcome(metrics, arrays)
