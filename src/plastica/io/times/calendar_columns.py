"""Columns that only restate the time or count the rows, and so are no measurements."""

import numpy as np

from plastica.io.cells import folded
from plastica.io.times.calendar import DAY, EARLIEST_YEAR, HOUR, LATEST_YEAR, MINUTE, weekday
from plastica.io.times.parts import RANGES

COUNTER_NAMES = {"no", "no.", "nr", "n", "#", "id", "index", "row", "unnamed: 0"}
_RANGE_BY_NAME = RANGES | {
    "year": (EARLIEST_YEAR, LATEST_YEAR),
    "weekday": (0, 7),
    "dayofweek": (0, 7),
    "doy": (1, 366),
}
# The lowest and highest numbers of quarters, weekdays, months and hours.
_CYCLES = ((1, 4), (0, 6), (1, 7), (1, 12), (0, 23), (1, 24))
_HEAD_ROWS = 2000
_SAMPLE_ROWS = 997  # a prime, so that the sample does not keep step with a cycle
_MICROSECONDS_IN_A_YEAR = 365.2425 * 86400e6
_QUARTER_OF_A_YEAR = 0.26  # and a little for rounding


def is_counter(name: str, values: np.ndarray) -> bool:
    """Whether a column only numbers the rows: by equal steps, or by rising under such a name."""
    if len(values) > 1000 and not is_counter(name, values[:1000]):
        return False  # spares a pass over the whole of a long column
    steps = np.diff(values)
    if len(steps) < 2 or not ((steps > 0).all() or (steps < 0).all()):
        return False
    if folded(name) in COUNTER_NAMES and (values % 1 == 0).all():
        return True
    return np.allclose(steps, steps[0], rtol=1e-6, atol=0)


def fields_of(times: np.ndarray) -> list[np.ndarray]:
    """The year, quarter, month, week and so on of dates, each up to a constant."""
    years = times.astype("datetime64[Y]")
    months = times.astype("datetime64[M]")
    days = times.astype("datetime64[D]")
    month_of_year = months.astype(int) % 12
    thursdays = days - weekday(days) + 3  # an ISO week belongs to the year of its Thursday
    since_midnight = times - days
    return [
        years.astype(int),
        month_of_year // 3,
        month_of_year,
        (thursdays - thursdays.astype("datetime64[Y]")) // (7 * DAY),
        (days - years) // DAY,
        (days - months) // DAY,
        since_midnight // HOUR,
        since_midnight // MINUTE % 60,
    ]


def is_calendar(name: str, values: np.ndarray, times: np.ndarray | None) -> bool:
    """Whether ``values`` follow from the calendar, going by their name, cycle or ``times``.

    ``values`` and ``times`` are in time order.
    """
    head = values[:_HEAD_ROWS]
    if np.isnan(head).any() or not np.ptp(values) > 0:
        return False
    are_whole = not (head % 1).any()
    if are_whole and (_fits_its_name(name, values) or _counts_round(head)):
        return True
    if times is None or times.dtype.kind != "M":
        return False
    sample = np.linspace(0, len(values) - 1, _SAMPLE_ROWS).astype(int)
    return _follows_from(values[sample], times[sample])


def _fits_its_name(name: str, values: np.ndarray) -> bool:
    """Whether the name is that of a unit of the calendar, and the values lie in its range."""
    limits = _RANGE_BY_NAME.get(folded(name).replace("_", ""))
    return limits is not None and bool(limits[0] <= values.min() and values.max() <= limits[1])


def _counts_round(values: np.ndarray) -> bool:
    """Whether the values go through one of the calendar's cycles, one step on each row."""
    if (values.min(), values.max()) not in _CYCLES:
        return False
    length = np.ptp(values) + 1
    return bool((np.diff(values) % length == 1).all())


def _follows_from(values: np.ndarray, times: np.ndarray) -> bool:
    """Whether the values are a field of the dates, their weekday, or the time on another scale."""
    if not np.ptp(values) > 0:
        return False
    for field in fields_of(times):
        # Tiny values vanish when they are taken from a constant field, and would seem to match it.
        if np.ptp(field) > 0 and np.ptp(values - field) == 0:
            return True
    could_be_weekdays = not (values % 1).any() and np.ptp(values) < 7
    if could_be_weekdays and np.ptp((values - weekday(times)) % 7) == 0:
        return True
    years = 1970 + times.astype(float) / _MICROSECONDS_IN_A_YEAR
    if np.abs(values - years).max() < _QUARTER_OF_A_YEAR:
        return True
    return np.allclose(_from_0_to_1(values), _from_0_to_1(years), rtol=0, atol=1e-6)


def _from_0_to_1(values: np.ndarray) -> np.ndarray:
    return (values - values.min()) / (np.ptp(values) or 1)
