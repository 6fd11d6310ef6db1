"""Tables with one connection in each row, as connectomes are published."""

import unicodedata
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from plastica.core.settings import InputError
from plastica.io.cells import Name, Sheet, first_row, folded, listed, shown
from plastica.io.columns import Numbers
from plastica.io.numbers import MISSING, is_number
from plastica.io.weight_cells import (
    NOT_FINITE,
    SOURCE_WORDS,
    TARGET_WORDS,
    WIDEST_PLAIN_EDGE_LIST,
    finite_column,
    has_row_names,
    starts_with_index,
    words_of,
)

_WEIGHT_WORDS = {"weight", "weights", "strength", "synapses", "count"}
_IDENTIFIER_WORDS = {"id", "index"}
_LARGEST_EXACT_FLOAT = 2**53


class EdgeList(NamedTuple):
    """What an edge list holds.

    Attributes:
        weights: A square matrix with a row for each target.
        names: Those of the neurons, in its order.
        columns: How a message names the sources' column and the targets'.
    """

    weights: sparse.csr_array
    names: list[str]
    columns: tuple[str, str]


def is_edge_list(sheet: Sheet) -> bool:
    """By its header, or else because it starts with two columns of neurons and is no square."""
    height = len(sheet.lines)
    width = len(sheet.names)
    if width < 2 or has_row_names(sheet):
        return False
    if _named_by(sheet, SOURCE_WORDS) and _named_by(sheet, TARGET_WORDS):
        return True
    ends = np.concatenate([sheet.texts(0), sheet.texts(1)]).tolist()
    last_target = ends[-1]
    if not is_number(last_target) and last_target.casefold() not in {*MISSING, *NOT_FINITE}:
        return True
    is_long_table = sheet.is_named(0) and height > 2 * width
    has_its_shape = (width <= WIDEST_PLAIN_EDGE_LIST and height != width) or is_long_table
    return has_its_shape and all(map(_is_whole, ends))


def _named_by(sheet: Sheet, words: set[str]) -> list[int]:
    return [index for index, name in enumerate(sheet.names) if words_of(name) & words]


def _is_whole(cell: str) -> bool:
    """NumPy writes a neuron's number as 3.000000000000000000e+00."""
    try:
        return float(cell) >= 0 and float(cell).is_integer()
    except ValueError:
        return False


def read_edges(numbers: Numbers, columns: Sequence[Name] | None) -> EdgeList:
    """One connection in each row. Rows for the same pair add up. The sheet gets the notes."""
    sheet = numbers.sheet
    source_column, target_column, *weight_column = _edge_columns(numbers, columns)
    notes = sheet.notes
    if weight_column:
        weights = finite_column(numbers, weight_column[0])
        notes.append(f"The weights are in {_column(sheet, weight_column[0])}.")
    else:
        weights = np.ones(len(sheet.lines))
        notes.append("It has no column of weights, so each is 1.")

    ends = [*_neurons(sheet, source_column), *_neurons(sheet, target_column)]
    names, order = _all_neurons(set(ends))
    notes.append(f"The neurons are {order}.")
    notes += _doubts(sheet, names, used=[source_column, target_column, *weight_column])
    first_pair = (ends[0], ends[len(weights)])
    if not sheet.has_header and all(ends.count(name) == 1 for name in first_pair):
        notes.append("The first row is a connection. If it names the columns, set model.header.")
    place_of = {name: place for place, name in enumerate(names)}
    sources, targets = np.reshape([place_of[name] for name in ends], (2, -1))
    values = sparse.csr_array((weights, (targets, sources)), shape=(len(names), len(names)))
    if repeats := len(weights) - values.nnz:
        notes.append(f"{repeats:,} rows repeat a pair of neurons, and are added to its weight.")
    return EdgeList(values, names, (_column(sheet, source_column), _column(sheet, target_column)))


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

    ends = _named_ends(sheet)
    index = [0] if starts_with_index(sheet) else []
    if len(set(ends)) < 2:
        ends = sheet.other_columns(index)[:2]
    others = sheet.other_columns([*index, *ends])
    weights = [index for index in others if numbers.is_numeric(index) or not sheet.has_header]
    named = [index for index in _named_by(sheet, _WEIGHT_WORDS) if index in others]
    identifiers = _named_by(sheet, _IDENTIFIER_WORDS)
    weights = named or [index for index in weights if index not in identifiers]
    if len(ends) < 2 or len(weights) > 1:
        raise InputError(
            f"{sheet.path}: name the columns of its edge list, as in "
            f"'model.columns=[SOURCE,TARGET,WEIGHT]'. It has {listed(sheet.names)}"
        )
    return [*ends, *weights]


def _named_ends(sheet: Sheet) -> list[int]:
    """The columns that the header calls the source and the target, as far as it does.

    A pair such as source and target goes before one such as source_type and target_type.
    """

    def is_bare(index: int) -> bool:
        return len(words_of(sheet.names[index]) - _IDENTIFIER_WORDS) == 1

    sources = _named_by(sheet, SOURCE_WORDS)
    targets = _named_by(sheet, TARGET_WORDS)
    bare = [*filter(is_bare, sources)][:1] + [*filter(is_bare, targets)][:1]
    if len(bare) == 2:
        return bare
    return sources[:1] + targets[:1]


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
