"""Finding the header and the data among a file's titles, blank rows and footers."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from plastica.core.settings import InputError
from plastica.io.cells import ReadOptions, Sheet, folded, listed
from plastica.io.dates import CLOCK, is_date
from plastica.io.numbers import MISSING, is_number

_TOTAL = re.compile(r"(grand )?(total|sum|summe|mean|average|count)s?\b", re.IGNORECASE)
_LONGEST_PREAMBLE = 200


class Row(NamedTuple):
    """Stripped cells, and the line of the file that they start on."""

    line: int
    cells: list[str]


def is_value(cell: str) -> bool:
    """Whether a cell is a number, a date or a time of day."""
    return is_number(cell) or is_date(cell) or bool(CLOCK.fullmatch(cell))


class _Shape:
    """What the data rows look like, judged from rows all through the file."""

    def __init__(self, rows: Sequence[Row], options: ReadOptions) -> None:
        self.gaps = MISSING | {str(marker).casefold() for marker in options.missing or ()}
        sample = [row.cells for row in rows[:: 1 + len(rows) // 100]]
        valued = [cells for cells in sample if any(map(is_value, cells))] or sample
        self.width = Counter(map(len, valued)).most_common(1)[0][0]
        columns = zip(*(cells for cells in valued if len(cells) == self.width), strict=True)
        present = [
            [cell for cell in cells if cell.casefold() not in self.gaps] for cells in columns
        ]
        self.typed = [
            i for i, cells in enumerate(present) if 2 * sum(map(is_value, cells)) > len(cells)
        ]
        self.dated = bool(present[0]) and all(map(is_date, present[0][1:-1]))

    def count(self, row: Row) -> tuple[int, int]:
        """How many of the columns that should hold a value do, and how many hold text."""
        cells = [row.cells[i] for i in self.typed if i < len(row.cells)]
        values = [is_value(cell) for cell in cells if cell.casefold() not in self.gaps]
        return sum(values), len(values) - sum(values)

    def is_data(self, row: Row) -> bool:
        values, texts = self.count(row)
        return values > 0 and texts == 0 and len(row.cells) >= self.width

    def is_caption(self, row: Row) -> bool:
        """Whether a row under the header holds units or a rule. ``-`` is a unit here, not a gap."""
        values, texts = self.count(row)
        words = [cell for cell in row.cells if cell and cell.casefold() not in self.gaps - {"-"}]
        return values == 0 and (texts > 0 or (self.width > 1 and len(words) > 0))

    def is_footer(self, row: Row) -> bool:
        values, texts = self.count(row)
        first = next(cell for cell in row.cells if cell)
        if 0 in self.typed and not is_value(row.cells[0]):
            return row.cells[0].casefold() not in self.gaps or self.dated
        return (values == 0 and (texts > 0 or not is_value(first))) or bool(_TOTAL.match(first))


def arrange(
    path: str, rows: list[Row], delimiter: str, options: ReadOptions, wanted: Sequence[str]
) -> Sheet:
    """The table inside ``rows``. ``wanted`` are column names that help to tell the header."""
    filled = [row for row in rows if any(row.cells)]
    if not filled:
        raise InputError(f"{path} is empty")
    shape = _Shape(filled, options)
    if not shape.typed:
        raise InputError(f"{path} has no rows of numbers. Check the file, and task.delimiter")
    header, first = _find_header(path, filled, shape, options, wanted)
    end = len(filled)
    while end > first + 1 and shape.is_footer(filled[end - 1]):
        end -= 1

    names = list(header.cells) if header else [str(index + 1) for index in range(shape.width)]
    names = names[1:] if names[0] == "#" and len(names) > shape.width else names
    names[0] = names[0].removeprefix("# ")  # NumPy writes its header as a comment
    if len(names) == shape.width - 1 and any(row.cells[-1] for row in filled[first:end]):
        names.insert(0, "")  # R writes no name above its row names
    body: list[Row] = []
    asides = filled[:first] + filled[end:]
    for row in filled[first:end]:
        comment = row.cells[0].startswith("#") and row.cells[0].casefold() not in shape.gaps
        aside = (comment and not shape.is_data(row)) or (header and row.cells == header.cells)
        (asides if aside else body).append(row)
    sheet = _as_columns(path, names, body, delimiter)
    sheet.has_header = header is not None

    if lines := sorted(row.line for row in asides if row is not header):
        sheet.notes.append(
            f"Left out lines {listed(lines, 8)}: titles, units, comments or footers."
        )
    if blank := sum(not any(row.cells) and row.line < body[-1].line for row in rows):
        sheet.notes.append(f"Left out {blank} blank lines.")
    return sheet


def _find_header(
    path: str, rows: list[Row], shape: _Shape, options: ReadOptions, wanted: Sequence[str]
) -> tuple[Row | None, int]:
    """The header, if there is one, and the index of the first data row."""
    if options.header:
        for index, row in enumerate(rows):
            if row.line == options.header:
                return row, index + 1
        raise InputError(f"task.header={options.header}: that line of {path} is blank or absent")

    head = rows[:_LONGEST_PREAMBLE]
    names = {folded(name) for name in wanted if not is_value(name)}
    named = [
        i for i, row in enumerate(head) if names & {folded(c.removeprefix("# ")) for c in row.cells}
    ]
    first = next((i for i, row in enumerate(head) if shape.is_data(row)), len(head))
    if options.header == 0:
        return None, first
    if first == 0 and shape.width > 1 and rows[0].cells == list(map(str, range(shape.width))):
        return rows[0], 1  # what pandas writes for columns without names

    def fullness(index: int) -> tuple[int, int]:
        return sum(map(bool, rows[index].cells)), index if shape.width == 1 else -index

    enough = max(shape.width - 1, min(shape.width, 2))
    candidates = named or [i for i in range(first) if fullness(i)[0] >= enough or _unnamed(rows[i])]
    if not candidates:
        return None, first
    header = max(candidates, key=fullness)
    first = header + 1
    while first < len(rows) and shape.is_caption(rows[first]):
        first += 1
    return rows[header], first


def _unnamed(row: Row) -> bool:
    return len(row.cells) > 1 and not row.cells[0] and bool(row.cells[-1])


def _as_columns(path: str, names: list[str], body: list[Row], delimiter: str) -> Sheet:
    if not body:
        raise InputError(f"{path} has no rows of data")
    width = len(names)
    cells = np.full((len(body), width), "", dtype=object)
    for target, row in zip(cells, body, strict=True):
        if any(row.cells[width:]) or (len(row.cells) < width and delimiter.startswith(" ")):
            raise InputError(
                f"{path}, line {row.line}: {len(row.cells)} cells, where the table has {width} "
                "columns. Correct the line, or check task.delimiter and task.header"
            )
        target[: len(row.cells)] = row.cells[:width]
    kept = [index for index, name in enumerate(names) if name or cells[:, index].any()]
    return Sheet(
        path,
        [" ".join(names[index].split()) or str(place + 1) for place, index in enumerate(kept)],
        [cells[:, index] for index in kept],
        np.array([row.line for row in body]),
        delimiter=delimiter,
    )
