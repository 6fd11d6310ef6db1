"""One cell as a date or a time of day, as people write them.

A cell is taken apart in three steps: :func:`split_clock` takes off the time of day,
:func:`written_day` finds the numbers and the words of the rest, and :func:`fields` says which
number is the year, the month and the day. Only a whole column can settle the last step.
"""

import functools
import re
from typing import NamedTuple

import numpy as np

from plastica.io.times.calendar import MONTHS_IN, SECONDS_IN
from plastica.io.times.words import Vocabulary, vocabulary_for, words_in

_AFTER_HOUR = r"""
    (?:[:h](?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?
      |(?=\s*[ap]\.?m\b))                                       # a bare hour needs am or pm
    \s*(?:(?P<half>[ap])\.?\s?m\b\.?)?
    \s*(?P<utc>z\b|utc|gmt)?
    \s*(?:(?P<sign>[-+])(?P<zone_hours>\d\d?):?(?P<zone_minutes>\d\d)?(?!\d))?
    (?:\s*(?-i:[A-Z]{1,3}T)(?=$|\s\d{4})|\s*[\[(][\w/ ]+[\])])?  # a zone's name, which is ignored
"""
_FLAGS = re.IGNORECASE | re.VERBOSE
_CLOCK = re.compile(rf"(?P<hour>\d{{1,3}}){_AFTER_HOUR}", _FLAGS)
_CLOCK_IN_DATE = re.compile(rf"(?:(?<=\d)t|[\s:_]|^)(?P<hour>\d\d?){_AFTER_HOUR}", _FLAGS)
# After a full date, a time of day needs no colons: T1430, or 14.30.00.
_BARE_CLOCK = re.compile(r"(?<=\d)[T ](\d\d?)(?:[.-]?(\d\d)(?:[.-]?(\d\d))?)?(Z|[-+][\d:]+)?$")
_FULL_DATE = re.compile(r"\d{1,4}([-/.]) ?\d\d?\1 ?\d{1,4}\.?|\d{8}(?=[T ])")
_DATE_OF_NUMBERS = re.compile(
    rf"{_FULL_DATE.pattern}|\d{{4}}[-/]\d\d?|\d\d?[-/]\d{{4}}|\d{{4}}[-/]\d{{4}}"
)
_YEAR = re.compile(r"(?<!\d)(1[6-9]|20)\d\d(?!\d)")
_LONGEST_DATE = 70


class WrittenDay(NamedTuple):
    """The numbers in a date, and what its words mean.

    Attributes:
        numbers: As they are written, so that 05 and 2005 differ.
        month: The number of the month that it names, or 0.
        period: ``quarter``, ``half`` or ``week``, if it has a word for one of those.
    """

    numbers: tuple[str, ...]
    month: int = 0
    period: str = ""


class Fields(NamedTuple):
    """A date in numbers. If it has a ``week``, then ``day`` counts within that."""

    year: int
    year_digits: int
    month: int
    day: int
    week: int = 0


def is_clock(cell: str) -> bool:
    """Whether a cell is a time of day."""
    return bool(_CLOCK.fullmatch(cell))


@functools.lru_cache(maxsize=4096)
def is_date(cell: str) -> bool:
    """Whether a cell is shaped like a date."""
    if len(cell) > _LONGEST_DATE or not re.search(r"\d\d", cell) or re.search(r"[;\t]", cell):
        return False
    text, _, _ = split_clock(cell)
    numbers = re.findall(r"\d+", text)
    words = words_in(text)
    is_like_a_name = len(numbers) == 1 and all(len(word) == 1 for word in words)  # such as V12
    if len(numbers) > 3 or is_like_a_name:
        return False
    day = written_day(text, vocabulary_for(words))
    return day is not None and any(fields(day, order) for order in ("dmy", "ymd"))


def resembles_time(cell: str) -> bool:
    """Whether a cell that is no date still has a year, a clock or a month's name in it."""
    if len(cell) > 50:
        return False
    if _YEAR.search(cell) or re.search(r"\d:\d\d", cell) or re.fullmatch(r"\d\d?[-/]\d\d?", cell):
        return True
    words = words_in(cell)
    if len(words) not in (1, 2):
        return False
    vocabulary = vocabulary_for(words)
    meanings = [vocabulary.get(word) for word in words]
    return None not in meanings and any(isinstance(meaning, int) for meaning in meanings)


def clock_seconds(cell: str) -> float:
    """A time of day in seconds. NaN if the cell is none."""
    clock = _CLOCK.fullmatch(cell)
    return _seconds(clock) if clock else np.nan


def _seconds(clock: re.Match[str]) -> float:
    hour = int(clock["hour"])
    minute = int(clock["minute"] or 0)
    second = float((clock["second"] or "0").replace(",", "."))
    if minute >= 60 or second >= 61:  # a minute may have a leap second
        return np.nan
    if clock["half"]:
        hour %= 12
        if clock["half"].lower() == "p":
            hour += 12
    return 3600 * hour + 60 * minute + second


def _offset(clock: re.Match[str]) -> float:
    """How many seconds a clock is ahead of UTC. NaN if it does not say."""
    if clock["sign"]:
        seconds = 3600 * int(clock["zone_hours"]) + 60 * int(clock["zone_minutes"] or 0)
        return -seconds if clock["sign"] == "-" else seconds
    return 0.0 if clock["utc"] else np.nan


def split_clock(cell: str) -> tuple[str, float, float]:
    """A cell's date, its time of day in seconds, and its offset from UTC in seconds or NaN.

    >>> split_clock("20240131T0100+02:00"), split_clock("31 Jan 2024")
    (('2024-01-31', 3600.0, 7200), ('31 Jan 2024', 0.0, nan))
    """
    date = _FULL_DATE.match(cell)
    bare = _BARE_CLOCK.match(cell, date.end()) if date else None
    if date and bare:
        hour, minute, second, zone = bare.groups()
        cell = f"{date[0]} {hour}:{minute or '00'}:{second or '00'}{zone or ''}"
    clock = _CLOCK_IN_DATE.search(cell)
    if not clock:
        return cell, 0.0, np.nan

    text = f"{cell[: clock.start()]} {cell[clock.end() :]}".strip(", ")
    if len(text) == 8 and text.isdecimal():
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    seconds = _seconds(clock)
    if seconds > SECONDS_IN["day"]:
        seconds = np.nan
    return text, seconds, _offset(clock)


def written_day(text: str, vocabulary: Vocabulary) -> WrittenDay | None:
    """The parts of a date. None if it has an unknown word, or only numbers in no date's form."""
    meanings = [vocabulary.get(word) for word in words_in(text)]
    if None in meanings or not (meanings or _DATE_OF_NUMBERS.fullmatch(text)):
        return None
    numbers = tuple(re.findall(r"\d+", text))
    months = [meaning for meaning in meanings if isinstance(meaning, int)]
    if months:
        return WrittenDay(numbers, month=months[-1])  # in "mar, 7 ene", the first is a Tuesday
    periods = [meaning for meaning in meanings if meaning and isinstance(meaning, str)]
    return WrittenDay(numbers, period=periods[0] if periods else "")


def fields(day: WrittenDay, order: str) -> Fields | None:
    """What the numbers are under an ``order`` such as ``dmy``. None if that does not fit.

    >>> fields(WrittenDay(("01", "02", "03")), "mdy")
    Fields(year=3, year_digits=2, month=1, day=2, week=0)
    """
    place = _place_of_year(day, order)
    if place is None or len(day.numbers[place]) not in (2, 4):
        return None
    year = int(day.numbers[place])
    digits = len(day.numbers[place])
    rest = [int(number) for number in day.numbers[:place] + day.numbers[place + 1 :]]

    if day.month:
        if len(rest) > 1:
            return None
        return Fields(year, digits, day.month, rest[0] if rest else 1)
    if day.period == "week":
        if len(rest) not in (1, 2):
            return None
        weekday = rest[1] if len(rest) == 2 else 1
        return Fields(year, digits, 1, weekday, week=rest[0])
    if len(rest) == 1:
        first_month = MONTHS_IN[day.period or "month"] * (rest[0] - 1) + 1
        return Fields(year, digits, first_month, 1)

    if day.period or len(rest) != 2:
        return None
    if place == 0 or (place == 2 and order == "mdy"):  # no one writes year, day, month
        return Fields(year, digits, month=rest[0], day=rest[1])
    if place == 2 and order == "dmy":
        return Fields(year, digits, month=rest[1], day=rest[0])
    return None


def _place_of_year(day: WrittenDay, order: str) -> int | None:
    """Which of the numbers is the year: the only long one, or else the one that ``order`` says."""
    count = len(day.numbers)
    long_places = [place for place, number in enumerate(day.numbers) if len(number) > 2]
    if count == 0 or len(long_places) > 1:
        return None
    if long_places:
        return long_places[0]
    if day.period in ("quarter", "half"):  # as in 4Q19 or 19Q4
        place = 1 if len(day.numbers[0]) == 1 else 0
        return place if place < count else None
    is_whole_date = count <= 2 if day.month else (count == 3 and not day.period)
    if not is_whole_date:
        return None
    return 0 if order == "ymd" else count - 1
