"""Calendar arithmetic on whole columns."""

from typing import NamedTuple

import numpy as np

DAY = np.timedelta64(1, "D")
HOUR = np.timedelta64(1, "h")
MINUTE = np.timedelta64(1, "m")
SECONDS_IN = {"day": 86400, "hour": 3600, "minute": 60, "second": 1}
MONTHS_IN = {"month": 1, "quarter": 3, "half": 6}
# A number outside these years is not taken for one, unless its column's name says so.
EARLIEST_YEAR = 1600
LATEST_YEAR = 2200

_NOT_A_DAY = np.datetime64("NaT", "D")
_LATEST_SHORT_YEAR = 2049


class Times(NamedTuple):
    """The time of each row.

    Attributes:
        local: As the file has it: dates, times of day, or plain numbers.
        offsets: How far the local clock is ahead of UTC, if that is known.
    """

    local: np.ndarray
    offsets: np.ndarray | None = None

    @property
    def instants(self) -> np.ndarray:
        """Times that keep rising when the clocks go back."""
        if self.offsets is None:
            return self.local
        return self.local - self.offsets

    def at(self, rows: np.ndarray) -> "Times":
        """The times of some rows."""
        if self.offsets is None:
            return Times(self.local[rows])
        return Times(self.local[rows], self.offsets[rows])


def duration(seconds: np.ndarray) -> np.ndarray:
    """Seconds as ``timedelta64``, to the microsecond."""
    return np.round(1e6 * seconds).astype("timedelta64[us]")


def days(year: np.ndarray, month: np.ndarray | int = 1, day: np.ndarray | int = 1) -> np.ndarray:
    """The dates, with NaT for those that the calendar does not have."""
    valid = (year >= 1) & (year <= 9999) & (month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)
    months_since_1970 = np.where(valid, 12 * (year - 1970) + month - 1, 0).astype(int)
    months = months_since_1970.astype("datetime64[M]")
    dates = months.astype("datetime64[D]") + np.where(valid, day - 1, 0).astype(int)
    stays_in_month = dates.astype("datetime64[M]") == months  # 31 April does not
    return np.where(valid & stays_in_month, dates, _NOT_A_DAY)


def weekday(dates: np.ndarray) -> np.ndarray:
    """From 0 for Monday."""
    return (dates.astype("datetime64[D]").astype(int) + 3) % 7  # 1970 began on a Thursday


def week_starts(year: np.ndarray, week: np.ndarray) -> np.ndarray:
    """The first day of each week, or NaT if its year has no such week. Week 1 has 4 January in it.

    Weeks start on Monday, as in ISO 8601. If that leaves no room for a week 53 in the data, they
    start on Sunday, as in American health statistics.
    """
    from_monday = _week_starts(year, week, days_before_monday=0)
    from_sunday = _week_starts(year, week, days_before_monday=1)
    if np.isnat(from_sunday).sum() < np.isnat(from_monday).sum():
        return from_sunday
    return from_monday


def _week_starts(year: np.ndarray, week: np.ndarray, days_before_monday: int) -> np.ndarray:
    def start_of_first_week(years: np.ndarray) -> np.ndarray:
        fourth = days(years, 1, 4)
        return fourth - (weekday(fourth) + days_before_monday) % 7

    dates = start_of_first_week(year) + (7 * (week - 1)).astype(int)
    valid = (week >= 1) & (dates < start_of_first_week(year + 1))
    return np.where(valid, dates, _NOT_A_DAY)


def full_years(years: np.ndarray) -> np.ndarray:
    """Years of two digits in the centuries that keep them in order. The latest is 1950 to 2049.

    >>> full_years(np.array([60, 69, 76])), full_years(np.array([3, 1, 99]))
    (array([1960, 1969, 1976]), array([2003, 2001, 1999]))
    """
    steps = (np.diff(years) + 50) % 100 - 50  # the short way round, so that 99 to 00 is +1
    if (steps >= 0).all() or (steps <= 0).all():
        unwrapped = years[0] + np.r_[0, steps.cumsum()]
    else:  # in no order, so the longest run of unused years lies between the last and the first
        used = np.unique(years)
        first = used[np.diff(used, prepend=used[-1] - 100).argmax()]
        unwrapped = first + (years - first) % 100
    centuries = (_LATEST_SHORT_YEAR - unwrapped.max()) // 100
    return unwrapped + 100 * centuries


def rises_and_falls(values: np.ndarray) -> tuple[int, int]:
    """How many of the steps from one value to the next go up, and how many down."""
    rises = (values[1:] > values[:-1]).sum()
    falls = (values[1:] < values[:-1]).sum()
    return int(rises), int(falls)


def rounds(values: np.ndarray) -> int:
    """How often rising numbers go from their top back to their bottom, as the hours of a day do.

    It is 0 if more than a few of their falls are of another kind.

    >>> rounds(np.array([2, 3, 1, 2, 3, 1, 2])), rounds(np.array([1, 2, 3, 4, 1, 2, 1, 2, 3]))
    (2, 0)
    """
    falls = np.flatnonzero(values[1:] < values[:-1])
    is_full_round = (values[falls] == values.max()) & (values[falls + 1] == values.min())
    if is_full_round.sum() < 0.8 * len(falls):  # a few rounds may lack their first or last row
        return 0
    return len(falls)
