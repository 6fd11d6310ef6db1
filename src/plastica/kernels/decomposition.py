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


@kernel
def _add_distance(series: np.ndarray, time: int, sums: np.ndarray) -> None:
    """Add to ``sums`` how far the step half a season back lies from the average around it."""
    season = len(sums)
    half = season // 2
    total = 0.0
    for step in range(time - 2 * half, time + 1):
        total += series[step]
    if season % 2 == 0:  # both ends have the same phase, and count half
        total -= (series[time] + series[time - season]) / 2
    distance = series[time - half] - total / season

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
    season: int,
    origins: np.ndarray,
    offsets: np.ndarray,
    estimates: np.ndarray,
    seasonal: np.ndarray,
) -> None:
    """Fill ``estimates`` and ``seasonal`` for a ``series`` without gaps.

    Args:
        series: Of shape (time,).
        season: The steps in a season. 1 is none.
        origins: The rising steps at which the pattern is wanted.
        offsets: The steps at which it is wanted, counted from each origin. Those before the start
            stand for the first step.
        estimates: Of shape (time, ``ESTIMATES``).
        seasonal: Of shape (origins, offsets). It gets the pattern as known at each origin.
    """
    pattern = np.zeros(season)
    sums = np.zeros((season, 4))
    first_average = season // 2 * 2

    # The straight line through the series so far, and how much each phase has added to it.
    raw_total = 0.0
    raw_moment = 0.0
    phase_counts = np.zeros(season)
    phase_moments = np.zeros(season)

    # Exponential smoothing, at each of the rates.
    smoothed = np.zeros(len(RATES))
    weights = np.zeros(len(RATES))
    phase_shares = np.zeros((len(RATES), season))
    decay = np.ones(len(RATES))
    errors = np.zeros(len(RATES))
    levels = np.zeros(len(RATES))
    expected = np.full(len(RATES), series[0])

    next_origin = 0
    for time, value in enumerate(series):
        phase = time % season
        if season > 1 and time >= first_average:
            _add_distance(series, time, sums)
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

        estimates[time, ADJUSTED] = value - pattern[phase]
        estimates[time, LEVEL] = level
        estimates[time, SLOW_LEVEL] = levels[_SLOW_RATE]
        estimates[time, MEAN] = total / steps
        estimates[time, SLOPE] = slope
        estimates[time, NEXT] = level + slope / 2 + coming
        if next_origin < len(origins) and origins[next_origin] == time:
            for place, offset in enumerate(offsets):
                seasonal[next_origin, place] = pattern[max(time + offset, 0) % season]
            next_origin += 1
