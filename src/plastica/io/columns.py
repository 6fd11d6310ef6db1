"""Whole columns as numbers. What one cell cannot tell, its column or its file may."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from functools import cached_property

import numpy as np

from plastica.core.settings import InputError
from plastica.io import numbers
from plastica.io.cells import ReadOptions, Sheet, first_row, list_option, shown, spread_over
from plastica.io.numbers import evident_style, is_number, parse, split_unit

_PLAIN_LINES = re.compile(r"[-+.eE0-9\n]*")
_BELOW_A_THOUSAND = re.compile(r"-?\d{1,3}")
_DOTTED_DATE = re.compile(r"\d\d?\.\d\d?\.\d\d")
_SAMPLE_SIZE = 500
_MOST_MARKERS = 5
_LONG_COLUMN = 2000  # cells, above which a few of them may settle the decimal mark
_ENOUGH_GROUPED = 5  # cells such as 1.017, to take the mark for one of thousands


class Numbers:
    """The columns of a sheet as floats, with NaN for gaps. Each is read when first asked for.

    ``numbers[index]`` refuses a cell that it cannot read. ``numbers.get(index)`` gives None then.
    """

    def __init__(self, sheet: Sheet, options: ReadOptions) -> None:
        self.sheet = sheet
        self.options = options
        self._samples: dict[int, list[str]] = {}
        self._numeric: dict[int, bool] = {}
        self._values: dict[int, np.ndarray] = {}

    def _without_gaps(self, index: int, cells: list[str]) -> list[str]:
        gaps = numbers.gap_markers(self.options, self.sheet.names[index])
        return [cell for cell in cells if cell.casefold() not in gaps]

    def sample(self, index: int) -> list[str]:
        """Cells from all through a column of text, gaps aside."""
        if index not in self._samples:
            column = self.sheet.columns[index]
            cells = self._without_gaps(index, spread_over(column, _SAMPLE_SIZE).tolist())
            if not cells:
                cells = self._without_gaps(index, column.tolist())
            self._samples[index] = cells[:_SAMPLE_SIZE]
        return self._samples[index]

    def is_text(self, index: int) -> bool:
        """Whether a column is text that holds no numbers."""
        return self.sheet.columns[index].dtype == object and not self.is_numeric(index)

    def is_flag(self, index: int) -> bool:
        """Whether a column holds yes and no, which are read as 1 and 0."""
        column = self.sheet.columns[index]
        if column.dtype != object or not numbers.flag_values(self.sample(index)):
            return False
        return bool(numbers.flag_values(self._without_gaps(index, column.tolist())))

    def is_numeric(self, index: int) -> bool:
        """Whether most of a column's cells, gaps aside, are numbers."""
        dtype = self.sheet.columns[index].dtype
        if dtype.kind != "O":
            return dtype.kind == "f"
        if index not in self._numeric:
            self._numeric[index] = self._holds_numbers(index)
        return self._numeric[index]

    def _holds_numbers(self, index: int) -> bool:
        sample = self.sample(index)
        if _plain_values(sample) is not None or self.is_flag(index):
            return True
        unit = numbers.shared_unit(sample)
        return sum(is_number(cell, unit) for cell in sample) >= len(sample) / 2

    def get(self, index: int) -> np.ndarray | None:
        """The column, or None if it is not one of numbers or has a cell that would be refused."""
        if not self.is_numeric(index):
            return None
        try:
            return self[index]
        except InputError:
            return None

    def readable_besides(self, taken: Collection[int]) -> Iterator[np.ndarray]:
        """The values of each column that :meth:`get` can give, but for the columns ``taken``."""
        for index in self.sheet.other_columns(taken):
            values = self.get(index)
            if values is not None:
                yield values

    def __getitem__(self, index: int) -> np.ndarray:
        if index not in self._values:
            self._values[index] = self._read(index)
        return self._values[index]

    def _read(self, index: int) -> np.ndarray:
        column = self.sheet.columns[index]
        if column.dtype.kind == "M":
            raise self.sheet.problem(0, index, "is a date, and not a number")
        values = self._from_text(index) if column.dtype == object else column
        markers = numbers.given_markers(self.options, self.sheet.names[index])
        marked_values = numbers.numbers_among(markers)
        if marked_values:
            values = np.where(np.isin(values, marked_values), np.nan, values)
        row = first_row(np.abs(values) > numbers.LARGEST_VALUE)
        if row is not None:
            fix = self._advise_gaps([str(column[row])])
            raise self.sheet.problem(row, index, f"is infinite or too large. {fix}")
        return values

    def _advise_gaps(self, cells: list[str]) -> str:
        option = list_option("missing", [*(self.options.missing or ()), *cells])
        return f"To treat it as a gap, add {option}"

    def _problem(self, index: int, cell: str, text: str) -> InputError:
        """An error that points at the first place where a column has ``cell``."""
        row = self.sheet.columns[index].tolist().index(cell)
        return self.sheet.problem(row, index, text)

    def _from_text(self, index: int) -> np.ndarray:
        """Each distinct cell is parsed once."""
        column = self.sheet.columns[index].tolist()
        distinct = self._without_gaps(index, list(dict.fromkeys(column)))
        flags = numbers.flag_values(distinct)
        if flags:
            return np.array([flags.get(cell.casefold(), np.nan) for cell in column])
        style = self.style(index, distinct)
        values = _plain_values(distinct) if style == "point" else None
        if values is None:
            self._require_numbers(index, distinct, style)
            values = [parse(cell, style) for cell in distinct]
        value_of = dict(zip(distinct, values, strict=True))
        return np.array([value_of.get(cell, np.nan) for cell in column], float)

    def _require_numbers(self, index: int, cells: list[str], style: str) -> None:
        """Refuse a word, a number with the other decimal mark, and a number in another unit."""
        units = {cell: numbers.unit_of(cell) for cell in cells}
        words = [cell for cell, unit in units.items() if unit is None]
        if words:
            # Gaps are advised for a few words among numbers. Many would take the data with them.
            fix = "Correct it, or choose another column"
            if len(words) <= _MOST_MARKERS and self.is_numeric(index):
                fix = self._advise_gaps(words)
            raise self._problem(index, words[0], f"is not a number. {fix}")

        usual, allowed = _usual_and_allowed([unit or "" for unit in units.values()])
        for cell, unit in units.items():
            value = parse(cell, style)
            if value is None:
                fix = "Correct it, or set task.decimal to point or comma"
                raise self._problem(index, cell, f"does not have a decimal {style}. {fix}")
            is_bare_zero = unit == "" and value == 0
            if unit not in allowed and not is_bare_zero:
                example = next(other for other in cells if units[other] == usual)
                problem = f"has another unit than {shown(example)}. Write the column in one unit"
                raise self._problem(index, cell, problem)

    def style(self, index: int, cells: list[str]) -> str:
        """The decimal mark of a column's ``cells``: ``point`` or ``comma``."""
        if self.options.decimal:
            return self.options.decimal
        marked = [cell for cell in cells if _has_mark(cell)]
        if not marked:
            return "point"
        style = None
        if len(marked) > _LONG_COLUMN:
            style = evident_style(marked[:20])
        return style or evident_style(marked) or self._unclear_style(index, cells)

    def _unclear_style(self, index: int, cells: list[str]) -> str:
        """The decimal mark where every cell with a mark is like 1,234. It may have to be asked."""
        cell_of = {split_unit(cell)[0]: cell for cell in cells if numbers.unit_of(cell) is not None}
        unclear = [number for number in cell_of if _has_mark(number)]
        if not unclear:
            return "point"
        if "." in unclear[0]:
            if_decimal, if_thousands = "point", "comma"
        else:
            if_decimal, if_thousands = "comma", "point"

        if not _suggest_thousands(cell_of):
            if self._file_style:
                return self._file_style
            if if_decimal == "point" and not self._looks_continental:
                return "point"
        elif len(unclear) >= _ENOUGH_GROUPED:
            if self._file_style != if_decimal:
                return if_thousands
        elif self._file_style:
            return self._file_style
        elif if_decimal == "comma":
            return if_thousands

        problem = (
            "may have a decimal or a thousands mark. If it is a decimal mark, "
            f"add task.decimal={if_decimal}. If not, add task.decimal={if_thousands}"
        )
        raise self._problem(index, cell_of[unclear[0]], problem)

    @cached_property
    def _text_columns(self) -> list[int]:
        return [i for i, column in enumerate(self.sheet.columns) if column.dtype == object]

    @cached_property
    def _file_style(self) -> str | None:
        """The decimal mark that the file's columns show when they are taken together."""
        if self.sheet.decimal:
            return self.sheet.decimal
        cells = []
        for index in filter(self.is_numeric, self._text_columns):
            cells += self.sample(index)
        return evident_style(cells)

    @cached_property
    def _looks_continental(self) -> bool:
        """Whether the file has the habits of places where a dot groups thousands."""
        if self.sheet.delimiter == ";":
            return True
        samples = map(self.sample, self._text_columns)
        return any(_DOTTED_DATE.match(sample[0]) for sample in samples if sample)


def _has_mark(cell: str) -> bool:
    return "," in cell or "." in cell


def _plain_values(cells: list[str]) -> list[float | None] | None:
    """The values, if all cells are numbers as a program writes them."""
    if not _PLAIN_LINES.fullmatch("\n".join(cells)):
        return None
    try:
        return list(map(float, cells))
    except ValueError:
        return None


def _usual_and_allowed(units: list[str]) -> tuple[str, set[str]]:
    """A column's commonest unit, and all that its cells may have. Money may go without its sign."""
    counts = Counter(units)
    if not counts:
        return "", {""}
    usual, _ = counts.most_common(1)[0]
    currency = next(filter(numbers.is_currency, counts), "")
    if usual in ("", currency):
        return usual, {"", currency}
    return usual, {usual}


def _suggest_thousands(written: Collection[str]) -> bool:
    """Whether small whole numbers stand among these, as 930 does beside 1.017.

    Whoever drops the zeros of 930.000 would also write 1.02 for 1.020, so the mark then groups
    thousands. A zero or a run of nines does not count, as it may be a mark for a gap.
    """
    small = [
        number
        for number in written
        if _BELOW_A_THOUSAND.fullmatch(number) and int(number) != 0 and number.strip("-9")
    ]
    return len(small) > 2 or any(len(number.lstrip("-")) == 3 for number in small)
