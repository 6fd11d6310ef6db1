"""The trained model that gives one row of outputs for a whole sequence."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from plastica.core.errors import DivergenceError
from plastica.prediction.pooling import Summary
from plastica.prediction.predictor import Predictor

_SEQUENCES_AT_ONCE = 1024


@dataclass(frozen=True, eq=False)
class SequencePredictor(Predictor):
    """Pools the network's states over a sequence, and reads numbers or class scores off them.

    Attributes:
        summary: How a sequence becomes one row, if that takes more than the schema's pooling.
        sharpness: A classifier's outputs are multiplied by this before the softmax.
    """

    summary: Summary | None = None
    sharpness: float = 1.0

    def rows(self, inputs: Sequence[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
        """What the readout sees of each scaled sequence: its pooled features and inputs."""
        summary = self.summary or Summary(self.schema.pooling or "mean")
        return summary.rows(self.reservoir, inputs)

    def of_sequences(self, inputs: Sequence[np.ndarray]) -> np.ndarray:
        outputs = []
        for first in range(0, len(inputs), _SEQUENCES_AT_ONCE):
            batch = inputs[first : first + _SEQUENCES_AT_ONCE]
            features, pooled_inputs = self.rows(batch)
            outputs.append(self.readout.predict(features, pooled_inputs))
        rows = self.blueprint.in_data_units(np.vstack(outputs))
        blown = ~np.isfinite(rows).all(axis=1)
        if blown.any():
            raise DivergenceError(f"the model's outputs blew up on sequence {blown.argmax() + 1:,}")
        return rows

    def _advance(self, values: np.ndarray, state: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Every sequence starts from the initial state, so ``state`` is only handed back."""
        return self.of_sequences([self.blueprint.features.apply(values)]), state
