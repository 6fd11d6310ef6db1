"""Scalers, fitted on a training span and then applied unchanged."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

ROBUST_LIMIT = 5.0

Scaling = Literal["unit_range", "well_covered", "robust"]


@dataclass(frozen=True, eq=False)
class Scaler:
    """``(values - offset) / scale`` for each column, clipped to ``[low, high]``."""

    offset: np.ndarray
    scale: np.ndarray
    low: float = -np.inf
    high: float = np.inf

    @classmethod
    def fit(cls, scaling: Scaling, training: np.ndarray) -> "Scaler":
        """The scaler that the method named ``scaling`` makes."""
        return getattr(cls, scaling)(training)

    @classmethod
    def identity(cls, columns: int) -> "Scaler":
        """Change nothing."""
        return cls(np.zeros(columns), np.ones(columns))

    @classmethod
    def unit_range(cls, training: np.ndarray) -> "Scaler":
        """Map the training span onto [0, 1]."""
        low = np.nanmin(training, axis=0)
        return cls(low, _positive(np.nanmax(training, axis=0) - low))

    @classmethod
    def well_covered(cls, training: np.ndarray) -> "Scaler":
        """Map the 1st to 99th percentile onto [0, 1], and clip what lies outside.

        A column that is nearly always one value is scaled by its full range.
        """
        least, low, high, most = np.nanquantile(training, [0, 0.01, 0.99, 1], axis=0)
        low, high = np.where(high > low, [low, high], [least, most])
        return cls(low, _positive(high - low), 0.0, 1.0)

    @classmethod
    def robust(cls, training: np.ndarray) -> "Scaler":
        """Centre on the median, divide by the interquartile range, and clip glitches.

        A column that is mostly one value has no such range, and is divided by its full range.
        """
        low, lower, median, upper, high = np.nanquantile(training, [0, 0.25, 0.5, 0.75, 1], axis=0)
        scale = _positive(np.where(upper > lower, upper - lower, high - low))
        return cls(median, scale, -ROBUST_LIMIT, ROBUST_LIMIT)

    def apply(self, values: np.ndarray) -> np.ndarray:
        """Scale ``values``, of shape (time, features)."""
        return np.clip((values - self.offset) / self.scale, self.low, self.high)

    def invert(self, scaled: np.ndarray) -> np.ndarray:
        """Back to the data's own units."""
        return scaled * self.scale + self.offset


def _positive(scale: np.ndarray) -> np.ndarray:
    return np.where(scale > 0, scale, 1.0)
