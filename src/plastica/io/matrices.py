"""A matrix of weights from a file: an array, Matrix Market, a table of numbers or an edge list."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from scipy import io as scipy_io
from scipy import sparse

from plastica.core.settings import InputError
from plastica.io.arrays import named_arrays
from plastica.io.cells import Name, ReadOptions, Sheet, first_row, listed
from plastica.io.columns import Numbers
from plastica.io.edge_lists import is_edge_list, read_edges
from plastica.io.formats import read_format
from plastica.io.sources import Source, readable
from plastica.io.weight_cells import (
    cells_of_text,
    finite_column,
    has_row_names,
    not_finite,
    starts_with_index,
)

Layout = Literal["matrix", "edges"]
_ARRAY_FILES = (".npy", ".npz", ".mat")
_BINARY_TABLES = (".xlsx", ".xlsm", ".xls", ".ods", ".parquet", ".pq")
_MATRIX_MARKET_MARK = b"%%matrixmarket"
_SPARSE_ARCHIVE_PARTS = {"format", "shape", "data"}  # as scipy.sparse.save_npz writes them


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
    elif kind == "edges" or columns or (kind is None and is_edge_list(contents)):
        edges = read_edges(Numbers(contents, options), columns)
        matrix = Matrix(
            _checked(source.path, edges.weights), edges.names, edges.columns, contents.notes
        )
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
    return cells_of_text(source, options, names)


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


def _of_table(numbers: Numbers, is_square: bool) -> Matrix:
    """A row of the table for each row of the matrix, perhaps after the neuron's name."""
    sheet = numbers.sheet
    columns = list(range(len(sheet.names)))
    names = []
    if is_square and has_row_names(sheet):
        names = sheet.texts(0).tolist()
        if len(set(names)) == len(names):  # the columns may be in another order than the rows
            place_of = {name: place for place, name in enumerate(sheet.names[1:], start=1)}
            columns = [0, *(place_of[name] for name in names)]
        columns = columns[1:]
    elif len(columns) > 1 and (
        starts_with_index(sheet) or (numbers.is_text(0) and numbers.sample(0))
    ):
        names = sheet.texts(0).tolist()
        columns = columns[1:]
        if is_square and len(columns) == len(names):
            _require_same_neurons(sheet, names)

    matrix = Matrix(sparse.csr_array((0, 0)), names, notes=sheet.notes)
    values = np.column_stack(
        [finite_column(numbers, index, allows_blanks=True) for index in columns]
    )
    is_blank = np.isnan(values)
    # A spreadsheet of connections leaves its zeros out. Among zeros, a blank is a lost number.
    if is_blank.mean() >= 0.5 and not (values == 0).any():
        values[is_blank] = 0
        matrix.notes.append("A blank cell is no connection.")
    elif is_blank.any():
        row, column = np.argwhere(is_blank)[0]
        raise not_finite(sheet, row, columns[column])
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
