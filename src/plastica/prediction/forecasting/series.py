"""A series with its targets, and what can be read off it around the origins of forecasts.

An *origin* is the last step that a forecast may see, and a *horizon* is how many steps after its
origin it lies.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from plastica.data.features import fill_gaps
from plastica.data.memory import NO_MEMORY, Memory

_NEAREST_LEADS = 48


class Series(NamedTuple):
    """The inputs and the targets, each of shape (time, columns), with NaN for gaps."""

    values: np.ndarray
    targets: np.ndarray

    def until(self, end: int) -> "Series":
        """Its first ``end`` steps."""
        return Series(self.values[:end], self.targets[:end])


def filled(values: np.ndarray) -> np.ndarray:
    """``values``, of shape (time, columns), without gaps.

    A gap keeps the value before it, and one at the start takes the first value. A column with no
    value at all is 0.
    """
    forwards = fill_gaps(values)
    both_ways = fill_gaps(forwards[::-1])[::-1]
    return np.nan_to_num(both_ways)


def future(values: np.ndarray, origins: np.ndarray, horizons: Sequence[int]) -> np.ndarray:
    """``values[origin + horizon]``, of shape (origins, horizons, columns). NaN past the end."""
    steps = origins[:, None] + np.asarray(horizons)
    exists = steps < len(values)
    ahead = values[np.minimum(steps, len(values) - 1)]
    return np.where(exists[..., None], ahead, np.nan)


def steps_before(origins: np.ndarray, delays: np.ndarray) -> np.ndarray:
    """``origin - delay``, of shape (origins, delays). Before the start, it is the first step."""
    return np.maximum(origins[:, None] - delays, 0)


def steps_after(origins: np.ndarray, leads: np.ndarray, length: int) -> np.ndarray:
    """``origin + lead``, of shape (origins, leads). Past that ``length``, it is the last step."""
    return np.minimum(origins[:, None] + leads, length - 1)


def known_leads(horizons: Sequence[int]) -> np.ndarray:
    """How many steps after an origin lie the values of a known input that a readout sees.

    Those are the first few dozen up to the last horizon, and each horizon with the step before it.

    >>> known_leads([3]), known_leads([100])[-4:]
    (array([1, 2, 3]), array([ 47,  48,  99, 100]))
    """
    nearest = np.arange(1, min(max(horizons), _NEAREST_LEADS) + 1)
    around_horizons = np.union1d(horizons, np.subtract(horizons, 1))
    return np.union1d(nearest, around_horizons[around_horizons > 0])


def season_before(origins: np.ndarray, horizons: Sequence[int], season: int) -> np.ndarray:
    """The latest known step in the same phase as each forecast, of shape (origins, horizons).

    Where the series does not go back that far, it is the origin.
    """
    delays = (-np.asarray(horizons)) % season
    steps = origins[:, None] - delays
    return np.where(steps < 0, origins[:, None], steps)


def naive_error(values: np.ndarray, season: int) -> np.ndarray:
    """For each column, the mean size of its change over a season. MASE is in this unit.

    A series of no more than one season is measured by its change over one step.
    """
    lag = season if len(values) > season else 1
    changes = np.abs(values[lag:] - values[:-lag])
    known = np.count_nonzero(~np.isnan(changes), axis=0)
    return np.nansum(changes, axis=0) / np.maximum(known, 1)


def as_unit(sizes: np.ndarray) -> np.ndarray:
    """``sizes`` made safe to divide by: the unit of a column that never changes is 1."""
    return np.where(sizes > 0, sizes, 1.0)


def is_amount(values: np.ndarray, memory: Memory = NO_MEMORY) -> np.ndarray:
    """At each step and for each column, whether its values so far are counts or amounts.

    Those are never negative, and either are whole numbers or have been exactly zero, as rainfall
    has. Being positive is not enough, since a temperature may be that for a whole summer.
    """
    has_been_negative = memory.accumulated("negative", np.logical_or, values < 0)
    has_been_zero = memory.accumulated("zero", np.logical_or, values == 0)
    has_been_whole = memory.accumulated("whole", np.logical_or, values == np.floor(values))
    has_had_fractions = memory.accumulated("fractions", np.logical_or, values > np.floor(values))
    return ~has_been_negative & (has_been_zero | (has_been_whole & ~has_had_fractions))


def floored(forecasts: np.ndarray, amounts: np.ndarray) -> np.ndarray:
    """``forecasts`` with zero in place of any negative count or amount.

    Args:
        forecasts: Of shape (..., origins, horizons, targets). What is not finite stays as it is,
            so that a forecast that blew up is still seen.
        amounts: Of shape (origins, targets), as :func:`is_amount` gives at the origins.
    """
    impossible = amounts[:, None] & (forecasts < 0) & np.isfinite(forecasts)
    return np.where(impossible, 0.0, forecasts)
