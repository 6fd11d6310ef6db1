"""The cells of a file, whatever its format."""

import contextlib
import csv
import datetime
import re
import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from plastica.core.settings import InputError
from plastica.io import layout, text
from plastica.io.cells import ReadOptions, Sheet, folded, listed

LARGEST_FILE = 500 * 2**20
LARGEST_UNPACKED = 4 * LARGEST_FILE


def existing(path: str, key: str = "path") -> Path:
    """``path``, if it is a file that is small enough to read."""
    file = Path(path).expanduser()
    if not file.is_file():
        hint = f"If the name has a comma, quote it: \"task.{key}='a,b.csv'\""
        raise InputError(f"task.{key}={path}: no such file. {hint}")
    _require_size(path, file.stat().st_size, LARGEST_FILE)
    if zipfile.is_zipfile(file):
        with _readable(path, "zip"), zipfile.ZipFile(file) as archive:
            _require_size(
                path, sum(item.file_size for item in archive.infolist()), LARGEST_UNPACKED
            )
    return file


def _require_size(path: str, size: int, limit: int) -> None:
    if size > limit:
        sizes = f"{size / 2**20:,.0f} MiB of data, and the limit is {limit // 2**20:,} MiB"
        raise InputError(f"{path} holds {sizes}. Keep fewer rows or columns")


@contextlib.contextmanager
def _readable(path: str, kind: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # each format's library has its own kinds
        raise InputError(f"{path} is not a readable {kind} file: {str(error)[:200]}") from None


def read_text(path: str, options: ReadOptions, wanted: Sequence[str] = ()) -> tuple[str, str]:
    """A text file's content, and a note on its encoding if that was assumed."""
    return text.decode(path, existing(path).read_bytes(), options.encoding, wanted)


def read_sheet(path: str, options: ReadOptions, wanted: Sequence[str] = ()) -> Sheet:
    """Read by the file's ending. Any unknown ending is taken for delimited text."""
    file = existing(path)
    suffix = file.suffix.lower()
    if suffix in (".xls", ".ods", ".numbers", ".gz", ".zip", ".json"):
        raise InputError(f"{path}: {suffix} files are not read. Save the table as xlsx or CSV")
    if suffix == ".ts":
        raise InputError(f"{path} holds labelled sequences: use task=classify")
    if suffix in (".xlsx", ".xlsm"):
        return _workbook(path, file, options, wanted)
    if suffix in (".parquet", ".pq"):
        return _parquet(path, file)
    if suffix in (".npy", ".npz"):
        return _arrays(path, read_arrays(path), options)

    content, note = read_text(path, options, wanted)
    if suffix == ".arff":
        sheet = _arff(path, content)
    else:
        sheet = layout.arrange(path, *text.split(path, content, options), options, wanted)
    sheet.notes += [note] if note else []
    return sheet


def _workbook(path: str, file: Path, options: ReadOptions, wanted: Sequence[str]) -> Sheet:
    import openpyxl

    def cell(value: Any) -> str:
        if isinstance(value, datetime.date | datetime.time):
            return value.isoformat()
        return "" if value is None else str(value).strip()

    with _readable(path, "xlsx"), file.open("rb") as stream:
        book = openpyxl.load_workbook(stream, read_only=True, data_only=True)
        sheets = {}
        for page in book.worksheets:
            if options.sheet is None or folded(page.title) == folded(str(options.sheet)):
                page.reset_dimensions()
                sheets[page.title] = [
                    list(map(cell, row)) for row in page.iter_rows(values_only=True)
                ]
    full = {name: rows for name, rows in sheets.items() if any(map(any, rows))}
    names = set(map(folded, wanted))
    fitting = [n for n, rows in full.items() if any(names & set(map(folded, r)) for r in rows[:50])]
    if len(chosen := fitting or list(full)) != 1:
        raise InputError(
            f"{path}: choose a sheet with task.sheet. It has {listed(book.sheetnames)}"
        )
    rows = full[chosen[0]]
    width = max(map(len, rows))
    padded = [layout.Row(i + 1, row + [""] * (width - len(row))) for i, row in enumerate(rows)]
    sheet = layout.arrange(path, padded, "", options, wanted)
    sheet.notes += [f"Read the sheet {listed(chosen)}."] if len(full) > 1 else []
    return sheet


def _parquet(path: str, file: Path) -> Sheet:
    from pyarrow import parquet

    with _readable(path, "Parquet"):
        metadata = parquet.read_metadata(file)
        _require_size(path, 8 * metadata.num_rows * metadata.num_columns, LARGEST_UNPACKED)
        return from_frame(path, parquet.read_table(file).to_pandas())


def from_frame(path: str, frame: Any) -> Sheet:
    """A pandas DataFrame as a sheet. An index that does more than count becomes a column."""
    if type(frame.index).__name__ != "RangeIndex":
        frame = frame.reset_index(allow_duplicates=True)
    columns = [
        column.to_numpy(float, na_value=np.nan)
        if column.dtype.kind in "iuf"
        else column.astype(object).where(column.notna(), "").to_numpy()
        for _, column in frame.items()
    ]
    return _typed(path, list(map(str, frame.columns)), columns)


def read_arrays(path: str) -> dict[str, np.ndarray]:
    """The arrays of an ``.npz`` file, or the one of an ``.npy`` file under an empty name."""
    with _readable(path, "NumPy"), existing(path).open("rb") as stream:
        loaded = np.load(stream, allow_pickle=False)
        return {"": loaded} if isinstance(loaded, np.ndarray) else dict(loaded)


def _arrays(path: str, arrays: dict[str, np.ndarray], options: ReadOptions) -> Sheet:
    """Each vector is a column under its name. A matrix's columns are ``<name>1``, and so on."""
    if options.sheet is not None:
        if str(options.sheet) not in arrays:
            raise InputError(f"task.sheet={options.sheet}: {path} has {listed(list(arrays))}")
        arrays = {"": arrays[str(options.sheet)]}
    columns: dict[str, np.ndarray] = {}
    for name, array in arrays.items():
        if array.ndim not in (1, 2) or array.dtype.kind == "c":
            problem = f"must be real and shaped (time,) or (time, features), not {array.shape}"
            raise InputError(f"{path}: the array {name} {problem}")
        stem = name if len(arrays) > 1 else ""
        if array.dtype.names:
            columns |= {field: array[field] for field in array.dtype.names}
        elif array.ndim == 1:
            columns[name or "1"] = array
        else:
            columns |= {f"{stem}{index + 1}": column for index, column in enumerate(array.T)}
    if len({len(column) for column in columns.values()}) != 1:
        raise InputError(f"{path}: its arrays differ in length. Choose one with task.sheet")
    sheet = _typed(path, list(columns), list(columns.values()))
    sheet.has_header = not all(name.isdecimal() for name in columns)
    return sheet


def _typed(path: str, names: list[str], columns: list[np.ndarray]) -> Sheet:
    if not columns or not len(columns[0]):
        raise InputError(f"{path} has no rows of data")
    columns = [
        column.astype(float)
        if column.dtype.kind in "iuf"
        else np.array([cell.strip() for cell in column.astype(str).tolist()], dtype=object)
        for column in columns
    ]
    return Sheet(path, [name.strip() for name in names], columns, 1 + np.arange(len(columns[0])))


_ATTRIBUTE = re.compile(r"""@attribute\s+('[^']*'|"[^"]*"|[^\s{]+)\s*(\S+)""", re.IGNORECASE)


def _arff(path: str, content: str) -> Sheet:
    """Weka's dense format. SciPy's reader is not used, as it names no line and reads no strings."""
    names, rows, lines, in_data = [], [], [], False
    for number, line in enumerate(map(str.strip, content.splitlines()), start=1):
        attribute = None if in_data else _ATTRIBUTE.match(line)
        if (in_data and line.startswith("{")) or (
            attribute and attribute[2].lower() == "relational"
        ):
            problem = "sparse and relational ARFF are not read. Use dense ARFF, CSV or .ts"
            raise InputError(f"{path}, line {number}: {problem}")
        if attribute:
            names.append(attribute[1].strip("'\""))
        elif in_data and line and not line.startswith("%"):
            quote = "'" if "'" in line and '"' not in line else '"'
            cells = next(csv.reader([line], quotechar=quote, skipinitialspace=True))
            if len(cells) != len(names):
                problem = f"{len(cells)} values for {len(names)} attributes. Correct the line"
                raise InputError(f"{path}, line {number}: {problem}")
            rows.append([cell.strip() for cell in cells])
            lines.append(number)
        in_data = in_data or line.lower() == "@data"
    if not rows:
        raise InputError(f"{path} has no rows after @data")
    return Sheet(path, names, list(np.array(rows, dtype=object).T), np.array(lines), delimiter=",")
