"""A sequence at several time scales, so that one network can look at each."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from plastica.core.storage import Storable
from plastica.data.scaling import ROBUST_LIMIT, Scaler

_MOST_STRIDES = 4
_FEWEST_COARSE_STEPS = 3
_MOST_CHANGES = 2
_MOST_SAMPLED_VALUES = 256  # of one view, over all its channels
_MANY_SEQUENCES = 2500
_GAIN_OF_LEVELS = 0.5  # changes are fed at full size


class Joined(NamedTuple):
    """Sequences end to end, so that one array operation serves them all.

    Attributes:
        rows: Of shape (all steps, channels).
        lengths: The steps of each sequence.
    """

    rows: np.ndarray
    lengths: np.ndarray

    @classmethod
    def of(cls, sequences: Sequence[np.ndarray]) -> "Joined":
        """From arrays of shape (time, channels)."""
        return cls(np.concatenate(sequences), np.array([len(sequence) for sequence in sequences]))

    @property
    def starts(self) -> np.ndarray:
        """The first row of each sequence."""
        return self.lengths.cumsum() - self.lengths

    def parts(self) -> list[np.ndarray]:
        """The sequences."""
        pairs = zip(self.starts.tolist(), self.lengths.tolist(), strict=True)
        return [self.rows[start : start + length] for start, length in pairs]

    def coarse(self, stride: int, changes: int) -> "Joined":
        """The means of every ``stride`` steps, differenced ``changes`` times within a sequence."""
        coarse = self._averaged(stride)
        for _ in range(changes):
            coarse = coarse._differenced()
        return coarse

    def backwards(self) -> "Joined":
        """Each sequence from its end to its start. The sequences keep their order."""
        last_rows = np.repeat(self.starts + self.lengths - 1, self.lengths)
        return Joined(self.rows[last_rows - self._steps()], self.lengths)

    def _steps(self) -> np.ndarray:
        """Each row's step within its sequence."""
        return np.arange(len(self.rows)) - np.repeat(self.starts, self.lengths)

    def _averaged(self, stride: int) -> "Joined":
        """The last mean of a sequence is over the steps that are left."""
        if stride == 1:
            return self
        first_rows = np.flatnonzero(self._steps() % stride == 0)
        counts = np.diff(first_rows, append=len(self.rows))
        means = np.add.reduceat(self.rows, first_rows) / counts[:, None]
        return Joined(means, (self.lengths + stride - 1) // stride)

    def _differenced(self) -> "Joined":
        """The change from the step before, which is 0 at a sequence's first step."""
        changes = np.diff(self.rows, axis=0, prepend=self.rows[:1])
        changes[self.starts] = 0
        return Joined(changes, self.lengths)


@dataclass(frozen=True, eq=False)
class View(Storable):
    """A sequence as the means of every ``stride`` steps, in robust units.

    Attributes:
        stride: How many steps make one.
        changes: How many times the differences between neighbours are taken.
        backwards: Whether its end comes first.
        offset: The median of each channel in this view, over the training sequences.
        scale: Its interquartile range.
        points: At how many evenly spread places :meth:`sampled` takes it.
    """

    stride: int
    changes: int
    backwards: bool
    offset: np.ndarray
    scale: np.ndarray
    points: int

    def apply(self, sequences: Joined) -> Joined:
        """What a network is fed."""
        coarse = sequences.coarse(self.stride, self.changes)
        if self.backwards:
            coarse = coarse.backwards()
        scaled = Scaler(self.offset, self.scale, -ROBUST_LIMIT, ROBUST_LIMIT).apply(coarse.rows)
        if self.changes == 0:
            scaled *= _GAIN_OF_LEVELS
        return Joined(scaled, coarse.lengths)

    def sampled(self, viewed: Joined) -> np.ndarray:
        """What :meth:`apply` gave, as an array of shape (sequences, points * channels)."""
        fractions = np.linspace(0, 1, self.points)
        steps = np.round(np.outer(viewed.lengths - 1, fractions)).astype(int)
        samples = viewed.rows[viewed.starts[:, None] + steps]
        return samples.reshape(len(samples), -1)


class _Kind(NamedTuple):
    """A view before it is scaled."""

    stride: int
    changes: int
    backwards: bool


def choose_views(training: Sequence[np.ndarray]) -> tuple[View, ...]:
    """The views for the ``training`` sequences, each of shape (time, channels).

    There are up to four strides, from one step to a third of the sequence, and each is differenced
    up to twice. Half of the views run backwards. Thousands of sequences get only three views, which
    keeps the fit quick.
    """
    joined = Joined.of(training)
    strides = _strides(float(np.median(joined.lengths)))
    kinds = _three_kinds(strides) if len(training) > _MANY_SEQUENCES else _all_kinds(strides)

    most_points = _MOST_SAMPLED_VALUES // joined.rows.shape[1]
    views = []
    for kind in kinds:
        coarse = joined.coarse(kind.stride, kind.changes)
        scaler = Scaler.robust(coarse.rows)
        usual_length = int(np.median(coarse.lengths))
        points = max(min(usual_length, most_points), 1)
        views.append(View(*kind, scaler.offset, scaler.scale, points))
    return tuple(views)


def _strides(usual_length: float) -> list[int]:
    """Rising from 1, each at least about twice the one before."""
    longest = max(usual_length / _FEWEST_COARSE_STEPS, 1)
    count = min(_MOST_STRIDES, 1 + int(np.log2(longest)))
    return np.unique(np.geomspace(1, longest, count).round().astype(int)).tolist()


def _all_kinds(strides: Sequence[int]) -> list[_Kind]:
    kinds = []
    for place, stride in enumerate(strides):
        for changes in range(_MOST_CHANGES + 1):
            kinds.append(_Kind(stride, changes, backwards=(place + changes) % 2 == 1))
    return kinds


def _three_kinds(strides: Sequence[int]) -> list[_Kind]:
    second_finest = strides[min(1, len(strides) - 1)]
    second_coarsest = strides[max(len(strides) - 2, 0)]
    return [
        _Kind(strides[0], changes=0, backwards=False),
        _Kind(second_coarsest, changes=0, backwards=True),
        _Kind(second_finest, changes=1, backwards=False),
    ]
