"""A trained model on its way through one long series."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from plastica.prediction.predictor import Predictor, Values


@dataclass(eq=False)
class PredictorStream:
    """Predictions for consecutive pieces of a series, as if it had come in one call.

    Attributes:
        predictor: The model, which does not change.
        state: All that it remembers of the pieces so far, with the work of a rule that stays on.
    """

    predictor: "Predictor"
    state: np.ndarray

    def predict(self, values: "Values") -> np.ndarray:
        """Take in the next rows, and return the outputs at each."""
        outputs, self.state = self.predictor.advance(values, self.state)
        return outputs

    def save(self, path: str | Path) -> None:
        """Write the model with its state. ``plastica.load`` gives a stream that goes on from it."""
        self.predictor.save(path, place=(self.state,))
