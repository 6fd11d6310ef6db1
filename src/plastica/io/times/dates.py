"""Whole columns of dates and times of day. A column settles what one cell leaves open."""

from collections.abc import Mapping

import numpy as np

from plastica.core.settings import InputError
from plastica.io.cells import ReadOptions, Sheet, first_row
from plastica.io.times import calendar
from plastica.io.times.calendar import Times, rises_and_falls
from plastica.io.times.words import vocabulary_for, words_in
from plastica.io.times.written import (
    Fields,
    WrittenDay,
    clock_seconds,
    fields,
    split_clock,
    written_day,
)

UNREAD = "If the first row is the oldest, add task.time=false. If not, write it as in 2024-01-31"
_ORDERS = ("dmy", "mdy", "ymd")
_NO_DATE = Fields(year=0, year_digits=4, month=0, day=0)
_MOST_MONTHS = 13  # as some calendars of accounts have
_MOST_PERIODS = 60  # distinct cells in a column of months, quarters or weeks

_Readings = dict[str, np.ndarray]  # the date of each row, under each order of day, month and year


def read_dates(sheet: Sheet, index: int, options: ReadOptions) -> Times:
    """A column of dates, each perhaps with a time of day and a zone."""
    column = sheet.columns[index]
    if column.dtype.kind == "M":
        return Times(require_valid(sheet, index, column))
    texts, seconds, offsets = zip(*map(split_clock, column.tolist()), strict=True)

    # Many rows share a day, so each distinct one is read once.
    place_of: dict[str, int] = {}
    places = np.array([place_of.setdefault(text, len(place_of)) for text in texts])
    vocabulary = vocabulary_for(set(words_in(" ".join(place_of))))
    days = _with_pairs_explained([written_day(text, vocabulary) for text in place_of])
    if _has_no_year(days):
        raise sheet.problem(0, index, f"has a day and a month, but no year. {UNREAD}")

    orders = [options.date_order] if options.date_order else _ORDERS
    dates = _best_reading(sheet, index, {order: _dates(days, places, order) for order in orders})
    local = require_valid(sheet, index, dates + calendar.duration(np.array(seconds)))
    if any(day and max(map(len, day.numbers), default=0) == 2 for day in days):
        span = f"from {dates.min()} to {dates.max()}"
        sheet.notes.append(f"Years of two digits are read so that dates run {span}.")
    if np.isnan(offsets).any():
        return Times(local)
    return Times(local, calendar.duration(np.array(offsets)))


def _with_pairs_explained(days: list[WrittenDay | None]) -> list[WrittenDay | None]:
    """Only a whole column tells that 2019-20 is a financial year, or that 2019-20 is a week."""
    pairs = []
    for day in days:
        if day is None or len(day.numbers) != 2 or day.month or day.period:
            return days
        pairs.append(day.numbers)
    are_successive = all((int(first) + 1 - int(second)) % 100 == 0 for first, second in pairs)
    if len(pairs) > 2 and are_successive:
        return [WrittenDay(pair[:1], month=1) for pair in pairs]
    smaller_numbers = {min(map(int, pair)) for pair in pairs}
    if len(smaller_numbers) > _MOST_MONTHS:
        return [WrittenDay(pair, period="week") for pair in pairs]
    return days


def _has_no_year(days: list[WrittenDay | None]) -> bool:
    """Jan-01, Jan-02 and Feb-01 are days: as years, they would run back and forth."""
    with_one_number = [day for day in days if day and len(day.numbers) == 1]
    if len(with_one_number) < max(3, len(days) / 2):
        return False
    numbers = np.array([int(day.numbers[0]) for day in with_one_number])
    months = np.array([day.month for day in with_one_number])
    month_changes = np.count_nonzero(np.diff(months))
    number_changes = np.count_nonzero(np.diff(numbers))
    return bool(numbers.max() <= 31 and 0 < month_changes < number_changes)


def _dates(days: list[WrittenDay | None], places: np.ndarray, order: str) -> np.ndarray:
    """The date of each row under ``order``, or NaT. ``places`` are the rows' places in ``days``."""
    table = []
    for written in days:
        found = fields(written, order) if written else None
        table.append(found or _NO_DATE)
    year, year_digits, month, day, week = np.array(table)[places].T

    is_short = year_digits == 2
    if is_short.any():
        year[is_short] = calendar.full_years(year[is_short])
    dates = calendar.days(year, month, day)
    by_week = week > 0
    if by_week.any():
        dates[by_week] = calendar.week_starts(year[by_week], week[by_week]) + day[by_week] - 1
    return dates


def _best_reading(sheet: Sheet, index: int, readings: _Readings) -> np.ndarray:
    """The one reading that gives valid dates, or keeps them in order, or spaces them evenly.

    If several remain, the user is asked.
    """
    invalid = {order: np.isnat(dates).sum() for order, dates in readings.items()}
    readings = _with_least(invalid, readings)
    first = next(iter(readings.values()))
    if np.isnat(first).any() or _first_disagreement(readings) is None:
        return first

    disorder = {order: min(rises_and_falls(dates)) for order, dates in readings.items()}
    if min(disorder.values()) <= 0.1 * len(first):  # or else the rows are in no order anyway
        readings = _with_least(disorder, readings)
    steps = {order: np.diff(np.unique(dates)).astype(int) for order, dates in readings.items()}
    readings = _with_least({order: _are_uneven(steps[order]) for order in readings}, readings)
    if len(readings) > 1 and "ymd" in readings and _are_years_apart(steps["ymd"]):
        del readings["ymd"]  # 01.05.24 and 02.05.24 are two days, as people mostly write them

    row = _first_disagreement(readings)
    if row is not None:
        choices = [
            f"for {dates[row]}, add task.date_order={order}" for order, dates in readings.items()
        ]
        raise sheet.problem(row, index, f"may be more than one date: {'; '.join(choices)}")
    order = next(iter(readings))
    sheet.notes.append(f"Dates are read as with task.date_order={order}, which fits them best.")
    return readings[order]


def _with_least(faults: Mapping[str, float], readings: _Readings) -> _Readings:
    least = min(faults.values())
    return {order: dates for order, dates in readings.items() if faults[order] == least}


def _first_disagreement(readings: _Readings) -> int | None:
    """The first row whose date is not the same in all readings."""
    dates = np.array(list(readings.values()))
    return first_row((dates != dates[0]).any(axis=0))


def _are_uneven(steps: np.ndarray) -> bool:
    return len(steps) > 0 and bool(steps.mean() > 2 * np.median(steps))


def _are_years_apart(steps: np.ndarray) -> bool:
    return len(steps) > 0 and bool(steps.min() > 360)


def require_valid(sheet: Sheet, index: int, times: np.ndarray) -> np.ndarray:
    """``times``, if none is NaT or NaN. ``index`` is the column to blame."""
    invalid = np.isnan(times)
    row = first_row(invalid)
    if row is None:
        return times
    if invalid.mean() > 0.5:
        raise unreadable(sheet, row, index)
    fix = "Correct it"
    _, falls = rises_and_falls(times[~invalid])
    if falls == 0:
        fix += ", or add task.time=false to keep the file's order"
    raise sheet.problem(row, index, f"is not a valid date or time. {fix}")


def unreadable(sheet: Sheet, row: int, index: int) -> InputError:
    """The error for a column whose times cannot be read."""
    return sheet.problem(row, index, f"looks like a time, but cannot be read as one. {UNREAD}")


def read_clocks(sheet: Sheet, index: int) -> np.ndarray:
    """A column of times of day, in seconds, with NaN for any other cell."""
    cells = sheet.columns[index].tolist()
    seconds = {cell: clock_seconds(cell) for cell in set(cells)}
    return np.array([seconds[cell] for cell in cells])


def read_period(sheet: Sheet, index: int) -> tuple[str, np.ndarray] | None:
    """The unit and the numbers of a column of cells such as March, M03, Q1 or W05."""
    cells = sheet.columns[index].tolist()
    distinct = set(cells)
    if len(distinct) > _MOST_PERIODS:
        return None
    vocabulary = vocabulary_for(set(words_in(" ".join(distinct))))
    number_of = {}
    units = set()
    for cell in distinct:
        day = written_day(cell, vocabulary)
        if day is None:
            continue
        if day.month and not day.numbers:
            number_of[cell] = day.month
        elif not day.month and len(day.numbers) == 1:
            number_of[cell] = int(day.numbers[0])
        else:
            continue
        units.add(day.period or "month")
    if len(units) != 1 or len(number_of) <= len(distinct) / 2:
        return None
    return units.pop(), np.array([number_of.get(cell, np.nan) for cell in cells], float)
