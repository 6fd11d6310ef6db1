"""Finding the row that names the columns, among the titles and comments above the data."""

import re
from collections.abc import Sequence, Set
from itertools import islice

from plastica.core.settings import InputError
from plastica.io.cells import ReadOptions, folded
from plastica.io.numbers import is_number
from plastica.io.rows import COMMENT_SIGN, Row, Shape, is_comment, is_value
from plastica.io.times.calendar import EARLIEST_YEAR, LATEST_YEAR
from plastica.io.times.written import is_date

_LONGEST_PREAMBLE = 200  # rows, comments aside
_MOST_CAPTIONS = 5
_COUNTED_COLUMNS = 6  # how many of the last names must count up


def find_header(
    path: str,
    rows: list[Row],
    shape: Shape,
    delimiter: str,
    options: ReadOptions,
    wanted: Sequence[str],
) -> tuple[Row | None, int]:
    """The header, if there is one, and the index in ``rows`` at which the data start.

    In order of preference, the header is a row with one of the names ``wanted``, a comment with
    one, the fullest row above the data, or the last comment if it has a name for each column.
    """
    if options.header:
        for index, row in enumerate(rows):
            if row.line == options.header:
                return row, index + 1
        raise InputError(f"task.header={options.header}: that line of {path} is blank or absent")

    uncommented = (index for index, row in enumerate(rows) if not shape.is_comment(row))
    head = list(islice(uncommented, _LONGEST_PREAMBLE))
    first = _first_data_row(rows, head, shape)
    if options.header == 0:
        return None, first
    if head and first == head[0] and _counts_columns(rows[first].cells):
        return rows[first], first + 1

    names = {folded(name) for name in wanted if not is_value(name)}
    comments = _comments_with_names(rows[:first], shape, delimiter)
    candidates = [index for index in head if _has_any(rows[index].cells, names)]
    if not candidates:
        candidates = [index for index in comments if _has_any(comments[index], names)][-1:]
    if not candidates:
        candidates = [i for i in head if i < first and _is_full_enough(rows[i], shape)]
    if not candidates and comments and max(comments) == _last_worded_comment(rows[:first]):
        candidates = [max(comments)]
    if not candidates:
        return None, first

    if shape.width == 1:
        candidates.reverse()  # a title is as full as the header then, and stands above it
    header = max(candidates, key=lambda index: _filled_cells(rows[index]))
    return rows[header], _after_captions(rows, header, shape)


def column_names(header: Row, shape: Shape, delimiter: str) -> list[str]:
    """The names in a header, without the sign that starts it if it is a comment."""
    first, *others = header.cells
    if not is_comment(first):
        return list(header.cells)
    if not COMMENT_SIGN.fullmatch(first):
        names = [re.sub(r"^(#+|//|;+)\s+", "", first), *others]
    elif len(header.cells) == shape.width and delimiter.strip(" "):
        names = list(header.cells)  # the sign is the name of a column that numbers the rows
    else:
        names = others
    if len(names) >= shape.width:
        return names
    words = " ".join(names).split()  # a comment may use spaces, whatever the delimiter
    return [word for word in words if not COMMENT_SIGN.fullmatch(word)] or [""]


def _first_data_row(rows: list[Row], head: list[int], shape: Shape) -> int:
    """The first index among ``head`` whose row is data, or else the one after them."""
    for index in head:
        if shape.is_data(rows[index]) or shape.is_flawed_data(rows[index]):
            return index
    return max(head, default=-1) + 1


def _after_captions(rows: list[Row], header: int, shape: Shape) -> int:
    """The index of the first row below the header that is neither a comment nor units."""
    below = range(header + 1, len(rows))[:_LONGEST_PREAMBLE]
    uncommented = (index for index in below if not shape.is_comment(rows[index]))
    for index in islice(uncommented, _MOST_CAPTIONS + 1):
        if not shape.is_caption(rows[index]):
            return index
    return header + 1


def _counts_columns(cells: list[str]) -> bool:
    """Whether a row numbers or dates its columns, as pandas and files of a series a row do."""
    if len(cells) > 1 and cells == [str(place) for place in range(len(cells))]:
        return True
    if len(cells) <= _COUNTED_COLUMNS or (is_value(cells[0]) and cells[0] != "1"):
        return False
    last_cells = cells[-_COUNTED_COLUMNS:]
    if not all(cell.isdecimal() for cell in last_cells):
        return all(is_date(cell) and not is_number(cell) for cell in last_cells)
    numbers = [int(cell) for cell in last_cells]
    if numbers != list(range(numbers[0], numbers[0] + _COUNTED_COLUMNS)):
        return False
    return numbers[-1] <= len(cells) or EARLIEST_YEAR < numbers[-1] < LATEST_YEAR


def _has_any(cells: list[str], names: Set[str]) -> bool:
    return any(folded(cell) in names for cell in cells)


def _filled_cells(row: Row) -> int:
    return sum(cell != "" for cell in row.cells)


def _is_full_enough(row: Row, shape: Shape) -> bool:
    """Whether a row has too many cells for a title. An index may go without a name."""
    enough = max(shape.shortest - 1, min(shape.width, 2))
    lacks_first_name = len(row.cells) > 1 and row.cells[0] == "" and row.cells[-1] != ""
    return _filled_cells(row) >= enough or lacks_first_name


def _is_worded_comment(row: Row) -> bool:
    return is_comment(row.cells[0]) and bool(re.search(r"\w", "".join(row.cells)))


def _last_worded_comment(rows: list[Row]) -> int:
    return max(index for index, row in enumerate(rows) if _is_worded_comment(row))


def _comments_with_names(rows: list[Row], shape: Shape, delimiter: str) -> dict[int, list[str]]:
    """The names in each comment that has one for each column and is no sentence, by its index."""
    comments = {}
    for index, row in enumerate(rows):
        if not _is_worded_comment(row):
            continue
        names = column_names(row, shape, delimiter)
        is_prose = any(is_value(name) or ":" in name or name.count(" ") > 3 for name in names)
        if len(names) == shape.width and not is_prose and not names[-1].endswith("."):
            comments[index] = names
    return comments
