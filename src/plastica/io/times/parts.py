"""Times that are spread over several columns, such as year and month, or date and hour."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from plastica.io.cells import folded, spread_over
from plastica.io.columns import Numbers
from plastica.io.times import calendar, dates, written
from plastica.io.times.calendar import (
    EARLIEST_YEAR,
    LATEST_YEAR,
    MONTHS_IN,
    SECONDS_IN,
    Times,
    rises_and_falls,
)
from plastica.io.times.words import is_name_of

RANGES = {
    "half": (1, 2),
    "quarter": (1, 4),
    "month": (1, 12),
    "week": (0, 53),
    "yearday": (1, 366),
    "day": (1, 31),
    "hour": (0, 2400),  # which may be written as 1430
    "minute": (0, 60),
    "second": (0, 61),
}
# Names that other things have too. They count only if the values behave like that part of a time.
_SHORT_NAMES = {
    "quarter": {"q", "qtr", "period"},
    "month": {"m", "mm", "mo", "mon", "mn", "mth", "mnth", "period"},
    "week": {"w", "wk", "kw", "ww", "period"},
    "yearday": {"doy", "dayofyear", "day of year", "day_of_year", "yday", "jday", "julian day"},
    "day": {"d", "dd", "dy"},
    "hour": {"h", "hh", "hr", "he", "hours", "time", "hhmm", "hrmn"},
    "minute": {"min", "mi", "mm", "mn"},
    "second": {"s", "ss", "sec"},
}
_NAMES_OF_SHORT_YEARS = ("year", "yy", "yr")
_DIVISIONS_OF_A_YEAR = ("month", "yearday", "week", "quarter", "half")
_SAMPLE_ROWS = 2000
_NEARLY_ALL = 0.95


class Found(NamedTuple):
    """The columns that give the time, from the largest unit to the smallest, and that time."""

    columns: list[int]
    times: Times


class _Part(NamedTuple):
    """A column that gives one part of the time, and its numbers."""

    column: int
    values: np.ndarray


class Parts:
    """Looks among the columns ``free`` for the parts of a time.

    A column is a part if its name says so in any language. Without a telling name, it must count
    on wherever the larger parts stand still. Columns that the user has ``chosen`` need neither.
    """

    def __init__(self, numbers: Numbers, free: Sequence[int], chosen: bool) -> None:
        self.numbers = numbers
        self.sheet = numbers.sheet
        self.free = free
        self.chosen = chosen

    def from_year(self) -> Found | None:
        """A year and what divides it. Of several readings, the one that fits best is taken."""
        for index in self.free:
            year = self._year(index)
            if year is None:
                continue
            readings = [self._by_month_and_day(year)]
            readings += [self._by_division(year, unit) for unit in _DIVISIONS_OF_A_YEAR]
            possible = [reading for reading in readings if reading]
            if not possible:
                continue
            best = max(possible, key=lambda reading: _fit(reading.times.local))
            to_blame = index if np.isnan(year.values).any() else best.columns[-1]
            dates.require_valid(self.sheet, to_blame, best.times.local)
            has_day = len(best.columns) == 3
            return self.with_clock(best, always=has_day)
        return None

    def with_clock(self, found: Found, always: bool = False) -> Found:
        """Add the time of day to dates that repeat. Among other dates, an hour is a measurement."""
        local = found.times.local
        columns = list(found.columns)
        if not (always or self.chosen or _often_repeat(local)):
            return found

        for index in self.free:
            if index in columns or not self.is_clock(index):
                continue
            seconds = dates.read_clocks(self.sheet, index)
            dates.require_valid(self.sheet, index, seconds)
            are_midnights = (local == local.astype("datetime64[D]")).all()
            if are_midnights:
                return Found([*columns, index], Times(local + calendar.duration(seconds)))

        for unit in ("hour", "minute", "second"):
            part = self._part(unit, local.astype(float), columns)
            if part is None:
                break
            values = dates.require_valid(self.sheet, part.column, part.values)
            if unit == "hour":
                values = _hours(values)
            local = local + calendar.duration(SECONDS_IN[unit] * values)
            columns.append(part.column)
        return Found(columns, Times(local, found.times.offsets))

    def is_clock(self, index: int) -> bool:
        """Whether a column holds times of day."""
        if not self.numbers.is_text(index):
            return False
        sample = self.numbers.sample(index)[::25]
        return sum(map(written.is_clock, sample)) > len(sample) / 2

    def _year(self, index: int) -> _Part | None:
        """A column as full years, if it could be those."""
        values = self.numbers.get(index)
        if values is None or (spread_over(values, _SAMPLE_ROWS) % 1 == 0).mean() < _NEARLY_ALL:
            return None
        low, high = np.nanmin(values), np.nanmax(values)
        if not 0 <= low <= high < 10_000:
            return None
        name = folded(self.sheet.names[index])
        if high < 100:
            if self.chosen or name.lstrip("#") in _NAMES_OF_SHORT_YEARS:
                return _Part(index, calendar.full_years(values))
            return None
        changes = rises_and_falls(values)
        runs_one_way = min(changes) <= 0.25 * max(changes)
        is_plausible = runs_one_way and low >= EARLIEST_YEAR and high <= LATEST_YEAR
        if self.chosen or name == "year" or is_plausible:
            return _Part(index, values)
        return None

    def _by_month_and_day(self, year: _Part) -> Found | None:
        month = self._part("month", year.values, [year.column], may_rest=True)
        if month is None:
            return None
        day = self._part("day", 12 * year.values + month.values, [year.column, month.column])
        if day is None:
            return None
        days = calendar.days(year.values, month.values, day.values)
        return Found([year.column, month.column, day.column], Times(days.astype("datetime64[us]")))

    def _by_division(self, year: _Part, unit: str) -> Found | None:
        part = self._part(unit, year.values, [year.column])
        if part is None:
            return None
        if unit == "week":
            days = calendar.week_starts(year.values, np.nan_to_num(part.values))
        elif unit == "yearday":
            since_new_year = calendar.duration(SECONDS_IN["day"] * (part.values - 1))
            days = calendar.days(year.values) + since_new_year
        else:
            days = calendar.days(year.values, MONTHS_IN[unit] * (part.values - 1) + 1)
        return Found([year.column, part.column], Times(days.astype("datetime64[us]")))

    def _part(
        self, unit: str, larger: np.ndarray, taken: list[int], may_rest: bool = False
    ) -> _Part | None:
        """The column that counts ``unit``, if there is one.

        Args:
            unit: A key of ``RANGES``.
            larger: For each row, a number that stands for the larger parts of its time.
            taken: The columns of those parts.
            may_rest: Whether it may stay the same throughout, as the month of a few days does.
        """
        fewest_steps = 0 if may_rest else 2
        candidates = []
        for index in self.free:
            values = None if index in taken else self._values(unit, index)
            if values is None:
                continue
            part = _Part(index, values)
            cells_name_unit = self.numbers.is_text(index)
            if cells_name_unit or folded(self.sheet.names[index]) == unit:
                return part
            counts_on = _counts_on(larger, values, fewest_steps)
            if (counts_on or _ever_repeat(larger)) and self._is_named(unit, index):
                return part
            if self.chosen or (counts_on and self._may_be(unit, index)):
                candidates.append(part)
        if not candidates:
            return None
        if self.chosen:
            return candidates[0]
        # The next smaller part changes less often than those below it.
        return min(candidates, key=lambda part: np.count_nonzero(np.diff(part.values)))

    def _values(self, unit: str, index: int) -> np.ndarray | None:
        """A column's numbers, if its words are those of ``unit`` or nearly all numbers fit it."""
        if self.numbers.is_text(index):
            period = dates.read_period(self.sheet, index)
            return period[1] if period and period[0] == unit else None
        values = self.numbers.get(index)
        if values is None:
            return None
        low, high = RANGES[unit]
        sample = spread_over(values, _SAMPLE_ROWS)
        fits = (sample >= low) & (sample <= high)
        if unit not in ("hour", "second"):
            fits &= sample % 1 == 0
        if fits.mean() <= _NEARLY_ALL:
            return None
        if unit == "yearday" and np.nanmax(values) <= RANGES["week"][1]:
            return None
        return values

    def _is_named(self, unit: str, index: int) -> bool:
        """Whether a column has the name of ``unit``, in any language."""
        name = self.sheet.names[index]
        word = "day" if unit == "yearday" else unit
        return self.sheet.is_named(index) and (folded(name) == word or is_name_of(word, name))

    def _may_be(self, unit: str, index: int) -> bool:
        """Whether a column has a short name for ``unit``, or no name to speak against it."""
        name = folded(self.sheet.names[index]).lstrip("#")
        return name in _SHORT_NAMES.get(unit, ()) or not self.sheet.is_named(index)


def _hours(values: np.ndarray) -> np.ndarray:
    """Hours of the day, from whichever way a column counts them."""
    highest = values.max()
    if highest > 100:  # 1430 is half past two
        return values // 100 + values % 100 / 60
    if highest > 25:  # periods of the day, such as its 48 half hours
        return (values - values.min()) * 24 / (highest - values.min() + 1)
    if highest < 1:  # a share of the day
        return 24 * values
    return values


def _often_repeat(times: np.ndarray) -> bool:
    sample = times[:100_000]
    return len(np.unique(sample)) < 0.75 * len(sample)


def _ever_repeat(values: np.ndarray) -> bool:
    return len(np.unique(values)) < len(values)


def _counts_on(larger: np.ndarray, values: np.ndarray, fewest: int) -> bool:
    """Whether ``values`` move one way, at least ``fewest`` times, where ``larger`` stands still."""
    steps = np.diff(values)[np.diff(larger) == 0]
    against, along = sorted([(steps > 0).sum(), (steps < 0).sum()])
    return bool(along >= fewest and against <= 0.02 * along)


def _fit(days: np.ndarray) -> tuple[int, float]:
    """Better where more rows get a date of their own, and then where those are evenly spaced."""
    steps = np.diff(np.unique(days[~np.isnat(days)])).astype(float)
    if len(steps) == 0:
        return 0, 0
    evenness = round(float(np.median(steps) / steps.mean()), 1)
    return len(steps), evenness
