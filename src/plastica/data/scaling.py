"""Scalers, fitted on a training span and then applied unchanged."""

from dataclasses import dataclass

import numpy as np

ROBUST_LIMIT = 5.0


@dataclass(frozen=True, eq=False)
class Scaler:
    """``(values - offset) / scale`` for each column, clipped to ``[-limit, limit]``."""

    offset: np.ndarray
    scale: np.ndarray
    limit: float = np.inf

    @classmethod
    def unit_range(cls, training: np.ndarray) -> "Scaler":
        """Map the training span onto [0, 1]."""
        low = np.nanmin(training, axis=0)
        return cls(low, _positive(np.nanmax(training, axis=0) - low))

    @classmethod
    def robust(cls, training: np.ndarray) -> "Scaler":
        """Centre on the median, divide by the interquartile range, and clip glitches.

        A column that is mostly one value has no such range, and is divided by its full range.
        """
        low, lower, median, upper, high = np.nanquantile(training, [0, 0.25, 0.5, 0.75, 1], axis=0)
        return cls(
            median, _positive(np.where(upper > lower, upper - lower, high - low)), ROBUST_LIMIT
        )

    def apply(self, values: np.ndarray) -> np.ndarray:
        """Scale ``values``, of shape (time, features)."""
        return np.clip((values - self.offset) / self.scale, -self.limit, self.limit)

    def invert(self, scaled: np.ndarray) -> np.ndarray:
        """Back to the data's own units."""
        return scaled * self.scale + self.offset


def _positive(scale: np.ndarray) -> np.ndarray:
    return np.where(scale > 0, scale, 1.0)
