"""What a row of text is: data, a comment, a caption, a remark or a summary."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from plastica.io.cells import ReadOptions, spread_over
from plastica.io.numbers import MISSING, gap_markers, is_number, shared_unit
from plastica.io.times.written import is_clock, is_date

COMMENT_SIGN = re.compile(r"(#+|%+|//|;+)(?![\d.])")
_TOTAL = re.compile(r"(grand )?(total|sum|summe|mean|average|count)s?\b", re.IGNORECASE)
_SAMPLE_ROWS = 100
_SHORTEST_SERIES = 3  # cells, in a file that has a series in each row


class Row(NamedTuple):
    """Stripped cells, and the line of the file that they start on."""

    line: int
    cells: list[str]


def is_value(cell: str, unit: str = "") -> bool:
    """Whether a cell is a number, perhaps in ``unit``, or a date or a time of day."""
    return is_number(cell, unit) or is_clock(cell) or is_date(cell)


def is_comment(start: str) -> bool:
    """Whether a line, or its first cell, starts as a comment does. ``#N/A`` does not."""
    if not COMMENT_SIGN.match(start):
        return False
    first_cell = re.split(r"[,;\t|]", start)[0]
    return first_cell.casefold() not in MISSING


class Shape:
    """What the data rows look like, judged from rows all through the file. None may be blank.

    Attributes:
        width: The number of columns.
        shortest: The fewest cells in a row. Where each row is a series, rows differ in length.
        units: The unit of each column that holds values, by its index.
    """

    def __init__(self, rows: Sequence[Row], options: ReadOptions) -> None:
        self._gaps = gap_markers(options)
        rows = [row for row in rows if not is_comment(row.cells[0])] or rows
        sample = [row.cells for row in spread_over(rows, _SAMPLE_ROWS)]
        sample = [cells for cells in sample if any(map(is_value, cells))] or sample

        widths = Counter(map(len, sample))
        is_ragged = len(widths) > 3 and min(widths.keys() - {1, 2}) > 5
        if is_ragged:
            self.width = max(len(row.cells) for row in rows)
            self.shortest = _SHORTEST_SERIES
        else:
            self.width, _ = widths.most_common(1)[0]
            self.shortest = self.width

        regular = [cells for cells in sample if self.shortest <= len(cells) <= self.width]
        regular = regular[:: 1 + self.width // 200]  # fewer rows of a wide file, to save time
        columns = [self._without_gaps(cells) for cells in zip_longest(*regular, fillvalue="")]
        self.units = {}
        for index, cells in enumerate(columns):
            unit = shared_unit(cells)
            if sum(is_value(cell, unit) for cell in cells) > len(cells) / 2:
                self.units[index] = unit
        self._starts_with_date = 0 in self.units and all(map(is_date, columns[0][1:-1]))

    def _without_gaps(self, cells: Sequence[str]) -> list[str]:
        return [cell for cell in cells if cell.casefold() not in self._gaps]

    def _count(self, row: Row) -> tuple[int, int]:
        """How many of the columns that should hold a value do, and how many hold text."""
        values = 0
        texts = 0
        for index, unit in self.units.items():
            if index >= len(row.cells) or row.cells[index].casefold() in self._gaps:
                continue
            if is_value(row.cells[index], unit):
                values += 1
            else:
                texts += 1
        return values, texts

    def is_data(self, row: Row) -> bool:
        """Whether a row is long enough, and has values and no text where values belong."""
        values, texts = self._count(row)
        return values > 0 and texts == 0 and len(row.cells) >= self.shortest

    def is_flawed_data(self, row: Row) -> bool:
        """Whether a row has values but for a cell in its middle, so that it is no header."""
        values, texts = self._count(row)
        return texts == 1 and values > 3 and is_value(row.cells[0]) and is_value(row.cells[-1])

    def is_comment(self, row: Row) -> bool:
        """A row of data may start with a label such as #1 or #sale, but not with ``# ``."""
        first = row.cells[0]
        starts_with_hash = first.startswith("#") and first.casefold() not in self._gaps
        if not (starts_with_hash or is_comment(first)):
            return False
        return bool(re.match(r"#+(\s|$)", first)) or not self.is_data(row)

    def is_caption(self, row: Row) -> bool:
        """Whether a row under the header holds units or a rule. ``-`` is a unit here, not a gap."""
        values, texts = self._count(row)
        if values > 0:
            return False
        gaps = self._gaps - {"-"}
        has_words = any(cell and cell.casefold() not in gaps for cell in row.cells)
        return texts > 0 or (self.width > 1 and has_words)

    def is_prose(self, row: Row) -> bool:
        """Whether a row is a remark: words in the first cells, and no value."""
        written = [cell for cell in row.cells if cell]
        is_one_phrase = len(written) == 1 and " " in written[0]
        if len(row.cells) >= self.shortest and not is_one_phrase:
            return False
        values, _ = self._count(row)
        return values == 0 and not is_value(written[0])

    def is_summary(self, row: Row) -> bool:
        """Whether a row at the end could sum up the others, going by its words alone."""
        if 0 in self.units and not is_value(row.cells[0], self.units[0]):
            # A word stands where the first value belongs, or a date is left out.
            return row.cells[0].casefold() not in self._gaps or self._starts_with_date
        first_written = next(cell for cell in row.cells if cell)
        if _TOTAL.match(first_written):
            return True
        values, texts = self._count(row)
        return values == 0 and (texts > 0 or not is_value(first_written))
