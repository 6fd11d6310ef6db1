"""From a whole sequence to the one row that a readout sees."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from plastica.core.storage import Storable
from plastica.data.views import Joined, View
from plastica.networks.contract import Network
from plastica.networks.noise import TrainingNoise
from plastica.networks.running import pool_each, pooled

SequencePooling = Literal["mean", "last", "scales"]

_WEIGHT_OF_SAMPLES = 0.1  # their total variance over that of the units' statistics
_LEAST_SCALE = 0.02  # of the mean standard deviation, so that a dead unit is not blown up
_TINY = 1e-100


class _Unscaled(NamedTuple):
    """A row for each sequence. The last ``sample_count`` features are samples of its views."""

    features: np.ndarray
    mean_inputs: np.ndarray
    sample_count: int


@dataclass(frozen=True, eq=False)
class Summary(Storable):
    """Turns each sequence into one row of features.

    With ``pooling="scales"``, the network runs through each of the ``views`` of a sequence. Each
    unit then gives three statistics for each view. Samples of the views themselves follow, and all
    are standardised. The other poolings give the mean state or the last, as it is.

    Attributes:
        pooling: Which of those it does.
        views: The time scales at which the network sees a sequence.
        equal_length: Scale each standardised row to one length, so that an unusual sequence weighs
            no more than another.
        centre: What is subtracted from each feature. :meth:`fit` finds it.
        scale: What each feature is then divided by.
    """

    pooling: SequencePooling
    views: tuple[View, ...] = ()
    equal_length: bool = False
    centre: np.ndarray | None = None
    scale: np.ndarray | None = None

    def rows(
        self, network: Network, sequences: Sequence[np.ndarray]
    ) -> tuple[np.ndarray, np.ndarray]:
        """The features (sequences, features), and the pooled inputs (sequences, channels)."""
        if self.pooling != "scales":
            return pooled(network, sequences, self.pooling)
        unscaled = self._unscaled(network, sequences)
        return self._standardised(unscaled.features), unscaled.mean_inputs

    def fit(
        self, network: Network, sequences: Sequence[np.ndarray]
    ) -> tuple["Summary", np.ndarray, np.ndarray]:
        """The summary that standardises these training sequences, and their :meth:`rows`.

        The network meets its training noise here, if it has any.
        """
        noise = TrainingNoise.of(network)
        if self.pooling != "scales":
            features, inputs = pooled(network, sequences, self.pooling, noise)
            return self, features, inputs

        features, mean_inputs, sample_count = self._unscaled(network, sequences, noise)
        spread = features.std(axis=0)
        scale = np.maximum(spread, _LEAST_SCALE * spread.mean() + _TINY)
        statistic_count = len(scale) - sample_count
        scale[-sample_count:] /= np.sqrt(_WEIGHT_OF_SAMPLES * statistic_count / sample_count)
        fitted = replace(self, centre=features.mean(axis=0), scale=scale)
        return fitted, fitted._standardised(features), mean_inputs

    def _unscaled(
        self, network: Network, sequences: Sequence[np.ndarray], noise: TrainingNoise | None = None
    ) -> _Unscaled:
        joined = Joined.of(sequences)
        statistics = []
        samples = []
        for view in self.views:
            viewed = view.apply(joined)
            statistics.append(pool_each(network, viewed.parts(), "statistics", noise))
            samples.append(view.sampled(viewed))
        mean_inputs = np.add.reduceat(joined.rows, joined.starts) / joined.lengths[:, None]
        sample_count = sum(columns.shape[1] for columns in samples)
        return _Unscaled(np.hstack([*statistics, *samples]), mean_inputs, sample_count)

    def _standardised(self, features: np.ndarray) -> np.ndarray:
        """Works in place, as the features of thousands of sequences are large."""
        features -= self.centre
        features /= self.scale
        if self.equal_length:
            mean_squares = np.einsum("ij,ij->i", features, features) / features.shape[1]
            features /= np.sqrt(mean_squares + _TINY)[:, None]
        return features
