"""The rows of a blend's members, a batch of origins at a time, so that few are in memory."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from plastica.data.memory import NO_MEMORY, Memory
from plastica.networks.contract import Network
from plastica.networks.noise import TrainingNoise
from plastica.networks.running import BLOCK_STEPS, features_at
from plastica.prediction.forecasting.inputs import Inputs
from plastica.prediction.forecasting.preparation import SIMPLE_FORECASTS, Origins
from plastica.prediction.forecasting.resuming import ResumedRun
from plastica.prediction.forecasting.series import Series, known_leads
from plastica.readouts import Block

# Each preparation goes through the series from its start, so it serves many batches.
_VALUES_PREPARED_AT_ONCE = 2**22  # 32 MiB
_FEWEST_BATCHES_PREPARED = 5


class Batch(NamedTuple):
    """Some rising origins of one series, and all that is known there without a network.

    Attributes:
        series: The number of the series.
        steps: At most ``BLOCK_STEPS`` origins.
        origins: What the targets' past says at them.
        present: The network's inputs at them, of shape (steps, channels).
        others: The latest values of the inputs that are not targets, and the coming ones of those
            that are known, one row a step.
    """

    series: int
    steps: np.ndarray
    origins: Origins
    present: np.ndarray
    others: np.ndarray

    def features(self, states: np.ndarray | None, with_others: bool) -> np.ndarray:
        """A member's features: the network's ``states`` if it has any, and then the past."""
        columns = [self.origins.lags]
        if states is not None:
            columns.insert(0, states)
        if with_others:
            columns.append(self.others)
        return np.hstack(columns)


class SeriesRows:
    """Some series and the rising ``steps`` of each, as a blend sees them.

    Attributes:
        fed: The network's inputs for each series, of shape (time, channels).
        memory: Of the earlier pieces, if it is one series that comes in pieces.
    """

    def __init__(
        self,
        inputs: Inputs,
        series: Sequence[Series],
        steps: Sequence[np.ndarray],
        memory: Memory = NO_MEMORY,
    ) -> None:
        self.inputs = inputs
        self.memory = memory
        self.series = series
        self.steps = steps
        self.fed = [inputs.fed(values, memory) for values, _ in series]

    def batches(self) -> Iterator[Batch]:
        """All steps of the first series, then those of the next."""
        for number, (series, fed) in enumerate(zip(self.series, self.fed, strict=True)):
            for prepared in _cut(self.steps[number], self._steps_prepared_at_once):
                origins = self.inputs.preparation.at(series.values, prepared, self.memory)
                plans = self.inputs.plans(series.values, prepared)
                for first in range(0, len(prepared), BLOCK_STEPS):
                    rows = slice(first, first + BLOCK_STEPS)
                    steps = prepared[rows]
                    others = np.hstack([self.inputs.past_of_others(fed, steps), plans[rows]])
                    yield Batch(number, steps, origins.rows(rows), fed[steps], others)

    @property
    def _steps_prepared_at_once(self) -> int:
        """A whole number of batches, so that they line up with the network's blocks."""
        preparation = self.inputs.preparation
        for_a_target = preparation.lags + len(SIMPLE_FORECASTS) * len(preparation.horizons)
        for_plans = len(self.inputs.known or ()) * len(known_leads(preparation.horizons))
        for_a_batch = BLOCK_STEPS * (len(preparation.centres) * for_a_target + for_plans)
        return BLOCK_STEPS * max(_VALUES_PREPARED_AT_ONCE // for_a_batch, _FEWEST_BATCHES_PREPARED)

    def states(
        self, network: Network, with_others: bool, noise: TrainingNoise | None = None
    ) -> Iterator[np.ndarray]:
        """The network's features in one view, as an array for each of the :meth:`batches`."""
        seen = [self.inputs.seen(fed, with_others) for fed in self.fed]
        return features_at(network, seen, self.steps, BLOCK_STEPS, noise)

    def wanted(self, batch: Batch) -> np.ndarray:
        """The right outputs, of shape (steps, outputs). NaN where a target is not known."""
        targets = self.series[batch.series].targets
        return self.inputs.preparation.outputs(targets, batch.steps, batch.origins)

    def blocks(self, states: Iterator[np.ndarray] | None, with_others: bool) -> Iterator[Block]:
        """What one member learns from, for each of the :meth:`batches`.

        ``states`` is what :meth:`states` gives for its view, or None for a linear member.
        """
        for batch in self.batches():
            features = batch.features(None if states is None else next(states), with_others)
            present = self.inputs.seen(batch.present, with_others)
            yield Block(features, present, self.inputs.preparation.bounded(self.wanted(batch)))


class KeptRows(SeriesRows):
    """Rows that serve many networks, so all that needs no network is worked out once."""

    def __init__(
        self, inputs: Inputs, series: Sequence[Series], steps: Sequence[np.ndarray]
    ) -> None:
        super().__init__(inputs, series, steps)
        self._batches = list(super().batches())

    def batches(self) -> Iterator[Batch]:
        return iter(self._batches)


class PieceRows(SeriesRows):
    """The new rows of one series that comes in pieces. The network goes on from the memory."""

    def states(
        self, network: Network, with_others: bool, noise: TrainingNoise | None = None
    ) -> Iterator[np.ndarray]:
        seen = self.inputs.seen(self.fed[0], with_others)
        name = "network with others" if with_others else "network"
        run = ResumedRun(network, seen, self.memory, name, self.inputs.features.lead)
        for steps in _cut(self.steps[0], BLOCK_STEPS):
            blocks = []
            for stage in run.stages(steps):
                blocks += [features for _, features in run.features_at(stage)]
            yield np.vstack(blocks)


def _cut(steps: np.ndarray, size: int) -> list[np.ndarray]:
    return [steps[first : first + size] for first in range(0, len(steps), size)]
