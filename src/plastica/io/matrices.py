"""A matrix of weights from a file: an array, Matrix Market, a table of numbers or an edge list."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
from scipy import io as scipy_io
from scipy import sparse

from plastica.core.settings import InputError
from plastica.io import layout, text
from plastica.io.arrays import named_arrays
from plastica.io.cells import Name, ReadOptions, Sheet, first_row, folded, listed, shown
from plastica.io.columns import Numbers
from plastica.io.formats import read_format
from plastica.io.numbers import MISSING, is_number
from plastica.io.rows import Row, is_comment
from plastica.io.sources import Source, readable

Layout = Literal["matrix", "edges"]

_ARRAY_FILES = (".npy", ".npz", ".mat")
_BINARY_TABLES = (".xlsx", ".xlsm", ".xls", ".ods", ".parquet", ".pq")
_MATRIX_MARKET_MARK = b"%%matrixmarket"
_SPARSE_ARCHIVE_PARTS = {"format", "shape", "data"}  # as scipy.sparse.save_npz writes them
_LONGEST_PREAMBLE = 5  # rows of titles above the header of an edge list
_NOT_FINITE = ("inf", "infinity", "nan")
_WIDEST_PLAIN_EDGE_LIST = 3  # a source, a target and a weight
_LARGEST_EXACT_FLOAT = 2**53

# The words by which a header names the columns of an edge list.
_SOURCE_WORDS = {"source", "sources", "src", "from", "pre", "presynaptic", "origin", "sender"}
_TARGET_WORDS = {
    "target",
    "targets",
    "dst",
    "to",
    "post",
    "postsynaptic",
    "destination",
    "receiver",
}
_WEIGHT_WORDS = {"weight", "weights", "strength", "synapses", "count"}


@dataclass
class Matrix:
    """Finite numbers in two dimensions, and how they were found.

    Attributes:
        values: The matrix. That of an edge list has a row for each target.
        names: Those of the neurons that its rows stand for, if the file has any.
        edge_columns: For an edge list, how a message names its sources and its targets.
        notes: What was assumed or left out on the way.
    """

    values: sparse.csr_array
    names: Sequence[str] = ()
    edge_columns: tuple[str, str] | None = None
    notes: list[str] = field(default_factory=list)


def read_square(
    source: Source, options: ReadOptions, kind: Layout | None, columns: Sequence[Name] | None
) -> Matrix:
    """The recurrent weights in a file.

    Args:
        source: The file.
        options: How to read it. ``sheet`` names an array.
        kind: What a table holds. None works that out.
        columns: Those of an edge list: the sources, the targets and perhaps the weights.
    """
    contents = _contents(source, options, columns or (), must_be_square=True)
    if not isinstance(contents, Sheet):
        matrix = contents
    elif kind == "edges" or columns or (kind is None and _is_edge_list(contents)):
        matrix = _of_edges(Numbers(contents, options), columns)
    else:
        matrix = _of_table(Numbers(contents, options), is_square=True)

    height, width = matrix.values.shape
    if height != width:
        raise InputError(
            f"{source.path} is not square: it has {height:,} rows and {width:,} columns, and "
            "recurrent weights need a row and a column for each neuron. If it lists one "
            "connection in each row, add model.layout=edges, and check model.delimiter"
        )
    return matrix


def read_matrix(source: Source, options: ReadOptions) -> Matrix:
    """A matrix of any shape. A vector is one column."""
    contents = _contents(source, options, (), must_be_square=False)
    if isinstance(contents, Sheet):
        return _of_table(Numbers(contents, options), is_square=False)
    return contents


def _contents(
    source: Source, options: ReadOptions, wanted: Sequence[Name], must_be_square: bool
) -> Matrix | Sheet:
    """The matrix of a format that has one, or else the cells of a table."""
    if source.content[: len(_MATRIX_MARKET_MARK)].lower() == _MATRIX_MARKET_MARK:
        with readable(source.path, "Matrix Market"):
            return Matrix(_checked(source.path, scipy_io.mmread(source.open())))
    if source.suffix in _ARRAY_FILES:
        return _of_arrays(source, options.sheet, must_be_square)

    names = [str(name) for name in wanted]
    if source.suffix in _BINARY_TABLES:
        sheet = read_format(source, options, names)
        assert isinstance(sheet, Sheet)
        return sheet
    return _cells_of_text(source, options, names)


def _of_arrays(source: Source, wanted: Name | None, must_be_square: bool) -> Matrix:
    """The array that is ``wanted``, or else the only one that could be meant."""
    arrays = named_arrays(source)
    if arrays.keys() >= _SPARSE_ARCHIVE_PARTS:
        with readable(source.path, "SciPy sparse"):
            arrays = {"": sparse.load_npz(source.open())}

    if wanted is not None:
        fitting = [name for name in arrays if name == str(wanted)]
    elif must_be_square and len(arrays) > 1:
        fitting = [name for name, array in arrays.items() if _is_square(array)]
    else:
        fitting = list(arrays)
    if len(fitting) != 1:
        have = listed([f"{name} {array.shape}".strip() for name, array in arrays.items()]) or "none"
        if must_be_square and wanted is None and not fitting:
            raise InputError(f"{source.path} has no square matrix. Its arrays are: {have}")
        raise InputError(f"{source.path}: choose an array with task.sheet. It has {have}")

    (name,) = fitting
    label = f"{source.path}, array {name}" if name else source.path
    matrix = Matrix(_checked(label, arrays[name]))
    if len(arrays) > 1:
        matrix.notes.append(f"Read the array {name}, of {listed(list(arrays))}.")
    return matrix


def _is_square(array: Any) -> bool:
    return array.ndim == 2 and array.shape[0] == array.shape[1] and array.dtype.kind in "biufc"


def _checked(label: str, array: Any) -> sparse.csr_array:
    """A dense or sparse ``array`` as a matrix, if it has real and finite numbers."""
    if array.dtype.kind not in "biuf" or array.ndim not in (1, 2) or 0 in array.shape:
        problem = f"holds {array.dtype} values of shape {array.shape}"
        raise InputError(f"{label} {problem}, and weights must be a matrix of real numbers")
    if hasattr(array, "check_format"):
        with readable(label, "sparse"):
            array.check_format(full_check=True)  # SciPy trusts the indices
    entries = sparse.coo_array(array.astype(float).reshape(array.shape[0], -1))
    is_not_finite = ~np.isfinite(entries.data)
    first = first_row(is_not_finite)
    if first is not None:
        place = f"row {entries.row[first] + 1}, column {entries.col[first] + 1}"
        raise InputError(
            f"{label} is not finite: it has {entries.data[first]} in {place}, and "
            f"{is_not_finite.sum():,} such values in all. Write 0 where there is no connection"
        )
    matrix = entries.tocsr()
    matrix.eliminate_zeros()
    return matrix


def _cells_of_text(source: Source, options: ReadOptions, wanted: Sequence[str]) -> Sheet:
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
        has_source = any(_words(cell) & _SOURCE_WORDS for cell in row.cells)
        has_target = any(_words(cell) & _TARGET_WORDS for cell in row.cells)
        if has_source and has_target and sum(map(bool, row.cells)) > 1:
            return row.line
    first, *others = rows
    if len(others) > 1 and sorted(first.cells[1:]) == sorted(row.cells[0] for row in others):
        has_corner = not is_number(first.cells[0])
        if has_corner:
            return first.line
    width = len(first.cells)
    if first.cells != [str(place) for place in range(width)]:
        return None
    is_above_a_square = width > _WIDEST_PLAIN_EDGE_LIST and len(others) == width
    return first.line if is_above_a_square else 0


def _require_no_lost_connection(sheet: Sheet, rows: Sequence[Row]) -> None:
    """A first or last connection whose weight is no number looks like a header or a footer."""
    kept = set(sheet.lines.tolist())
    neurons = {cell for column in sheet.columns[:2] for cell in column}
    for row in rows:
        if row.line in kept or len(row.cells) < _WIDEST_PLAIN_EDGE_LIST or not all(row.cells[:2]):
            continue
        if row.cells[0] in neurons or row.cells[-1].casefold() in _NOT_FINITE:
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


def _words(name: str) -> set[str]:
    """
    >>> sorted(_words("bodyId_pre"))
    ['body', 'id', 'pre']
    """
    return {word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", name)}


def _named_by(sheet: Sheet, words: set[str]) -> list[int]:
    return [index for index, name in enumerate(sheet.names) if _words(name) & words]


def _is_edge_list(sheet: Sheet) -> bool:
    """By its header, or else because it starts with two columns of neurons and is no square."""
    height = len(sheet.lines)
    width = len(sheet.names)
    if width < 2 or _has_row_names(sheet):
        return False
    if _named_by(sheet, _SOURCE_WORDS) and _named_by(sheet, _TARGET_WORDS):
        return True
    ends = np.concatenate([sheet.texts(0), sheet.texts(1)]).tolist()
    last_target = ends[-1]
    if not is_number(last_target) and last_target.casefold() not in {*MISSING, *_NOT_FINITE}:
        return True
    is_narrow = width <= _WIDEST_PLAIN_EDGE_LIST or (
        sheet.has_header and sheet.is_named(0) and height > 2 * width
    )
    return is_narrow and height != width and all(_is_whole(cell) for cell in ends)


def _is_whole(cell: str) -> bool:
    """NumPy writes a neuron's number as 3.000000000000000000e+00."""
    try:
        return float(cell) >= 0 and float(cell).is_integer()
    except ValueError:
        return False


def _has_row_names(sheet: Sheet) -> bool:
    """Whether the first column has the names that the header gives to the others."""
    return sheet.has_header and sorted(sheet.texts(0)) == sorted(sheet.names[1:])


def _starts_with_index(sheet: Sheet) -> bool:
    """Whether the header leaves the first column without a name, as pandas and R do."""
    return sheet.has_header and sheet.names[0] == "1" and sheet.names[1:2] != ["2"]


def _of_table(numbers: Numbers, is_square: bool) -> Matrix:
    """A row of the table for each row of the matrix, perhaps after the neuron's name."""
    sheet = numbers.sheet
    columns = list(range(len(sheet.names)))
    names = []
    if is_square and _has_row_names(sheet):
        names = sheet.texts(0).tolist()
        if len(set(names)) == len(names):  # the columns may be in another order than the rows
            place_of = {name: place for place, name in enumerate(sheet.names[1:], start=1)}
            columns = [0, *(place_of[name] for name in names)]
        columns = columns[1:]
    elif len(columns) > 1 and (
        _starts_with_index(sheet) or (numbers.is_text(0) and numbers.sample(0))
    ):
        names = sheet.texts(0).tolist()
        columns = columns[1:]
        if is_square and len(columns) == len(names):
            _require_same_neurons(sheet, names)

    matrix = Matrix(sparse.csr_array((0, 0)), names, notes=sheet.notes)
    values = np.column_stack([_finite(numbers, index, allows_blanks=True) for index in columns])
    is_blank = np.isnan(values)
    # A spreadsheet of connections leaves its zeros out. Among zeros, a blank is a lost number.
    if is_blank.mean() >= 0.5 and not (values == 0).any():
        values[is_blank] = 0
        matrix.notes.append("A blank cell is no connection.")
    elif is_blank.any():
        row, column = np.argwhere(is_blank)[0]
        raise _not_finite(sheet, row, columns[column])
    matrix.values = _checked(sheet.path, values)
    return matrix


def _require_same_neurons(sheet: Sheet, row_names: Sequence[str]) -> None:
    """Rows and columns that share only some names are not of the same neurons."""
    only_in_rows = [name for name in row_names if name not in set(sheet.names[1:])]
    if sheet.has_header and 0 < len(only_in_rows) < len(row_names):
        raise InputError(
            f"{sheet.path} is not square: {listed(only_in_rows, 5)} have a row and no column. "
            "Give each neuron both, or give an edge list"
        )


def _finite(numbers: Numbers, index: int, allows_blanks: bool = False) -> np.ndarray:
    """A column's numbers. Any blank cells that it may have are NaN."""
    sheet = numbers.sheet
    cells = sheet.texts(index)
    for cell in dict.fromkeys(cells.tolist()):
        is_gap = cell.casefold() in MISSING and (cell != "" or not allows_blanks)
        if is_gap or cell.casefold().lstrip("+-") in _NOT_FINITE:
            raise _not_finite(sheet, int(np.argmax(cells == cell)), index)
    try:
        return numbers[index]
    except InputError as error:  # its advice, to treat the cell as a gap, is of no use here
        raise InputError(re.sub(r"To treat it as a gap.*", "Correct it", str(error))) from None


def _not_finite(sheet: Sheet, row: int, column: int) -> InputError:
    return sheet.problem(row, column, "is not finite. Write 0 where there is no connection")


def _of_edges(numbers: Numbers, columns: Sequence[Name] | None) -> Matrix:
    """One connection in each row. Rows for the same pair add up."""
    sheet = numbers.sheet
    source_column, target_column, *weight_column = _edge_columns(numbers, columns)
    notes = sheet.notes
    if weight_column:
        weights = _finite(numbers, weight_column[0])
        notes.append(f"The weights are in {_column(sheet, weight_column[0])}.")
    else:
        weights = np.ones(len(sheet.lines))
        notes.append("It has no column of weights, so each is 1.")

    ends = [*_neurons(sheet, source_column), *_neurons(sheet, target_column)]
    names, order = _all_neurons(set(ends))
    notes.append(f"The neurons are {order}.")
    notes += _doubts(sheet, names, used=[source_column, target_column, *weight_column])
    place_of = {name: place for place, name in enumerate(names)}
    sources, targets = np.reshape([place_of[name] for name in ends], (2, -1))
    values = sparse.csr_array((weights, (targets, sources)), shape=(len(names), len(names)))
    if repeats := len(weights) - values.nnz:
        notes.append(f"{repeats:,} rows repeat a pair of neurons, and are added to its weight.")
    described = (_column(sheet, source_column), _column(sheet, target_column))
    return Matrix(_checked(sheet.path, values), names, described, notes)


def _doubts(sheet: Sheet, names: Sequence[str], used: Sequence[int]) -> list[str]:
    """Notes on the columns that were left out, and on names that may be misspelt."""
    notes = []
    unused = [sheet.names[index] for index in sheet.other_columns(used) if sheet.is_named(index)]
    if unused:
        notes.append(f"Every row counts alike, whatever it has under {listed(unused)}.")
    spellings = Counter(folded(name).rstrip(".") for name in names)
    alike = [name for name in names if spellings[folded(name).rstrip(".")] > 1]
    if alike:
        notes.append(
            f"These are spelt nearly alike, and are different neurons: {listed(alike, 6)}."
        )
    return notes


def _column(sheet: Sheet, index: int) -> str:
    if sheet.is_named(index):
        return f"the column {shown(sheet.names[index])}"
    return f"column {index + 1}"


def _edge_columns(numbers: Numbers, given: Sequence[Name] | None) -> list[int]:
    """The columns of the sources and of the targets, and that of the weights if there is one."""
    sheet = numbers.sheet
    if given:
        return [sheet.find(name, "columns") for name in given]

    ends = [*_named_by(sheet, _SOURCE_WORDS)[:1], *_named_by(sheet, _TARGET_WORDS)[:1]]
    index = [0] if _starts_with_index(sheet) else []
    if len(set(ends)) < 2:
        ends = sheet.other_columns(index)[:2]
    others = sheet.other_columns([*index, *ends])
    weights = [index for index in others if numbers.is_numeric(index) or not sheet.has_header]
    named = [index for index in _named_by(sheet, _WEIGHT_WORDS) if index in others]
    weights = named or weights
    if len(ends) < 2 or len(weights) > 1:
        raise InputError(
            f"{sheet.path}: name the columns of its edge list, as in "
            f"'model.columns=[SOURCE,TARGET,WEIGHT]'. It has {listed(sheet.names)}"
        )
    return [*ends, *weights]


def _neurons(sheet: Sheet, index: int) -> list[str]:
    """The neuron that each cell of a column names. Whole numbers are all spelt alike."""
    column = sheet.columns[index]
    if column.dtype.kind == "f":
        too_long = first_row(column >= _LARGEST_EXACT_FLOAT)
        if too_long is not None:
            raise sheet.problem(too_long, index, "has too many digits. Save the file as CSV")
        column = np.char.mod("%.17g", column)
    cells = column.astype(str).tolist()

    names = {}
    for cell in dict.fromkeys(cells):
        if folded(cell) in ("", "nan"):
            raise sheet.problem(cells.index(cell), index, "names no neuron. Correct the line")
        if cell.isdecimal():
            names[cell] = str(int(cell))
        elif _is_whole(cell):
            names[cell] = str(int(float(cell)))
        else:
            names[cell] = unicodedata.normalize("NFKC", cell)
    return [names[cell] for cell in cells]


def _all_neurons(named: set[str]) -> tuple[list[str], str]:
    """The network's neurons in order, and that order in words.

    Numbers that mostly count up are places, so one that is left out is a neuron with no connection.
    """
    if not all(name.isdecimal() for name in named):
        return sorted(named), "in the order of their names"
    numbers = sorted(map(int, named))
    if numbers[-1] > 2 * len(numbers):
        return list(map(str, numbers)), "in the order of their numbers"
    first = min(numbers[0], 1)
    names = [str(number) for number in range(first, numbers[-1] + 1)]
    return names, f"numbered from {first} to {numbers[-1]}"
