"""A series with its targets, and the steps from which it is forecast."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from plastica.data.features import fill_gaps


class Series(NamedTuple):
    """The inputs and the targets, each of shape (time, columns), with NaN for gaps."""

    values: np.ndarray
    targets: np.ndarray

    def until(self, end: int) -> "Series":
        """Its first ``end`` steps."""
        return Series(self.values[:end], self.targets[:end])


def filled(values: np.ndarray) -> np.ndarray:
    """Without gaps: each keeps the value before it, and those at the start take the first."""
    values = fill_gaps(values)
    return np.nan_to_num(fill_gaps(values[::-1])[::-1])


def future(values: np.ndarray, origins: np.ndarray, horizons: Sequence[int]) -> np.ndarray:
    """``values[origin + horizon]``, as (origins, horizons, columns). NaN past the end."""
    steps = origins[:, None] + np.asarray(horizons)
    return np.where(
        steps[..., None] < len(values), values[np.minimum(steps, len(values) - 1)], np.nan
    )


def season_before(origins: np.ndarray, horizons: Sequence[int], season: int) -> np.ndarray:
    """For each origin and horizon, the latest step of the same phase, or else the origin."""
    steps = origins[:, None] - (-np.asarray(horizons)) % season
    return np.where(steps < 0, origins[:, None], steps)


def naive_error(values: np.ndarray, season: int) -> np.ndarray:
    """For each column, the mean size of its change over a season. MASE is in this unit."""
    lag = season if len(values) > season else 1
    changes = np.abs(values[lag:] - values[:-lag])
    known = np.count_nonzero(~np.isnan(changes), axis=0)
    return np.nansum(changes, axis=0) / np.maximum(known, 1)
