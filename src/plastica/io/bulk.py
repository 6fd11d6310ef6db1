"""The fast path for long text files: Arrow reads what lies between their first and last rows.

The ends are read as any short file is, and settle the header and the footer. If the middle is not
plain rows, the whole file is read that way. A column that is not plainly numbers or ISO dates stays
text, so that the result never depends on the path taken.
"""

import functools
import re
from collections.abc import Sequence, Set
from dataclasses import replace
from typing import Any

import numpy as np

from plastica.core.settings import InputError
from plastica.io import layout, text
from plastica.io.cells import ReadOptions, Sheet
from plastica.io.columns import Numbers
from plastica.io.numbers import evident_style, gap_markers

END_LINES = 300
FEWEST_LINES = 5000

# The kinds of column. All but the last are names of Arrow's types.
_TEXT = "string"
_DATES = "timestamp[us]"
_WHOLE = "int64"
_FLOATS = "float64"
_DOTTED = "dotted"  # cells such as 1.017, whose dot the rest of the column has to explain

_PLAIN_NUMBER = re.compile(r"[-+.eE\d]+")
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d{1,6})?)?)?")
# What a float would lose, if the column turns out to hold names: leading zeros, or digits.
_NAME_OF_DIGITS = re.compile(r"0\d+|\d{16,}")
_COMMENT_STARTS = ("#", "%", "/", ";")
_UNIT_SEPARATOR = "\x1f"  # Arrow takes no NUL for a delimiter, and text is as unlikely to have this

_ArrowColumn = Any


def read(
    path: str, content: str, delimiter: str, options: ReadOptions, wanted: Sequence[str]
) -> Sheet | None:
    """The file's cells, or None if it is short or irregular."""
    line_count = content.count("\n")
    if line_count < max(FEWEST_LINES, 3 * END_LINES):
        return None
    if len(delimiter) > 1 or not delimiter.isascii():
        return None
    head, tail = _head_and_tail(content)
    cuts_a_quote = head.count('"') % 2 or tail.count('"') % 2
    has_lone_returns = head.count("\r") > END_LINES  # they end lines too, and upset the count
    if cuts_a_quote or has_lone_returns:
        return None

    tail_line = line_count - tail.count("\n") + 1
    try:
        rows = text.split(path, head, delimiter) + text.split(path, tail, delimiter, tail_line)
        ends = layout.arrange(path, rows, delimiter, options, wanted)
    except InputError:
        return None
    head_rows = int(np.searchsorted(ends.lines, END_LINES, side="right"))
    if not 0 < head_rows < len(ends.lines) or ends.lines[head_rows] != tail_line:
        return None  # the preamble or the footer reaches into the middle

    numbers = Numbers(ends, options)
    kinds = [_kind(numbers, index) for index in range(len(ends.names))]
    body = memoryview(content.encode())[len(head.encode()) : -len(tail.encode())]
    middle = _middle(body, delimiter, kinds, gap_markers(options))
    middle_lines = range(END_LINES + 1, tail_line)
    if middle is None or len(middle[0]) != len(middle_lines) or _has_blank_row(middle):
        return None

    columns = []
    for index, kind in enumerate(kinds):
        # Popping frees each of Arrow's columns as soon as it is copied.
        column = _whole_column(numbers, index, kind, middle.pop(0), head_rows)
        if column is None:
            return None
        columns.append(column)
    lines = np.r_[ends.lines[:head_rows], middle_lines.start : tail_line, ends.lines[head_rows:]]
    return replace(ends, columns=columns, lines=lines, decimal=_decimal_mark(numbers, columns))


def _head_and_tail(content: str) -> tuple[str, str]:
    """The first and the last ``END_LINES`` lines."""
    head_end = 0
    tail_start = len(content)
    for _ in range(END_LINES):
        head_end = content.index("\n", head_end) + 1
        tail_start = content.rindex("\n", 0, tail_start - 1) + 1
    return content[:head_end], content[tail_start:]


def _kind(ends: Numbers, index: int) -> str:
    """The kind of a column, going by its ends."""
    if all(map(_ISO_DATE.fullmatch, ends.sheet.columns[index])):
        return _DATES
    sample = ends.sample(index)
    if not all(map(_PLAIN_NUMBER.fullmatch, sample)) or any(map(_NAME_OF_DIGITS.fullmatch, sample)):
        return _TEXT
    if ends.get(index) is None or ends.style(index, sample) != "point":
        return _TEXT
    if all(cell.lstrip("-").isdecimal() for cell in sample):
        return _WHOLE
    if evident_style(sample[::10]) or evident_style(sample):  # a tenth mostly settles it
        return _FLOATS
    return _DOTTED


def _middle(
    body: memoryview, delimiter: str, kinds: list[str], gaps: Set[str]
) -> list[_ArrowColumn] | None:
    """The columns of the middle, or None if its rows are irregular."""
    from pyarrow import compute

    types = [_TEXT if kind == _DOTTED else kind for kind in kinds]
    types.append(_TEXT)  # for the empty column after a delimiter that ends each line
    columns = _parse(body, delimiter, types, gaps)
    if columns is None or len(columns) not in (len(kinds), len(kinds) + 1):
        return None
    if len(columns) > len(kinds):
        spare = columns.pop()
        if compute.max(compute.binary_length(spare)).as_py():
            return None
    if any(column.type == _DATES and column.null_count for column in columns):
        return None
    return columns


def _parse(
    body: memoryview, delimiter: str, types: list[str], gaps: Set[str]
) -> list[_ArrowColumn] | None:
    """Arrow's reading of ``body``. A column that is not of its type throughout is read as text."""
    import pyarrow as pa
    from pyarrow import csv

    reading = csv.ReadOptions(autogenerate_column_names=True, use_threads=False)
    parsing = csv.ParseOptions(delimiter=delimiter.replace(text.NO_DELIMITER, _UNIT_SEPARATOR))
    nulls = [spelling for gap in gaps for spelling in (gap, gap.upper(), gap.title())]
    column_types = {f"f{index}": name for index, name in enumerate(types)}
    while True:
        conversion = csv.ConvertOptions(column_types=column_types, null_values=nulls)
        try:
            return csv.read_csv(pa.py_buffer(body), reading, parsing, conversion).columns
        except pa.ArrowInvalid as error:
            blamed = re.match(r"In CSV column #(\d+)", str(error))
            if not blamed or column_types.get(f"f{blamed[1]}", _TEXT) == _TEXT:
                return None
            column_types[f"f{blamed[1]}"] = _TEXT


def _has_blank_row(columns: list[_ArrowColumn]) -> bool:
    from pyarrow import compute

    if any(column.type != _TEXT and column.null_count == 0 for column in columns):
        return False
    filled = []
    for column in columns:
        if column.type == _TEXT:
            filled.append(compute.match_substring_regex(column, r"\S"))
        else:
            filled.append(column.is_valid())
    return not compute.all(functools.reduce(compute.or_, filled)).as_py()


def _whole_column(
    ends: Numbers, index: int, kind: str, middle: _ArrowColumn, head_rows: int
) -> np.ndarray | None:
    """A column's ``middle`` between its ends. None if the file must be read the slow way."""
    if kind == _DOTTED:
        middle = _as_floats_if_all_dotted(middle, gap_markers(ends.options))
    outer = ends.sheet.columns[index]
    if middle.type == _TEXT:
        cells = _as_text(ends.sheet, index, middle)
        if cells is None:
            return None
        pieces = [cells]
    else:
        outer = outer.astype("datetime64[us]") if kind == _DATES else ends[index]
        pieces = [chunk.to_numpy(zero_copy_only=False) for chunk in middle.chunks]
    return np.concatenate([outer[:head_rows], *pieces, outer[head_rows:]])


def _as_floats_if_all_dotted(cells: _ArrowColumn, gaps: Set[str]) -> _ArrowColumn:
    """Text stays text if a cell has no dot: 930 would change what 1.017 means."""
    import pyarrow as pa
    from pyarrow import compute

    is_gap = compute.is_in(compute.ascii_lower(cells), pa.array(gaps))
    present = compute.if_else(is_gap, None, cells)
    if not compute.all(compute.match_substring(present, ".")).as_py():
        return cells
    try:
        return present.cast(pa.float64())
    except pa.ArrowInvalid:
        return cells


def _as_text(ends: Sheet, index: int, cells: _ArrowColumn) -> np.ndarray | None:
    """None if a cell hints at a comment, a second header, or quoting that Arrow reads otherwise."""
    coded = cells.combine_chunks().dictionary_encode()
    distinct = [text.trimmed(cell) for cell in coded.dictionary.to_pylist()]
    name = ends.names[index]
    if any('"' in cell for cell in distinct) or (name and name in distinct):
        return None
    if index == 0 and any(cell.startswith(_COMMENT_STARTS) for cell in distinct):
        return None
    return np.array(distinct, dtype=object)[coded.indices.to_numpy()]


def _decimal_mark(ends: Numbers, columns: list[np.ndarray]) -> str | None:
    """What the columns that are floats now showed, for the sake of those that are still text."""
    cells = []
    for index, column in enumerate(columns):
        if column.dtype.kind == "f":
            cells += ends.sample(index)[:50]
    return evident_style(cells)
