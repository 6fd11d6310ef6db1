"""Season, level and trend of a series, each estimated at every step from that step's past alone.

The season is that of classical decomposition: for each phase, the mean distance from a centred
moving average. Older cycles count less, and a pattern that noise could explain is shrunk to
nothing. The level is that of the Theta method (Assimakopoulos and Nikolopoulos, 2000), by
exponential smoothing with half the slope of the series' straight line. Several smoothing rates run
at once, and each is weighted by the likelihood of its one-step errors so far.

Step t has the *phase* ``t % season``, and a *pattern* has one value for each phase. The pattern
changes at every step, and the level and the slope are those of the whole past less the newest
pattern. They are therefore kept as sums over the raw series, with each phase's share beside them.
"""

from typing import NamedTuple

import numpy as np

from plastica.kernels.jit import kernel

RATES = np.array([0.03, 0.07, 0.12, 0.2, 0.3, 0.45, 0.6, 0.8, 1.0])
CYCLE_DISCOUNT = 0.85
SHRINKAGE = 1.25
ERROR_DISCOUNT = 0.995
MOST_EVIDENCE = 200

ESTIMATES = 6
ADJUSTED, LEVEL, SLOW_LEVEL, MEAN, SLOPE, NEXT = range(ESTIMATES)
"""The columns of ``estimates``. The first four are free of the season, and the last is not."""

_WEIGHT, _SQUARED_WEIGHT, _DISTANCE, _SQUARED_DISTANCE = range(4)
_SLOW_RATE = 1  # its place in RATES
_NEGLIGIBLE = 1e-30  # a share below this is dropped, as subnormal numbers are slow
_TINY = 1e-300


class Running(NamedTuple):
    """All that :func:`decompose` keeps of the steps so far, but for their last season.

    Attributes:
        pattern: The newest one.
        sums: Of each phase's distances from the moving average.
        line: The total and the first moment of the raw series, which give its straight line.
        line_by_phase: How many steps each phase has added to that, and the sum of their times.
        smoothing: For each rate: the smoothed sum, its weight, the decay since the start, the
            squared errors, and the value that is expected next.
        phase_shares: For each rate, each phase's share in the smoothed sum.
    """

    pattern: np.ndarray
    sums: np.ndarray
    line: np.ndarray
    line_by_phase: np.ndarray
    smoothing: np.ndarray
    phase_shares: np.ndarray

    @classmethod
    def at_start(cls, season: int) -> "Running":
        """For a ``season`` of so many steps. 1 is none."""
        return cls(
            pattern=np.zeros(season),
            sums=np.zeros((season, 4)),
            line=np.zeros(2),
            line_by_phase=np.zeros((2, season)),
            smoothing=np.zeros((5, len(RATES))),
            phase_shares=np.zeros((len(RATES), season)),
        )


@kernel
def _add_distance(series: np.ndarray, row: int, time: int, sums: np.ndarray) -> None:
    """Add to ``sums`` how far the step half a season back lies from the average around it.

    The step ``time`` is at that ``row`` of ``series``.
    """
    season = len(sums)
    half = season // 2
    total = 0.0
    for step in range(row - 2 * half, row + 1):
        total += series[step]
    if season % 2 == 0:  # both ends have the same phase, and count half
        total -= (series[row] + series[row - season]) / 2
    distance = series[row - half] - total / season

    of_phase = sums[(time - half) % season]
    of_phase[_WEIGHT] = CYCLE_DISCOUNT * of_phase[_WEIGHT] + 1
    of_phase[_SQUARED_WEIGHT] = CYCLE_DISCOUNT**2 * of_phase[_SQUARED_WEIGHT] + 1
    of_phase[_DISTANCE] = CYCLE_DISCOUNT * of_phase[_DISTANCE] + distance
    of_phase[_SQUARED_DISTANCE] = CYCLE_DISCOUNT * of_phase[_SQUARED_DISTANCE] + distance**2


@kernel
def _estimate_pattern(sums: np.ndarray, pattern: np.ndarray) -> None:
    """Fill ``pattern`` with each phase's mean distance, centred, and shrunk by the noise in it."""
    season = len(pattern)
    centre = 0.0
    squares_within = 0.0
    freedom = 0.0
    noise_in_a_mean = 0.0  # as a share of the variance within a phase
    for phase in range(season):
        weight = sums[phase, _WEIGHT]
        squared_weight = sums[phase, _SQUARED_WEIGHT]
        pattern[phase] = sums[phase, _DISTANCE] / weight
        centre += pattern[phase] / season
        squares_within += sums[phase, _SQUARED_DISTANCE] - sums[phase, _DISTANCE] * pattern[phase]
        freedom += weight - squared_weight / weight
        noise_in_a_mean += squared_weight / weight**2 / season

    variance_between = 0.0
    for phase in range(season):
        variance_between += (pattern[phase] - centre) ** 2 / (season - 1)

    kept = 0.5  # one cycle cannot tell a pattern from noise
    if freedom > 1:
        noise = SHRINKAGE * noise_in_a_mean * squares_within / freedom
        kept = max(0.0, 1 - noise / max(variance_between, _TINY))
    for phase in range(season):
        pattern[phase] = kept * (pattern[phase] - centre)


@kernel
def _smoothed_pattern(shares: np.ndarray, pattern: np.ndarray, phase: int, rate: float) -> float:
    """Age each phase's share in a smoothed sum by one step. Returns the pattern's part of it."""
    total = 0.0
    for other in range(len(pattern)):
        share = (1 - rate) * shares[other] + (other == phase)
        shares[other] = share if share > _NEGLIGIBLE else 0.0
        total += share * pattern[other]
    return total


@kernel
def _likeliest_level(levels: np.ndarray, errors: np.ndarray, time: int) -> float:
    """The mean of the rates' ``levels``, weighted by the likelihood of their squared ``errors``."""
    least = errors.min() + _TINY
    total = 0.0
    evidence = 0.0
    for index in range(len(levels)):
        likelihood = (least / (errors[index] + _TINY)) ** (min(time, MOST_EVIDENCE) / 2)
        total += likelihood * levels[index]
        evidence += likelihood
    return total / evidence


@kernel
def decompose(
    series: np.ndarray,
    dropped: int,
    running: Running,
    origins: np.ndarray,
    offsets: np.ndarray,
    estimates: np.ndarray,
    seasonal: np.ndarray,
) -> None:
    """Fill ``estimates`` and ``seasonal`` for a ``series`` without gaps.

    Args:
        series: Of shape (time,).
        dropped: How many steps lie before its first row. If any, it begins with at least a season
            of rows that were taken in already.
        running: As it stands before the first of the ``estimates``. It is kept up to date.
        origins: The rising rows at which the pattern is wanted.
        offsets: The steps at which it is wanted, counted from each origin. Those before the start
            stand for the first step.
        estimates: Of shape (rows, ``ESTIMATES``), for the last so many rows of ``series``.
        seasonal: Of shape (origins, offsets). It gets the pattern as known at each origin.
    """
    pattern, sums, line, line_by_phase, smoothing, phase_shares = running
    season = len(pattern)
    first_average = season // 2 * 2
    raw_total = line[0]
    raw_moment = line[1]
    phase_counts = line_by_phase[0]
    phase_moments = line_by_phase[1]
    smoothed = smoothing[0]
    weights = smoothing[1]
    decay = smoothing[2]
    errors = smoothing[3]
    expected = smoothing[4]
    levels = np.zeros(len(RATES))

    first = len(series) - len(estimates)
    if dropped + first == 0:
        decay[:] = 1.0
        expected[:] = series[0]

    next_origin = 0
    for row in range(first, len(series)):
        value = series[row]
        time = dropped + row
        phase = time % season
        if season > 1 and time >= first_average:
            _add_distance(series, row, time, sums)
            if time >= first_average + season - 1:  # every phase has been seen
                _estimate_pattern(sums, pattern)
        coming = pattern[(time + 1) % season]

        phase_counts[phase] += 1
        phase_moments[phase] += time
        raw_total += value
        raw_moment += time * value
        total = raw_total
        moment = raw_moment
        for other in range(season):
            total -= phase_counts[other] * pattern[other]
            moment -= phase_moments[other] * pattern[other]
        steps = time + 1.0
        slope = 0.0
        if time > 1:
            slope = 12 * (moment - time / 2 * total) / (steps * (steps**2 - 1))

        for index, rate in enumerate(RATES):
            errors[index] = ERROR_DISCOUNT * errors[index] + (value - expected[index]) ** 2
            smoothed[index] = (1 - rate) * smoothed[index] + value
            weights[index] = (1 - rate) * weights[index] + 1
            decay[index] = (1 - rate) * decay[index] if decay[index] > _NEGLIGIBLE else 0.0
            of_season = _smoothed_pattern(phase_shares[index], pattern, phase, rate)
            lag = (1 - decay[index]) / rate - 1  # the steps by which smoothing trails a trend
            levels[index] = (smoothed[index] - of_season) / weights[index] + lag * slope / 2
            expected[index] = levels[index] + slope / 2 + coming
        level = _likeliest_level(levels, errors, time)

        estimates[row - first, ADJUSTED] = value - pattern[phase]
        estimates[row - first, LEVEL] = level
        estimates[row - first, SLOW_LEVEL] = levels[_SLOW_RATE]
        estimates[row - first, MEAN] = total / steps
        estimates[row - first, SLOPE] = slope
        estimates[row - first, NEXT] = level + slope / 2 + coming
        if next_origin < len(origins) and origins[next_origin] == row:
            for place, offset in enumerate(offsets):
                seasonal[next_origin, place] = pattern[max(time + offset, 0) % season]
            next_origin += 1
    line[0] = raw_total
    line[1] = raw_moment
