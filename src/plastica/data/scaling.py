"""Scalers, fitted on a training span and then applied unchanged."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

ROBUST_LIMIT = 5.0
"""How many interquartile ranges from the median a value may lie before it counts as a glitch."""

Scaling = Literal["unit_range", "well_covered", "robust"]


@dataclass(frozen=True, eq=False)
class Scaler:
    """``(values - offset) / scale`` for each column, clipped to ``[low, high]``.

    Each way to make one takes a ``training`` span of shape (time, columns), in which NaN is a gap.
    A constant column is only shifted.

    Attributes:
        offset: One for each column.
        scale: One for each column, above zero.
        low: The least scaled value, of any column.
        high: The greatest.
    """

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
        least = np.nanmin(training, axis=0)
        greatest = np.nanmax(training, axis=0)
        return cls(least, _one_where_zero(greatest - least))

    @classmethod
    def centred(cls, training: np.ndarray) -> "Scaler":
        """Centre on the mean, and divide by the width of the training span's range."""
        return cls(np.nanmean(training, axis=0), cls.unit_range(training).scale)

    @classmethod
    def well_covered(cls, training: np.ndarray) -> "Scaler":
        """Map the 1st to 99th percentile onto [0, 1], and clip what lies outside.

        A column that is nearly always one value is scaled by its full range.
        """
        percentiles = np.nanquantile(training, [0.01, 0.99], axis=0)
        extremes = np.nanquantile(training, [0.0, 1.0], axis=0)
        percentiles_differ = percentiles[1] > percentiles[0]
        bottom, top = np.where(percentiles_differ, percentiles, extremes)
        return cls(bottom, _one_where_zero(top - bottom), low=0.0, high=1.0)

    @classmethod
    def robust(cls, training: np.ndarray) -> "Scaler":
        """Centre on the median, divide by the interquartile range, and clip glitches.

        A column that is mostly one value has no such range, and is divided by its full range.
        """
        quantiles = np.nanquantile(training, [0, 0.25, 0.5, 0.75, 1], axis=0)
        least, lower_quartile, median, upper_quartile, greatest = quantiles
        interquartile_range = upper_quartile - lower_quartile
        spread = np.where(interquartile_range > 0, interquartile_range, greatest - least)
        return cls(median, _one_where_zero(spread), low=-ROBUST_LIMIT, high=ROBUST_LIMIT)

    def apply(self, values: np.ndarray) -> np.ndarray:
        """Scale ``values``, of shape (time, columns)."""
        return np.clip((values - self.offset) / self.scale, self.low, self.high)

    def invert(self, scaled: np.ndarray) -> np.ndarray:
        """Back to the data's own units. What was clipped stays clipped."""
        return scaled * self.scale + self.offset


def _one_where_zero(scale: np.ndarray) -> np.ndarray:
    return np.where(scale > 0, scale, 1.0)
