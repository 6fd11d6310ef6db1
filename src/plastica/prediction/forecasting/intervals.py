"""How wide a prediction interval is.

Its usual half-width is a quantile of the model's errors in validation. Those errors understate the
doubt at two kinds of origin:

- In a gap, the model is fed the last real value as if it were new.
- After a jump far beyond any before it, the model sees a past unlike those it was fitted on.

Both are measured on the series' own past, up to the origin. They need nothing from training, and so
hold for a model that any release saved.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from plastica.prediction.forecasting.series import as_unit, filled

LEVELS = np.arange(1, 100)
"""The percentages for which the size of the errors is kept."""

_CHANGES_LOOKED_AT = 1000  # the latest so many tell how far a series moves in a gap
_FEWEST_CHANGES = 10  # that a quantile or a record is taken from
_LAGS_WITHOUT_A_SKIP = 8
_DELICATE = 10.0  # times the model's own error, which the last value's must exceed
_JUMP = 3.0  # times the largest change before it
_STEPS_AFTER_A_JUMP = 30


def error_sizes(errors: np.ndarray) -> np.ndarray:
    """The size that each of ``LEVELS`` percent of new errors should stay below.

    The share is raised a little for few errors, as in conformal prediction.

    Args:
        errors: Of shape (rows, outputs), with NaN where the target is not known.

    Returns:
        The sizes, of shape (levels, outputs).
    """
    shares = np.minimum(LEVELS / 100 * (1 + 1 / len(errors)), 1)
    return np.nanquantile(np.abs(errors), shares, axis=0)


def around(forecasts: np.ndarray, widths: np.ndarray) -> np.ndarray:
    """The forecasts, the lower ends and the upper ends of intervals with these half-widths."""
    with np.errstate(invalid="ignore"):  # a forecast that blew up has no interval
        return np.array([forecasts, forecasts - widths, forecasts + widths])


def half_widths(
    usual: np.ndarray,
    forecasts: np.ndarray,
    targets: np.ndarray,
    origins: np.ndarray,
    horizons: Sequence[int],
    level: int,
    lags: int = 0,
) -> np.ndarray:
    """The half-widths of the intervals of a model that is fed its own targets.

    In a gap they grow with the age of the last real value. After a jump they grow by enough to
    hold the last value.

    Args:
        usual: The half-widths from validation, of shape (origins, horizons, targets).
        forecasts: Of the same shape.
        targets: The series, of shape (time, targets), with NaN for gaps.
        origins: The rising steps that the forecasts are made from.
        horizons: How many steps ahead they are.
        level: The percentage that the intervals should cover.
        lags: How many past values the model's readouts see, and so for how long they see a jump.
    """
    whole = filled(targets)
    from_last_value = np.abs(forecasts - whole[origins, None])

    widths = np.array(usual)
    for column, series in enumerate(targets.T):
        for gap in _gaps(series, origins):
            at = gap.rows, slice(None), column
            widths[at] = _in_a_gap(gap, usual[at], from_last_value[at], np.array(horizons), level)

    unsettled = _after_a_jump(whole, max(lags, _STEPS_AFTER_A_JUMP))[origins]
    return widths + np.where(unsettled[:, None], from_last_value, 0)


def half_widths_from_inputs(
    usual: np.ndarray, spreads: np.ndarray, inputs: np.ndarray, origins: np.ndarray, level: int
) -> np.ndarray:
    """:func:`half_widths` for a model that is fed only other columns than its targets.

    The targets are taken to move as far in a gap as the ``inputs`` do on average, each measured in
    its own standard deviation. ``spreads`` has that of each target.
    """
    moved = np.zeros((len(origins), inputs.shape[1]))
    for column, series in enumerate(inputs.T):
        for gap in _gaps(series, origins):
            distances = _distances(gap.past, gap.ages[-1], level)
            if distances is None:  # nothing is known of this input
                moved[gap.rows, column] = 1
            else:
                deviation = as_unit(np.nanstd(gap.past[-_CHANGES_LOOKED_AT:]))
                moved[gap.rows, column] = distances[gap.ages] / deviation
    typical = np.sqrt(np.mean(moved**2, axis=1))
    return np.hypot(usual, typical[:, None, None] * spreads)


class _Gap(NamedTuple):
    """The origins within one gap of a column.

    Attributes:
        rows: Their places among all origins.
        ages: How many steps after the last real value each lies.
        past: The column up to that value. Empty if it has had none.
    """

    rows: np.ndarray
    ages: np.ndarray
    past: np.ndarray


def _gaps(series: np.ndarray, origins: np.ndarray) -> Iterator[_Gap]:
    """Each gap in ``series`` (time,) that holds any of the rising ``origins``."""
    in_gaps = np.flatnonzero(np.isnan(series[origins]))
    if not len(in_gaps):
        return
    known_steps = np.where(np.isnan(series), -1, np.arange(len(series)))
    last_known = np.maximum.accumulate(known_steps)[origins]
    new_gaps = np.flatnonzero(np.diff(last_known[in_gaps])) + 1
    for rows in np.split(in_gaps, new_gaps):
        last = last_known[rows[0]]
        yield _Gap(rows, origins[rows] - last, series[: last + 1])


def _in_a_gap(
    gap: _Gap, usual: np.ndarray, from_last_value: np.ndarray, horizons: np.ndarray, level: int
) -> np.ndarray:
    """The half-widths at the origins in ``gap``. The arrays have the shape (origins, horizons)."""
    ages = gap.ages[:, None]
    distances = _distances(gap.past, gap.ages[-1] + horizons.max(), level)
    if distances is None:  # with no past to measure, it is taken for a random walk
        return usual * np.sqrt(1 + ages / horizons)

    # The distance that the series has moved unseen joins the usual error, as an independent one.
    widths = np.hypot(usual, distances[ages])
    # A smooth series has next to no usual error, and goes on moving after the origin.
    widths = np.maximum(widths, distances[ages + 1])

    # A model that is far better than the last value reads fine detail, which a filled gap
    # falsifies. Its forecast may then be anywhere, and only the last value can be relied on.
    is_delicate = (distances[horizons] > _DELICATE * usual).any(axis=1, keepdims=True)
    around_last_value = from_last_value + distances[ages + horizons]
    return np.where(is_delicate, np.maximum(widths, around_last_value), widths)


def _distances(past: np.ndarray, longest: int, level: int) -> np.ndarray | None:
    """How far a series moves: the size that ``level`` percent of its changes stay below.

    The result is indexed by the number of steps, from 0 to ``longest``. It never falls as they
    grow, although a season brings a series back: one that was not seen for longer is not known
    better. Beyond what ``past`` is long enough to measure, it grows as for a random walk. None if
    ``past`` is too short to measure any.
    """
    lags = [0]
    sizes = [0.0]
    lag = 1
    while lags[-1] < longest and lag <= len(past) // 2:
        recent = past[-(_CHANGES_LOOKED_AT + lag) :]
        changes = np.abs(recent[lag:] - recent[:-lag])
        changes = np.sort(changes[~np.isnan(changes)])
        if len(changes) >= _FEWEST_CHANGES:
            lags.append(lag)
            sizes.append(max(changes[len(changes) * level // 100], sizes[-1]))
        lag += 1 + lag // _LAGS_WITHOUT_A_SKIP  # so that a long gap takes little time
    if len(lags) == 1:
        return None
    steps = np.arange(longest + 1)
    return np.interp(steps, lags, sizes) * np.sqrt(np.maximum(steps / lags[-1], 1))


def _after_a_jump(values: np.ndarray, memory: int) -> np.ndarray:
    """At each step and for each column, whether it jumped within the last ``memory`` steps."""
    changes = np.abs(np.diff(values, axis=0, prepend=values[:1]))
    records = np.maximum.accumulate(changes)
    jumps = np.zeros(values.shape, bool)
    jumps[1:] = changes[1:] > _JUMP * records[:-1]
    jumps[: _FEWEST_CHANGES + 1] = False

    steps = np.arange(len(values))[:, None]
    last_jump = np.maximum.accumulate(np.where(jumps, steps, -np.inf))
    return steps - last_jump < memory
