"""The table inside a file's rows, without its titles, comments, blank rows and footers."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from plastica.core.settings import InputError
from plastica.io.cells import ReadOptions, Sheet, listed
from plastica.io.header import column_names, find_header
from plastica.io.rows import Row, Shape

_MOST_SUMMARIES = 5
_MOST_LINES_LISTED = 8


def arrange(
    path: str, rows: list[Row], delimiter: str, options: ReadOptions, wanted: Sequence[str]
) -> Sheet:
    """The table inside ``rows``. ``wanted`` are column names that help to tell the header."""
    filled = [row for row in rows if any(row.cells)]
    if not filled:
        raise InputError(f"{path} is empty")
    shape = Shape(filled, options)
    if not shape.units:
        raise InputError(f"{path} has no rows of numbers. Check the file, and task.delimiter")
    header, first = find_header(path, filled, shape, delimiter, options, wanted)

    body = [row for row in filled[first:] if not shape.is_comment(row)]
    names = [""] * shape.width
    if header:
        body = [row for row in body if row.cells != header.cells]  # as where files were joined
        names = column_names(header, shape, delimiter)
    body = body[: _end_of_data(body, shape)]
    if len(names) == shape.width - 1 and any(row.cells[-1] for row in body):
        names.insert(0, "")  # R writes no name above its row names

    sheet = as_columns(path, names, body, delimiter)
    sheet.has_header = header is not None
    sheet.notes += _notes_on_left_out(rows, header, body)
    return sheet


def _end_of_data(rows: list[Row], shape: Shape) -> int:
    """The index at which the footer starts. A footer is remarks, and a few rows of totals."""
    end = len(rows)
    summaries = []  # from the last one upwards
    while end > 1:
        row = rows[end - 1]
        if not shape.is_prose(row):
            if not shape.is_summary(row):
                break
            summaries.append(end - 1)
        if len(summaries) > _MOST_SUMMARIES:  # so many rows are data after all
            return summaries[0] + 1
        end -= 1
    if not summaries:
        return end

    # A word such as "average" is a label if other rows have it too.
    first_cells = Counter(row.cells[0].casefold() for row in rows)
    for index in summaries:
        word = rows[index].cells[0].casefold()
        if word and first_cells[word] > 1:
            return index + 1
    return end


def as_columns(path: str, names: list[str], body: list[Row], delimiter: str) -> Sheet:
    """A short row is filled with gaps, unless spaces part its cells and hide which one it lacks."""
    if not body:
        raise InputError(f"{path} has no rows of data")
    width = len(names)
    is_spaced = delimiter.startswith(" ")
    cells = np.full((len(body), width), "", dtype=object)
    for target, row in zip(cells, body, strict=True):
        if any(row.cells[width:]) or (is_spaced and len(row.cells) < width):
            raise InputError(
                f"{path}, line {row.line}: {len(row.cells)} cells, where the table has {width} "
                "columns. Correct the line, or check task.delimiter and task.header"
            )
        target[: len(row.cells)] = row.cells[:width]
    names = [" ".join(name.split()) for name in names]
    lines = np.array([row.line for row in body])
    return Sheet(path, names, list(cells.T), lines, delimiter=delimiter)


def _notes_on_left_out(rows: list[Row], header: Row | None, body: list[Row]) -> list[str]:
    kept = {row.line for row in body}
    if header:
        kept.add(header.line)
    left_out = [row for row in rows if row.line not in kept]
    written_lines = [row.line for row in left_out if any(row.cells)]
    blank_lines = sum(not any(row.cells) and row.line < body[-1].line for row in left_out)
    notes = []
    if written_lines:
        lines = listed(written_lines, _MOST_LINES_LISTED)
        notes.append(f"Left out lines {lines}: titles, units, comments or footers.")
    if blank_lines:
        notes.append(f"Left out {blank_lines} blank lines.")
    return notes


def without_blank_columns(sheet: Sheet) -> Sheet:
    """Drop the columns that have neither a name nor a value, and number those without a name."""
    names: list[str] = []
    columns = []
    for name, column in zip(sheet.names, sheet.columns, strict=True):
        if name or not _is_blank(column):
            names.append(name or str(len(names) + 1))
            columns.append(column)
    return replace(sheet, names=names, columns=columns)


def _is_blank(column: np.ndarray) -> bool:
    if column.dtype == object:
        return not column.any()
    return bool(np.isnan(column).all())
