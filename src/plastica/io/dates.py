"""Dates and times as people write them."""

import re
import warnings

import numpy as np

from plastica.io.cells import ReadOptions, Sheet, first_row

_CLOCK = r"\d{1,2}:\d{2}(:\d{2}([.,]\d+)?)?\s*([ap]\.?m\.?)?\s*(z|utc|gmt|[-+]\d{2}(:?\d{2})?)?"
_THEN_CLOCK = rf"(?P<clock>,?[ t]+{_CLOCK})?"
_MONTH = r"(?<![a-z])(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"

CLOCK = re.compile(_CLOCK, re.IGNORECASE)
_YEAR_FIRST = re.compile(
    rf"(?P<y>\d{{4}})([-/m]|\.(?=\d+\.))(?P<m>\d{{1,2}})([-/.](?P<d>\d{{1,2}})\.?)?{_THEN_CLOCK}",
    re.IGNORECASE,
)
_YEAR_LAST = re.compile(
    rf"(?P<a>\d{{1,2}})[-/.] ?(?P<b>\d{{1,2}})[-/.] ?(?P<y>\d{{4}}|\d{{2}}){_THEN_CLOCK}",
    re.IGNORECASE,
)
_MONTH_YEAR = re.compile(r"(?P<m>\d{1,2})[-/](?P<y>\d{4})")
_QUARTER = re.compile(r"(?P<y>\d{4})[- ]?q(?P<q>[1-4])", re.IGNORECASE)
_NUMERIC_SHAPES = (_YEAR_FIRST, _YEAR_LAST, _MONTH_YEAR, _QUARTER)
_NAMED_MONTH = re.compile(rf"(?=.*\d\d).{{0,20}}{_MONTH}.{{0,35}}", re.IGNORECASE)
_SHORT_MONTH_YEAR = re.compile(rf"({_MONTH})[- ](\d\d)", re.IGNORECASE)


def is_date(cell: str) -> bool:
    """Whether a cell is shaped like a date."""
    if any(shape.fullmatch(cell) for shape in _NUMERIC_SHAPES):
        return True
    return bool(_NAMED_MONTH.fullmatch(cell)) and not np.isnat(to_times([_spelt_out(cell, "")])[0])


def read_dates(sheet: Sheet, index: int, clock: int | None, options: ReadOptions) -> np.ndarray:
    """A column as ``datetime64``, joined with the column ``clock`` if there is one."""
    cells = sheet.columns[index]
    order = options.date_order or _evident_order(sheet, index)
    texts = [_spelt_out(cell, order) for cell in cells]
    if clock is not None:
        texts = [f"{day} {time}" for day, time in zip(texts, sheet.columns[clock], strict=True)]
    times = to_times(texts)
    times[[not cell for cell in cells]] = np.datetime64("NaT")
    if (row := first_row(np.isnat(times))) is not None:
        fix = "Correct it, check task.date_order, or add task.time=false to keep the file's order"
        raise sheet.problem(row, index, f"is not a valid date. {fix}")
    return times


def _evident_order(sheet: Sheet, index: int) -> str:
    found = [(row, _YEAR_LAST.fullmatch(cell)) for row, cell in enumerate(sheet.columns[index])]
    fields = [(row, int(match["a"]), int(match["b"])) for row, match in found if match]
    lead = sum((a > 12) - (b > 12) for _, a, b in fields)
    if not lead and (unclear := [row for row, a, b in fields if a != b]):
        fix = "Add task.date_order=dmy or task.date_order=mdy"
        raise sheet.problem(unclear[0], index, f"may have the day or the month first. {fix}")
    return "dmy" if lead > 0 else "mdy"


def _spelt_out(cell: str, order: str) -> str:
    """``cell`` in a form that has only one reading."""
    match = next(filter(None, (shape.fullmatch(cell) for shape in _NUMERIC_SHAPES)), None)
    if match is None:
        short = _SHORT_MONTH_YEAR.fullmatch(cell)
        named = f"1 {short[1]} {_full_year(short[3])}" if short else cell
        return named if _NAMED_MONTH.fullmatch(cell) else ""
    part = match.groupdict()
    month, day = part.get("m") or 3 * int(part.get("q", 1)) - 2, part.get("d") or 1
    if "a" in part:
        day, month = (part["a"], part["b"]) if order == "dmy" else (part["b"], part["a"])
    clock = (part.get("clock") or "").lstrip(", tT").replace(",", ".")
    return f"{_full_year(part['y'])}-{int(month):02d}-{int(day):02d} {clock}".strip()


def _full_year(digits: str) -> str:
    return digits if len(digits) == 4 else ("19" if int(digits) >= 69 else "20") + digits


def to_times(texts: list[str]) -> np.ndarray:
    """Unambiguous texts as ``datetime64`` in UTC, with NaT for any that is not a date."""
    import pandas as pd  # slow to import, and only files with dates need it

    def convert(chosen: list[str], form: str) -> np.ndarray:
        with warnings.catch_warnings(action="ignore"):
            times = pd.to_datetime(chosen, format=form, errors="coerce", utc=True)
        return np.array(times.tz_localize(None), "datetime64[us]")

    times = convert(texts, "ISO8601")
    # A numeric date that failed may only have an unusual clock. It must not be read another way.
    retry = [
        row
        for row in np.flatnonzero(np.isnat(times))
        if _NAMED_MONTH.fullmatch(texts[row]) or (len(texts[row]) > 10 and texts[row][5:7] <= "12")
    ]
    times[retry] = convert([texts[row] for row in retry], "mixed")
    return times
