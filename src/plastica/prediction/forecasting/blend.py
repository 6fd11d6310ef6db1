"""The forecaster: a network's readout, blended with forecasts that need no network.

Rolling validation inside the training span sets each one's weight, for every target and horizon.
On a short or noisy series the simple forecasts take over. Other inputs than the targets reach
only a second copy of each readout, which is dropped unless it does better.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from plastica.core.storage import Storable
from plastica.data.features import Features
from plastica.networks.contract import Network
from plastica.networks.running import features_at
from plastica.prediction.forecasting.preparation import Origins, Preparation
from plastica.prediction.forecasting.series import Series
from plastica.readouts import Block, Fitted, Learner

_ORIGINS_AT_ONCE = 20_000
_ENOUGH_TO_FORGET = 40


@dataclass(frozen=True, eq=False)
class Inputs(Storable):
    """From a series' columns to what the network and the readouts see.

    Attributes:
        features: Scales the prepared channels, and adds delayed and filtered copies.
        other_lags: How many values of each other input a readout sees.
        washout: The first steps of each series, which are not fitted.
    """

    preparation: Preparation
    features: Features
    other_lags: int
    washout: int

    @property
    def others(self) -> list[int]:
        """The input columns that are not targets."""
        columns = range(len(self.preparation.steady))
        return [column for column in columns if column not in self.preparation.anchors]

    @property
    def views(self) -> list[bool]:
        """For each copy of a readout, whether it sees the other inputs."""
        return [False] * bool(self.preparation.anchors) + [True] * bool(self.others)

    @property
    def history(self) -> int:
        """How many steps of a series a forecast needs."""
        own = self.preparation
        seasonal = 0 if own.pooled or own.seasons.max() == 1 else 2 * int(own.seasons.max())
        return max(min(self.washout + 1, max(own.lags, _ENOUGH_TO_FORGET)), seasonal)

    def fed(self, values: np.ndarray) -> np.ndarray:
        """The network's inputs."""
        return self.features.apply(self.preparation.channels(values))

    def seen(self, fed: np.ndarray, with_others: bool) -> np.ndarray:
        """The network's inputs for one view, in which the other inputs may be held still."""
        if with_others or not self.others:
            return fed
        still = fed.copy()
        still[:, self.others] = 0.5
        return still

    def lags(
        self, fed: np.ndarray, steps: np.ndarray, origins: Origins, with_others: bool
    ) -> np.ndarray:
        """What a readout sees beside the network's features."""
        if not with_others:
            return origins.lags
        past = np.maximum(steps[:, None] - np.arange(self.other_lags), 0)
        return np.hstack([origins.lags, 4 * fed[:, self.others][past].reshape(len(steps), -1)])


@dataclass(frozen=True, eq=False)
class Member(Storable):
    """A fitted readout among the blend's forecasts.

    Attributes:
        leeway: How far each output may lie from that of the linear member with the same inputs.
            None sets no limit.
    """

    readout: Fitted
    with_network: bool
    with_others: bool
    leeway: np.ndarray | None = None

    def reined_in(self, outputs: np.ndarray, linear: np.ndarray | None) -> np.ndarray:
        """The further that ``outputs`` stray beyond the leeway, the nearer they end to ``linear``.

        Nearly collinear states get large weights, which cancel only on inputs like the training's.
        """
        if self.leeway is None or linear is None:
            return outputs
        gaps = outputs - linear
        strays = np.abs(gaps) > self.leeway
        kept = (self.leeway / np.where(strays, gaps, 1)) ** 4
        return np.where(strays, linear + kept * gaps, outputs)


@dataclass(frozen=True, eq=False)
class Blend(Storable):
    """All that forecasts, but for the network.

    Attributes:
        weights: Of each simple forecast and then of each member, with a column for each output.
        error_sizes: Of the blend's outputs in validation, at each of the ``validation.LEVELS``.
        alone: Whether the network's readout was to get all the weight.
    """

    inputs: Inputs
    members: tuple[Member, ...]
    weights: np.ndarray
    error_sizes: np.ndarray
    alone: bool

    @property
    def trust(self) -> float:
        """The mean weight of the members that use the network."""
        own = self.weights[len(self.weights) - len(self.members) :]
        return float(own[[member.with_network for member in self.members]].sum(axis=0).mean())

    def forecast(
        self,
        network: Network | None,
        series: Sequence[np.ndarray],
        steps: Sequence[np.ndarray],
        level: int,
    ) -> np.ndarray:
        """The forecasts, and the lower and upper ends of their interval of ``level`` percent.

        Each of the three has a row for each of one series' rising ``steps``, and then the next's.
        """
        results = []
        for origins, blocks in self._blocks(network, series, steps):
            own = [m.readout.predict(*rows) for m, rows in zip(self.members, blocks, strict=True)]
            results.append(self._bounds(origins, own, level))
        return np.concatenate(results, axis=1)

    def follow(
        self, network: Network | None, series: Series, steps: np.ndarray, level: int
    ) -> np.ndarray:
        """:meth:`forecast` at consecutive ``steps``, learning each target once it is known."""
        preparation = self.inputs.preparation
        rows = list(self._blocks(network, [series.values], [steps]))
        wanted = np.split(steps, np.cumsum([len(origins.base) for origins, _ in rows])[:-1])
        targets = [
            preparation.outputs(series.targets, at, own)
            for at, (own, _) in zip(wanted, rows, strict=True)
        ]
        each = []
        for index, member in enumerate(self.members):
            assert isinstance(member.readout, Learner)
            blocks = [Block(*own[index], y) for (_, own), y in zip(rows, targets, strict=True)]
            each.append(member.readout.follow(blocks, max(preparation.horizons)))
        joined = zip(rows, *each, strict=True)
        return np.concatenate([self._bounds(known, own, level) for (known, _), *own in joined], 1)

    def _bounds(self, origins: Origins, members: Sequence[np.ndarray], level: int) -> np.ndarray:
        pairs = list(zip(self.members, members, strict=True))
        linear = {member.with_others: own for member, own in pairs if not member.with_network}
        members = [member.reined_in(own, linear.get(member.with_others)) for member, own in pairs]
        outputs = blended(self.weights, np.concatenate([origins.simple, members]))
        gaps = np.outer([0, -1, 1], self.error_sizes[level - 1])
        return np.array([self.inputs.preparation.forecasts(outputs + own, origins) for own in gaps])

    def _blocks(
        self, network: Network | None, series: Sequence[np.ndarray], steps: Sequence[np.ndarray]
    ) -> Iterator[tuple[Origins, list[tuple[np.ndarray, np.ndarray]]]]:
        """For some origins at a time: what is known there, and the arguments of each member."""
        inputs, fed = self.inputs, [self.inputs.fed(own) for own in series]
        views = [member.with_others for member in self.members if member.with_network]
        runs = {
            view: features_at(
                network, [inputs.seen(own, view) for own in fed], steps, _ORIGINS_AT_ONCE
            )
            for view in views
            if network
        }
        for values, own, wanted in zip(series, fed, steps, strict=True):
            for first in range(0, len(wanted), _ORIGINS_AT_ONCE):
                at = wanted[first : first + _ORIGINS_AT_ONCE]
                origins, blocks = inputs.preparation.at(values, at), []
                for member in self.members:
                    view = member.with_others
                    states = [next(runs[view])] if member.with_network else []
                    features = np.hstack([*states, inputs.lags(own, at, origins, view)])
                    blocks.append((features, inputs.seen(own, view)[at]))
                yield origins, blocks


def blended(weights: np.ndarray, each: np.ndarray) -> np.ndarray:
    """The weighted sum of (forecasts, rows, outputs). One without weight may be infinite."""
    return (weights[:, None] * np.where(weights[:, None] > 0, each, 0)).sum(axis=0)
