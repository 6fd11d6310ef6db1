"""The level that a series keeps returning to, and shifts of it that training never saw."""

from dataclasses import dataclass

import numpy as np

from plastica.core.storage import Storable
from plastica.data.memory import NO_MEMORY, Memory
from plastica.kernels.level_shifts import NO_SEGMENT, follow_level

_WINDOWS = 2 ** np.arange(1, 9)
_FEWEST_WINDOWS_IN_TRAINING = 8  # fewer would not show how far the mean of one can stray
_MARGIN = 1.5  # times the furthest that it strayed in training
_DOUBT = 5.0  # over the root of the training steps. A short span's records are soon broken.


@dataclass(frozen=True, eq=False)
class UsualLevel(Storable):
    """How a column kept to its level in training.

    Attributes:
        centre: That level.
        windows: Rising numbers of steps.
        bands: For each window, how far the mean of so many steps may lie from the level.
    """

    centre: float
    windows: np.ndarray
    bands: np.ndarray

    @classmethod
    def fit(cls, training: np.ndarray) -> "UsualLevel | None":
        """For a ``training`` span of shape (time,) without gaps. None if that is too short."""
        windows = _WINDOWS[len(training) >= _WINDOWS * _FEWEST_WINDOWS_IN_TRAINING]
        if not len(windows):
            return None
        smooth = _without_spikes(training)
        centre = float(smooth.mean())
        totals = np.append(0.0, (smooth - centre).cumsum())
        furthest = [np.abs(totals[size:] - totals[:-size]).max() / size for size in windows]
        margin = _MARGIN + _DOUBT / np.sqrt(len(training))
        return cls(centre, windows, margin * np.array(furthest))

    def shifts(self, series: np.ndarray, memory: Memory = NO_MEMORY, name: str = "") -> np.ndarray:
        """At each step of ``series`` (time,), how far its level lies from the usual one.

        That is exactly 0 until its past shows a shift, and so throughout the training span. It
        goes on from what ``memory`` has under ``name``, given a tail of the longest window.
        """
        distances = _without_spikes(series) - self.centre
        totals = np.append(0.0, memory.accumulated(f"{name} totals", np.add, distances))
        shifts = np.empty(len(series) - memory.first_new)
        segment = memory.recall(f"{name} segment", NO_SEGMENT)
        segment = follow_level(totals, self.windows, self.bands, segment, shifts)
        memory.keep(f"{name} segment", segment)
        return memory.joined(name, shifts)


def _without_spikes(series: np.ndarray) -> np.ndarray:
    """The median of each value and the two before it, so that one wild value is no shift."""
    padded = np.pad(series, (2, 0), mode="edge")
    now, last, earlier = padded[2:], padded[1:-1], padded[:-2]
    return np.clip(now, np.minimum(last, earlier), np.maximum(last, earlier))
