"""The cells or the sequences of a file, whatever its format."""

import datetime
from collections.abc import Callable, Collection, Sequence
from typing import Any, NamedTuple

import numpy as np

from plastica.core.settings import InputError
from plastica.io import bulk, idle_options, layout, sources, text
from plastica.io.arff import read_arff
from plastica.io.arrays import read_arrays
from plastica.io.cells import ReadOptions, Sheet, folded, listed
from plastica.io.rows import Row
from plastica.io.sequences import Sequences
from plastica.io.sources import Source, readable
from plastica.io.ts_files import read_ts, read_tsf

_NOT_READ = (".xls", ".ods", ".numbers", ".json")
_MARKED_UP = {".arff": read_arff, ".ts": read_ts, ".tsf": read_tsf}
_ROWS_WITH_NAMES = 50  # how far down a sheet its column names are looked for
_BYTES_IN_A_CELL = 8


class _Format(NamedTuple):
    """A kind of file. ``options`` are those of ``idle_options.FOR_SOME_FORMATS`` that it heeds."""

    name: str
    read: Callable[[Source, ReadOptions, Sequence[str]], Sheet | Sequences]
    options: Collection[str]


def read_format(source: Source, options: ReadOptions, wanted: Sequence[str]) -> Sheet | Sequences:
    """Read by the file's ending, and note the options that have no effect on such a file.

    ``wanted`` are names of columns. They help to find the header, the sheet and the code page.
    """
    kind = _format_of(source)
    contents = kind.read(source, options, wanted)

    idle = {*idle_options.FOR_SOUND, *idle_options.FOR_SOME_FORMATS} - {*kind.options}
    subject = kind.name
    if isinstance(contents, Sequences):
        idle.update(idle_options.FOR_TABLES)
        subject = f"the sequences of {kind.name}"
    else:
        contents.notes += idle_options.notes_on_markers(options, contents.names)
        has_text = any(column.dtype == object for column in contents.columns)
        if not has_text and not contents.delimiter:
            idle.add("decimal")
    contents.notes.extend(idle_options.notes_on(options, idle, subject))
    return contents


def _format_of(source: Source) -> _Format:
    """Any unknown ending is taken for delimited text."""
    suffix = source.suffix
    if suffix in _NOT_READ:
        fix = "Save the table as xlsx or CSV"
        raise InputError(f"{source.path}: {suffix} files are not read. {fix}")
    if suffix in (".xlsx", ".xlsm"):
        return _Format("a workbook", _read_workbook, {"sheet", "header"})
    if suffix in (".parquet", ".pq"):
        return _Format("a Parquet file", _read_parquet, ())
    if suffix in (".npy", ".npz", ".mat"):
        return _Format("a file of arrays", _read_arrays, {"sheet"})
    if suffix in _MARKED_UP:
        return _Format(f"a {suffix} file", _read_text, {"encoding"})
    return _Format("a text file", _read_text, {"encoding", "delimiter", "header"})


def _read_arrays(source: Source, options: ReadOptions, wanted: Sequence[str]) -> Sheet | Sequences:
    return read_arrays(source, options)


def _read_text(source: Source, options: ReadOptions, wanted: Sequence[str]) -> Sheet | Sequences:
    content, note = text.decode(source.path, source.content, options.encoding, wanted)
    if source.suffix in _MARKED_UP:
        contents = _MARKED_UP[source.suffix](source.path, content)
    else:
        contents = _delimited(source.path, content, options, wanted)
    if note:
        contents.notes.append(note)
    return contents


def _delimited(path: str, content: str, options: ReadOptions, wanted: Sequence[str]) -> Sheet:
    content, delimiter = text.find_delimiter(path, content, options)
    sheet = bulk.read(path, content, delimiter, options, wanted)
    if sheet is None:
        rows = text.split(path, content, delimiter)
        sheet = layout.arrange(path, rows, delimiter, options, wanted)
    return layout.without_blank_columns(sheet)


def _read_workbook(source: Source, options: ReadOptions, wanted: Sequence[str]) -> Sheet:
    """The sheet that is asked for, or the only one with a ``wanted`` column, or the only one."""
    titles, filled = _filled_sheets(source, options)
    fitting = [title for title, rows in filled.items() if _has_any_name(rows, wanted)]
    chosen = fitting or list(filled)
    if len(chosen) != 1:
        raise InputError(f"{source.path}: choose a sheet with task.sheet. It has {listed(titles)}")

    width = max(map(len, filled[chosen[0]]))
    rows = [
        Row(line, cells + [""] * (width - len(cells)))
        for line, cells in enumerate(filled[chosen[0]], start=1)
    ]
    sheet = layout.arrange(source.path, rows, "", options, wanted)
    if len(filled) > 1:
        sheet.notes.append(f"Read the sheet {listed(chosen)}.")
    return layout.without_blank_columns(sheet)


def _filled_sheets(
    source: Source, options: ReadOptions
) -> tuple[list[str], dict[str, list[list[str]]]]:
    """The titles of all sheets, and the rows of those that have cells and fit ``options.sheet``."""
    import openpyxl

    filled = {}
    with readable(source.path, "xlsx"):
        book = openpyxl.load_workbook(source.open(), read_only=True, data_only=True)
        for page in book.worksheets:
            if options.sheet is not None and folded(page.title) != folded(str(options.sheet)):
                continue
            page.reset_dimensions()  # some programs state a wrong size
            rows = [list(map(_cell_text, row)) for row in page.iter_rows(values_only=True)]
            if any(any(cells) for cells in rows):
                filled[page.title] = rows
    return book.sheetnames, filled


def _cell_text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    return str(value).strip()


def _has_any_name(rows: list[list[str]], names: Sequence[str]) -> bool:
    wanted = set(map(folded, names))
    return any(wanted & set(map(folded, cells)) for cells in rows[:_ROWS_WITH_NAMES])


def _read_parquet(source: Source, options: ReadOptions, wanted: Sequence[str]) -> Sheet:
    from pyarrow import parquet

    with readable(source.path, "Parquet"):
        metadata = parquet.read_metadata(source.open())
        size = _BYTES_IN_A_CELL * metadata.num_rows * metadata.num_columns
        sources.require_size(source.path, size, sources.LARGEST_UNPACKED)
        frame = parquet.read_table(source.open()).to_pandas()
    return sheet_of_frame(source.path, frame)


def sheet_of_frame(label: str, frame: Any) -> Sheet:
    """The cells of a DataFrame. An index that does more than count becomes a column.

    ``label`` stands for the frame in messages, as a path does for a file.
    """
    if type(frame.index).__name__ != "RangeIndex":
        frame = frame.reset_index(allow_duplicates=True)
    names = [str(name) for name in frame.columns]
    return Sheet.of_arrays(label, names, [_as_array(column) for _, column in frame.items()])


def _as_array(column: Any) -> np.ndarray:
    """A pandas column as floats, dates or objects. Dates with a zone stay objects, to keep it."""
    kind = column.dtype.kind
    if kind in "iuf":
        return column.to_numpy(float, na_value=np.nan)
    if kind == "m":
        return column.dt.total_seconds().to_numpy()
    if kind == "M" and column.dt.tz is None:
        return column.to_numpy()
    return column.astype(object).where(column.notna(), "").to_numpy()
