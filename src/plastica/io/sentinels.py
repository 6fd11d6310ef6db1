"""Numbers that stand for a gap, such as -9999, found by how they lie among the others.

A value that is probably a mark is a :class:`Suspect`, and the user has to say what it is. One that
is probably data, but could be a mark, is a :class:`Doubt`. It is read as data, with a note.
"""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from plastica.io.cells import ReadOptions, list_option
from plastica.io.numbers import numbers_among

COMMON_SHARE = 0.2
"""A value that fills this share of a column is no occasional glitch."""

# Runs of one high digit, the ends of 16-bit integers, and the fill values of LAS and netCDF files.
_CODE = re.compile(r"-?(9[9.]*9|8888+|7777+|999\.25|3276[78]|65535|(1|9\.9\d*)e\+[23]\d)")
_MOST_AT_EACH_END = 3
_MOST_CATEGORIES = 10  # with no more distinct values than this, their distances mean little
_FAR = 5  # times the spread of the ordinary values
_WIDE_STEP = 2.5  # times the usual step from one distinct value to the next
_HEAP = 3  # times as frequent as the values beside it
_NEIGHBOURS = 5
_LIES_FAR = "lies far from the other values"
_ONLY_NEGATIVE = "is the only negative value"


class Suspect(NamedTuple):
    """A value that is probably no data. ``far`` is false if only its sign sets it apart."""

    value: float
    times: int
    far: bool

    @property
    def reason(self) -> str:
        """What sets it apart, in words."""
        return _LIES_FAR if self.far else _ONLY_NEGATIVE


class Doubt(NamedTuple):
    """A value that is read as data. ``reason`` says why it could mark a gap all the same."""

    value: float
    times: int
    reason: str

    def note(self, column: str, options: ReadOptions) -> str:
        """What to tell the user. ``column`` is empty if the value is not of one column."""
        place = ""
        marker: str | float = self.value
        if column:
            place = f" in column {column}"
            marker = _marker_in(column, self.value)
        as_gap = list_option("missing", [*(options.missing or ()), marker])
        return (
            f"{self.value:g}{place} {self.reason}, and is read as data ({self.times:,} in all). "
            f"If it marks a gap, add {as_gap}."
        )


class Findings(NamedTuple):
    """The values of a column that may stand for gaps."""

    suspects: list[Suspect]
    doubts: list[Doubt]


def is_code(value: float) -> bool:
    """Whether a value is of a kind that programs write for a gap."""
    return bool(_CODE.fullmatch(f"{value:.7g}"))


def examine(values: np.ndarray, options: ReadOptions) -> Findings:
    """Look for marks in a vector that has NaN for its known gaps. ``options.real`` are none."""
    outliers = _outliers(values)
    resting = _resting_levels(outliers, values)
    suspects = [outlier for outlier in outliers if outlier not in resting]

    doubts = []
    if resting:
        commonest = max(resting, key=lambda level: level.times)
        reason = f"{_LIES_FAR}, as when a device is off"
        doubts.append(Doubt(commonest.value, commonest.times, reason))
    negative = _lone_negative(values)
    if negative and all(negative.value != outlier.value for outlier in outliers):
        doubts.append(negative)

    real = numbers_among(options.real or ())

    def is_real(value: float) -> bool:
        return bool(np.isclose(value, real, rtol=1e-7, atol=0).any())

    return Findings(
        [suspect for suspect in suspects if not is_real(suspect.value)],
        [doubt for doubt in doubts if not is_real(doubt.value)],
    )


def _outliers(values: np.ndarray) -> list[Suspect]:
    """The values at either end that repeat or look like a code, and are set apart from the rest."""
    ends = (np.fmin.reduce(values), np.fmax.reduce(values))
    if not any(is_code(end) or np.count_nonzero(values == end) > 1 for end in ends):
        return []  # most columns end here, and are spared the sorting
    levels, counts = np.unique(values[~np.isnan(values)], return_counts=True)
    coded_ends = [end for end in (0, -1) if is_code(levels[end])]
    ordinary = np.delete(levels, coded_ends)
    if len(ordinary) < 2 or len(levels) < 3:
        return []
    spread = np.ptp(np.quantile(ordinary, [0.05, 0.95], method="nearest"))

    found = _far_at_end(levels, counts, spread) + _far_at_end(levels[::-1], counts[::-1], spread)
    lowest = float(levels[0])
    if _lowest_is_mark(levels, counts) and all(lowest != suspect.value for suspect in found):
        found.append(Suspect(lowest, int(counts[0]), far=is_code(lowest)))
    return found


def _far_at_end(levels: np.ndarray, counts: np.ndarray, spread: float) -> list[Suspect]:
    """Those of the first few sorted ``levels`` that a wide gap parts from the rest."""
    is_varied = len(levels) > _MOST_CATEGORIES
    depth = min(_MOST_AT_EACH_END, len(levels) // 3)
    gaps = np.abs(np.diff(levels[: depth + 1]))
    found = []
    for place in range(depth):
        value = float(levels[place])
        count = int(counts[place])
        distance = gaps[place:].max() / spread
        if is_code(value) and count > 1:
            is_far = distance > 1
        elif is_code(value):
            is_far = distance > _FAR
        else:
            is_far = is_varied and count > 1 and distance > _FAR
        if is_far:
            found.append(Suspect(value, count, far=True))
    return found


def _lowest_is_mark(levels: np.ndarray, counts: np.ndarray) -> bool:
    """Whether the lowest level is the only negative one, and is not just the tail of the others."""
    if len(levels) <= _MOST_CATEGORIES or not levels[0] < 0 <= levels[1]:
        return False
    if is_code(levels[0]):
        return bool(counts[0] > 1)
    stands_apart = levels[1] - levels[0] > _WIDE_STEP * np.median(np.diff(levels[1:]))
    # A tail thins out towards its end. The median passes over the heap at zero that counts have.
    is_heaped = counts[0] > _HEAP * np.median(counts[1 : 1 + _NEIGHBOURS])
    return bool(counts[0] > 2 and (stands_apart or is_heaped))


def _resting_levels(outliers: Sequence[Suspect], values: np.ndarray) -> list[Suspect]:
    """The outliers that are a state of what is measured, as darkness is for a light sensor.

    They lie at zero, or between zero and all other values, and together they are common.
    """
    if not outliers:
        return []
    is_outlier = np.isin(values, [outlier.value for outlier in outliers])
    others = values[~is_outlier]
    lowest, highest = np.nanmin(others), np.nanmax(others)
    resting = [
        outlier
        for outlier in outliers
        if (0 <= outlier.value < lowest or highest < outlier.value <= 0)
        and not is_code(outlier.value)
    ]
    if sum(level.times for level in resting) <= COMMON_SHARE * len(values):
        return []
    return resting


def _lone_negative(values: np.ndarray) -> Doubt | None:
    """The only negative value, if it repeats or is -1. Signs such as -1, 0 and 1 raise no doubt."""
    negatives = values[values < 0]
    if len(negatives) == 0 or negatives.min() != negatives.max():
        return None
    value = float(negatives[0])
    if len(negatives) == 1 and value != -1:
        return None
    if len(np.unique(values[values >= 0])) <= 2:
        return None
    return Doubt(value, len(negatives), _ONLY_NEGATIVE)


def advice(
    found: Mapping[str, list[Suspect]], also: Mapping[str, np.ndarray], options: ReadOptions
) -> str:
    """The options that settle the suspects ``found`` in each column.

    A value that is ordinary in another of the columns ``also`` is marked for its own column only.
    """

    def is_data_somewhere(value: float) -> bool:
        for name, column in also.items():
            is_suspected = any(suspect.value == value for suspect in found.get(name, ()))
            if not is_suspected and value in column:
                return True
        return False

    markers = list(options.missing or ())
    real = list(options.real or ())
    for name, suspects in found.items():
        for suspect in suspects:
            real.append(suspect.value)
            if not is_code(suspect.value) and is_data_somewhere(suspect.value):
                markers.append(_marker_in(name, suspect.value))
            else:
                markers.append(suspect.value)
    as_gaps = list_option("missing", markers)
    as_data = list_option("real", real)
    return f"If it marks a gap, add {as_gaps}. If it is real, add {as_data}"


def _marker_in(column: str, value: float) -> str:
    """The item of ``task.missing`` that marks ``value`` in one column alone."""
    return f"{column}={value!r}".removesuffix(".0")
