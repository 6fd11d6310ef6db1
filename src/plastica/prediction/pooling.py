"""From a whole sequence to the one row that a readout sees."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from plastica.core.storage import Storable
from plastica.data.views import Joined, View
from plastica.networks.contract import Network
from plastica.networks.running import pooled

SequencePooling = Literal["mean", "last", "scales"]

_WEIGHT_OF_SAMPLES = 0.1


@dataclass(frozen=True, eq=False)
class Summary(Storable):
    """With ``pooling="scales"``, the network runs through each of the ``views`` of a sequence.

    Each unit then gives three statistics for each view. Samples of the views themselves follow, and
    all are standardised. With ``equal_length``, each row is then scaled to one length, so that an
    unusual sequence weighs no more than another. The other poolings give the mean or last state.
    """

    pooling: SequencePooling
    views: tuple[View, ...] = ()
    equal_length: bool = False
    centre: np.ndarray | None = None
    scale: np.ndarray | None = None

    def rows(
        self, network: Network, sequences: Sequence[np.ndarray]
    ) -> tuple[np.ndarray, np.ndarray]:
        """The features of each sequence, and its pooled inputs."""
        if self.pooling != "scales":
            return pooled(network, sequences, self.pooling)
        features, inputs, _ = self._unscaled(network, sequences)
        return self._standardised(features), inputs

    def fit(
        self, network: Network, sequences: Sequence[np.ndarray]
    ) -> tuple["Summary", np.ndarray, np.ndarray]:
        """The summary that standardises these training sequences, and their :meth:`rows`."""
        if self.pooling != "scales":
            return self, *self.rows(network, sequences)
        features, inputs, samples = self._unscaled(network, sequences)
        spread = features.std(axis=0)
        scale = np.maximum(spread, 0.02 * spread.mean() + 1e-100)  # a dead unit is not blown up
        scale[-samples:] /= np.sqrt(_WEIGHT_OF_SAMPLES * (len(scale) - samples) / samples)
        fitted = replace(self, centre=features.mean(axis=0), scale=scale)
        return fitted, fitted._standardised(features), inputs

    def _unscaled(
        self, network: Network, sequences: Sequence[np.ndarray]
    ) -> tuple[np.ndarray, np.ndarray, int]:
        statistics, samples, joined = [], [], Joined.of(sequences)
        for view in self.views:
            viewed = view.apply(joined)
            statistics.append(network.pooled(viewed.parts(), "statistics"))
            samples.append(view.sampled(viewed))
        inputs = np.add.reduceat(joined.rows, joined.starts) / joined.lengths[:, None]
        return np.hstack([*statistics, *samples]), inputs, sum(own.shape[1] for own in samples)

    def _standardised(self, features: np.ndarray) -> np.ndarray:
        features -= self.centre
        features /= self.scale
        if self.equal_length:
            squares = np.einsum("ij,ij->i", features, features) / features.shape[1]
            features /= np.sqrt(squares + 1e-100)[:, None]
        return features
