"""Columns of numbers that are times: dates such as 20240131, Unix times, years, or a count.

Each function takes a whole column, with NaN for gaps. ``is_named`` says that the column's name or
the user calls it a time. Without that, its steps must be regular too.
"""

import re

import numpy as np

from plastica.io.cells import folded, spread_over
from plastica.io.times import calendar
from plastica.io.times.calendar import EARLIEST_YEAR, LATEST_YEAR, SECONDS_IN, rises_and_falls
from plastica.io.times.words import is_name_of

TIME_NAMES = {"time", "date", "datetime", "timestamp", "epoch", "year", "ds", "ts", "unix"}
CYCLE_ENDS = {
    "quarter": (4,),
    "month": (12,),
    "week": (52, 53),
    "day": (6, 7, 30, 31, 365, 366),
    "hour": (23, 24),
    "minute": (59, 60),
    "second": (59, 60),
}
"""The highest value of each unit, where it counts within a larger one."""

_VAGUE_NAMES = {"t", "step", "period"}
_UNIT_AFTER_NAME = re.compile(
    r"[\s_]*([(\[].*[)\]]|[\s_/](in )?([mµun]?s|secs?|seconds|min|minutes|h|hours|days|utc|idx))$"
)
_FULL_DIGITS = len("YYYYMMDDhhmmss")
_MONTH_DIGITS = len("YYYYMM")
# In seconds since 1970.
_YEAR_1973 = 1e8
_YEAR_1989 = 6e8
_YEAR_2103 = 4.2e9
_SPREADSHEET_EPOCH = np.datetime64("1899-12-30", "us")
_SHARES_OF_A_YEAR = [1 / 4, 1 / 12, 1 / 52, 1 / 365]


def _usual_step(values: np.ndarray) -> tuple[float, float]:
    """The median of the steps that move, and the share of those that are about so large."""
    steps = np.diff(values[:100_000])
    steps = steps[np.abs(steps) > 0]
    if len(steps) == 0:
        return 0.0, 0.0
    usual = float(np.sort(steps)[len(steps) // 2])
    return usual, float(np.isclose(steps, usual, rtol=0.05, atol=0).mean())


def compact_dates(values: np.ndarray, is_named: bool) -> np.ndarray | None:
    """Dates from numbers such as 202412, 20241231 or 202412312359. None if any is no date."""
    sample = spread_over(values, 2000)
    sample = sample[~np.isnan(sample)]
    if len(sample) == 0 or (sample % 1).any() or sample.min() < 1e5:
        return None
    digits = len(str(int(sample[0])))
    if digits not in range(_MONTH_DIGITS, _FULL_DIGITS + 1, 2):
        return None

    full = values * 10.0 ** (_FULL_DIGITS - digits)
    year = full // 1e10
    month, day, hour, minute, second = (full // place % 100 for place in (1e8, 1e6, 1e4, 1e2, 1))
    if digits > _MONTH_DIGITS:
        days = calendar.days(year, month, day)
    elif is_named and len(np.unique(month)) > 13 and np.nanmax(month) <= 53:  # weeks, not months
        days = calendar.week_starts(year, np.nan_to_num(month))
    else:
        days = calendar.days(year, month)
    valid = ~np.isnat(days) & (year >= EARLIEST_YEAR) & (year <= LATEST_YEAR)
    valid &= (hour <= 24) & (minute < 60) & (second < 60)
    if not (valid | np.isnan(values)).all():
        return None

    local = days + calendar.duration(3600 * hour + 60 * minute + second)
    if is_named:
        return local
    _, even_share = _usual_step(local.astype(float))
    return local if len(values) > 7 and even_share > 0.5 else None


def unix_times(values: np.ndarray, is_named: bool) -> np.ndarray | None:
    """Dates from seconds since 1970, or from thousandths, millionths or billionths of them."""
    low, high = np.nanmin(values), np.nanmax(values)
    if low == high:
        return None
    for ticks_per_second in (1, 1e3, 1e6, 1e9):
        if _YEAR_1973 * ticks_per_second <= low and high < _YEAR_2103 * ticks_per_second:
            break
    else:
        return None
    seconds = values / ticks_per_second
    step, even_share = _usual_step(seconds)
    is_recent = low / ticks_per_second > _YEAR_1989
    is_regular = even_share > 0.9 and is_recent and (abs(step) % 60 == 0 or 60 % abs(step) == 0)
    if not (is_named or is_regular):
        return None
    return np.datetime64(0, "us") + calendar.duration(seconds)


def serial_dates(values: np.ndarray) -> np.ndarray | None:
    """Dates from the count of days that spreadsheets keep, between 1954 and 2036."""
    if not 20_000 <= np.nanmin(values) < np.nanmax(values) < 50_000:
        return None
    return _SPREADSHEET_EPOCH + calendar.duration(np.round(SECONDS_IN["day"] * values))


def counts_time(name: str, values: np.ndarray) -> bool:
    """Whether a column's name is one for time, and its numbers behave like one.

    The vaguer the name, the more is asked of the numbers.
    """
    name = _UNIT_AFTER_NAME.sub("", folded(name).lstrip("#"))
    known_names = {*TIME_NAMES, *_VAGUE_NAMES, *CYCLE_ENDS}
    first_word = re.split(r"[\s_]", name)[0]
    if first_word not in known_names:
        return False
    rises, falls = rises_and_falls(values)
    is_steady = max(rises, falls) > 0.98 * (len(values) - 1)
    rises_steadily = is_steady and rises > falls
    if name not in known_names:  # such as time_to_failure, which may rise with time but not fall
        return rises_steadily

    _, even_share = _usual_step(values)
    is_even = even_share > 0.7
    never_turns = min(rises, falls) == 0
    if name in CYCLE_ENDS:
        return is_even and (never_turns or np.nanmax(values) not in CYCLE_ENDS[name])
    if name in _VAGUE_NAMES:
        counts_from_start = np.nanmin(values) <= 1
        return rises_steadily or (is_even and (is_steady or counts_from_start))
    return is_steady or is_even or (never_turns and rises + falls > 1) or _is_shuffled_count(values)


def _is_shuffled_count(values: np.ndarray) -> bool:
    """Whether the values, once sorted, all differ and are evenly spaced."""
    if len(values) <= 10:
        return False
    ordered = np.sort(values)
    _, even_share = _usual_step(ordered)
    return even_share == 1 and bool(np.all(np.diff(ordered)))


def counts_years(name: str, values: np.ndarray, is_first: bool) -> bool:
    """Whether a column holds years. ``name`` is empty if it has none.

    Whole years need that name, in any language, or the first place in a file without names.
    Decimal years are known by their step.
    """
    if not EARLIEST_YEAR <= np.nanmin(values) < np.nanmax(values) <= LATEST_YEAR:
        return False
    step, even_share = _usual_step(values)
    if even_share < 0.5 or abs(step) > 10:
        return False
    if np.isclose(abs(step), _SHARES_OF_A_YEAR, rtol=0.04, atol=0).any():
        may_fall = not name or "year" in folded(name)
        return even_share > 0.9 and (step > 0 or may_fall)
    if name:
        return is_name_of("year", name)
    return is_first and abs(step) == 1 and even_share > 0.9
