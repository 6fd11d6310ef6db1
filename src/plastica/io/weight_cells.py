"""The cells of a table of weights, which has neither the times nor the gaps of measurements."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from plastica.core.settings import InputError
from plastica.io import layout, text
from plastica.io.cells import ReadOptions, Sheet
from plastica.io.columns import Numbers
from plastica.io.numbers import MISSING, is_number
from plastica.io.rows import Row, is_comment
from plastica.io.sources import Source

# The words by which a header names the ends of a connection.
SOURCE_WORDS = {"source", "sources", "src", "from", "pre", "presynaptic", "origin", "sender"}
TARGET_WORDS = {
    "target",
    "targets",
    "dst",
    "to",
    "post",
    "postsynaptic",
    "destination",
    "receiver",
}
NOT_FINITE = ("inf", "infinity", "nan")
WIDEST_PLAIN_EDGE_LIST = 3  # a source, a target and a weight
_LONGEST_PREAMBLE = 5  # rows of titles above the header of an edge list


def cells_of_text(source: Source, options: ReadOptions, wanted: Sequence[str]) -> Sheet:
    """Every cell stays text, since a neuron's number may have more digits than a float."""
    content, note = text.decode(source.path, source.content, options.encoding, wanted)
    content, delimiter = text.find_delimiter(source.path, content, options)
    rows = text.split(source.path, content, delimiter)
    written = [row for row in rows if any(row.cells) and not is_comment(row.cells[0])]
    if not written:
        raise InputError(f"{source.path} is empty")
    if options.header is None:
        options = replace(options, header=_evident_header(written))
    if _has_a_full_column_of_numbers(written):
        sheet = layout.arrange(source.path, rows, delimiter, options, wanted)
        _require_no_lost_connection(sheet, [row for row in written if row.line != options.header])
    else:
        sheet = _rows_as_they_stand(source.path, written, delimiter, options, wanted)
    if note:
        sheet.notes.append(note)
    return layout.without_blank_columns(sheet)


def _evident_header(rows: Sequence[Row]) -> int | None:
    """The line of a header that its words or its neurons give away, 0 for none, or else None.

    A first row such as 0,1 counts the columns in a table of measurements. Here it is a connection.
    """
    for row in rows[:_LONGEST_PREAMBLE]:
        has_source = any(words_of(cell) & SOURCE_WORDS for cell in row.cells)
        has_target = any(words_of(cell) & TARGET_WORDS for cell in row.cells)
        if has_source and has_target and sum(map(bool, row.cells)) > 1:
            # Neurons may be called pre1 and post1. Unlike a column's name, theirs come again.
            later_cells = {cell for other in rows if other.line > row.line for cell in other.cells}
            if later_cells.isdisjoint(filter(None, row.cells)):
                return row.line
    first, *others = rows
    if len(others) > 1 and sorted(first.cells[1:]) == sorted(row.cells[0] for row in others):
        has_corner = not is_number(first.cells[0])
        if has_corner:
            return first.line
    width = len(first.cells)
    if first.cells != [str(place) for place in range(width)]:
        return None
    is_above_a_square = width > WIDEST_PLAIN_EDGE_LIST and len(others) == width
    return first.line if is_above_a_square else 0


def _require_no_lost_connection(sheet: Sheet, rows: Sequence[Row]) -> None:
    """A first or last connection whose weight is no number looks like a header or a footer."""
    kept = set(sheet.lines.tolist())
    neurons = {cell for column in sheet.columns[:2] for cell in column}
    for row in rows:
        if row.line in kept or len(row.cells) < WIDEST_PLAIN_EDGE_LIST or not all(row.cells[:2]):
            continue
        if row.cells[0] in neurons or row.cells[-1].casefold() in NOT_FINITE:
            raise InputError(
                f"{sheet.path}, line {row.line}: a weight is not finite, or is no number. Write 0 "
                "where there is no connection, or give model.header if the line names the columns"
            )


def _has_a_full_column_of_numbers(rows: Sequence[Row]) -> bool:
    """Only then can titles and footers be told from the data, as in a table of measurements."""
    middle = rows[len(rows) // 2 :][:20]
    columns = zip(*(row.cells for row in middle), strict=False)
    return any(sum(map(is_number, cells)) > 0.75 * len(cells) for cells in columns)


def _rows_as_they_stand(
    path: str, rows: Sequence[Row], delimiter: str, options: ReadOptions, wanted: Sequence[str]
) -> Sheet:
    """For pairs of names, and for a matrix whose cells are mostly blank."""
    if options.header:
        rows = [row for row in rows if row.line >= options.header]
    first, *others = rows
    if options.header is None:
        has_header = any(cell in wanted for cell in first.cells)
    else:
        has_header = options.header > 0
    if not has_header:
        sheet = layout.as_columns(path, [""] * len(first.cells), list(rows), delimiter)
    else:
        sheet = layout.as_columns(path, first.cells, others, delimiter)
    sheet.has_header = has_header
    return sheet


def words_of(name: str) -> set[str]:
    """Those of a column's name, however they are joined.

    >>> sorted(words_of("bodyId_pre"))
    ['body', 'id', 'pre']
    """
    return {word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", name)}


def has_row_names(sheet: Sheet) -> bool:
    """Whether the first column has the names that the header gives to the others."""
    return sheet.has_header and sorted(sheet.texts(0)) == sorted(sheet.names[1:])


def starts_with_index(sheet: Sheet) -> bool:
    """Whether the header leaves the first column without a name, as pandas and R do."""
    return sheet.has_header and sheet.names[0] == "1" and sheet.names[1:2] != ["2"]


def finite_column(numbers: Numbers, index: int, allows_blanks: bool = False) -> np.ndarray:
    """A column's numbers. Any blank cells that it may have are NaN."""
    sheet = numbers.sheet
    cells = sheet.texts(index)
    for cell in dict.fromkeys(cells.tolist()):
        is_gap = cell.casefold() in MISSING and (cell != "" or not allows_blanks)
        if is_gap or cell.casefold().lstrip("+-") in NOT_FINITE:
            raise not_finite(sheet, int(np.argmax(cells == cell)), index)
    try:
        return numbers[index]
    except InputError as error:  # its advice, to treat the cell as a gap, is of no use here
        raise InputError(re.sub(r"To treat it as a gap.*", "Correct it", str(error))) from None


def not_finite(sheet: Sheet, row: int, column: int) -> InputError:
    return sheet.problem(row, column, "is not finite. Write 0 where there is no connection")
