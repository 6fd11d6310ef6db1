"""Householder QR of a triangle with more rows beneath it, for matrices of a few hundred columns.

At that size LAPACK spends most of its time between its matrix products. Here the new rows are held
in *panels* of ``LANES`` columns, as (panels, rows, LANES), so that a row of a panel is one vector.
The reflections that clear one panel are then applied to each later panel in two passes over it.

Reflection k is ``I - scale u u^T``. Its vector u has the entry ``head`` in row k of the triangle,
and column k of the new rows below that. See Golub and Van Loan, *Matrix computations*, chapter 5.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from plastica.kernels.jit import inline, kernel
from plastica.kernels.lanes import LANES, above, load, load_one, multiply_add, splat, store

_ROWS_AT_ONCE = 128  # two panels of so many stay in the fastest cache
_ROWS_IN_A_ROUND = 4  # summed apart, so that no addition waits for the one before it
_NEGLIGIBLE = 1e-200  # a column with a smaller sum of squares counts as zero
_LANE_NUMBERS = np.arange(float(LANES))


class _Reflections(NamedTuple):
    """The ``LANES`` reflections of one panel.

    Attributes:
        heads: The first entry of each one's vector.
        scales: The factor of each.
        overlaps: Row k has the products of column k with the panel's columns. It is flat.
        amounts: Row k has how much of vector k each column of a later panel gains. It is flat.
    """

    heads: np.ndarray
    scales: np.ndarray
    overlaps: np.ndarray
    amounts: np.ndarray


@inline
def _add_row(total: Any, panel: np.ndarray, row: int, column: int) -> Any:
    """``total``, plus a row of ``panel`` times its own entry in ``column``."""
    first = LANES * row
    return multiply_add(load_one(panel, first + column), load(panel, first), total)


@inline
def _clear(
    triangle: np.ndarray, first: int, panel: np.ndarray, rows: int, found: _Reflections
) -> None:
    """Find the reflections that clear ``panel``, whose columns are those from ``first`` on.

    The panel is left holding their vectors.
    """
    for column in range(LANES):
        a = b = c = d = splat(0.0)
        for row in range(0, rows, _ROWS_IN_A_ROUND):
            a = _add_row(a, panel, row, column)
            b = _add_row(b, panel, row + 1, column)
            c = _add_row(c, panel, row + 2, column)
            d = _add_row(d, panel, row + 3, column)
        overlaps = (a + b) + (c + d)
        store(found.overlaps, LANES * column, overlaps)

        squares = found.overlaps[LANES * column + column]
        if squares < _NEGLIGIBLE:
            found.heads[column] = 0.0
            found.scales[column] = 0.0
            continue
        top = triangle[first + column]
        diagonal = top[first + column]
        new_diagonal = -math.copysign(math.sqrt(diagonal * diagonal + squares), diagonal)
        head = diagonal - new_diagonal
        scale = -1.0 / (new_diagonal * head)
        found.heads[column] = head
        found.scales[column] = scale

        is_later = above(load(_LANE_NUMBERS, 0), float(column))
        change = multiply_add(load(top, first), head, overlaps) * (is_later * -scale)
        store(top, first, multiply_add(change, head, load(top, first)))
        top[first + column] = new_diagonal
        for at in range(0, LANES * rows, LANES):
            store(panel, at, multiply_add(load_one(panel, at + column), change, load(panel, at)))


@inline
def _overlap(vectors: np.ndarray, panel: np.ndarray, rows: int, products: np.ndarray) -> None:
    """``products = vectors^T panel``. It is written out, to keep the eight sums in registers."""
    a = b = c = d = e = f = g = h = splat(0.0)
    for at in range(0, LANES * rows, LANES):
        row = load(panel, at)
        a = multiply_add(load_one(vectors, at), row, a)
        b = multiply_add(load_one(vectors, at + 1), row, b)
        c = multiply_add(load_one(vectors, at + 2), row, c)
        d = multiply_add(load_one(vectors, at + 3), row, d)
        e = multiply_add(load_one(vectors, at + 4), row, e)
        f = multiply_add(load_one(vectors, at + 5), row, f)
        g = multiply_add(load_one(vectors, at + 6), row, g)
        h = multiply_add(load_one(vectors, at + 7), row, h)
    for place, total in enumerate((a, b, c, d, e, f, g, h)):
        store(products, LANES * place, total)


@inline
def _add_product(vectors: np.ndarray, amounts: np.ndarray, rows: int, panel: np.ndarray) -> None:
    """``panel += vectors amounts``, written out likewise."""
    a = load(amounts, 0)
    b = load(amounts, LANES)
    c = load(amounts, 2 * LANES)
    d = load(amounts, 3 * LANES)
    e = load(amounts, 4 * LANES)
    f = load(amounts, 5 * LANES)
    g = load(amounts, 6 * LANES)
    h = load(amounts, 7 * LANES)
    for at in range(0, LANES * rows, LANES):
        row = multiply_add(load_one(vectors, at), a, load(panel, at))
        row = multiply_add(load_one(vectors, at + 1), b, row)
        row = multiply_add(load_one(vectors, at + 2), c, row)
        row = multiply_add(load_one(vectors, at + 3), d, row)
        row = multiply_add(load_one(vectors, at + 4), e, row)
        row = multiply_add(load_one(vectors, at + 5), f, row)
        row = multiply_add(load_one(vectors, at + 6), g, row)
        row = multiply_add(load_one(vectors, at + 7), h, row)
        store(panel, at, row)


@inline
def _absorb_panel(
    triangle: np.ndarray, panels: np.ndarray, index: int, rows: int, found: _Reflections
) -> None:
    """Clear the first ``rows`` of panel ``index``, and reflect all later panels alike."""
    first = LANES * index
    vectors = panels[index]
    amounts = found.amounts
    _clear(triangle, first, vectors, rows, found)
    for later in range(index + 1, len(panels)):
        _overlap(vectors, panels[later], rows, amounts)
        for column in range(LANES):
            top = triangle[first + column]
            head = found.heads[column]
            total = multiply_add(load(top, LANES * later), head, load(amounts, LANES * column))
            for earlier in range(column):  # what those reflections have done to it meanwhile
                overlap = load_one(found.overlaps, LANES * column + earlier)
                total = multiply_add(overlap, load(amounts, LANES * earlier), total)
            change = total * -found.scales[column]
            store(amounts, LANES * column, change)
            store(top, LANES * later, multiply_add(change, head, load(top, LANES * later)))
        _add_product(vectors, amounts, rows, panels[later])


@kernel
def _absorb_panels(triangle: np.ndarray, panels: np.ndarray, rows: np.ndarray) -> None:
    """Take ``panels`` into ``triangle``. Panel k is zero below its first ``rows[k]`` rows."""
    square = LANES * LANES
    found = _Reflections(np.empty(LANES), np.empty(LANES), np.empty(square), np.empty(square))
    for index in range(len(panels)):
        _absorb_panel(triangle, panels, index, rows[index], found)


@kernel
def _aligned(rows: int, columns: int) -> np.ndarray:
    """:func:`layout.aligned_zeros` for a kernel, as a matrix."""
    room = np.zeros(rows * columns + LANES)
    skipped = LANES - np.int64(room.ctypes.data) // room.itemsize % LANES
    return room[skipped : skipped + rows * columns].reshape(rows, columns)


@inline
def _panel_count(columns: int) -> int:
    return (columns + LANES - 1) // LANES


@inline
def _copy_corner(source: np.ndarray, target: np.ndarray, side: int) -> None:
    for row in range(side):
        for column in range(side):
            target[row, column] = source[row, column]


@kernel
def absorb(triangle: np.ndarray, rows: np.ndarray) -> None:
    """Make the square ``triangle`` the factor R of itself with the ``rows`` beneath it."""
    side = len(triangle)
    count = _panel_count(side)
    padded = _aligned(LANES * count, LANES * count)
    _copy_corner(triangle, padded, side)
    panels = _aligned(count, LANES * _ROWS_AT_ONCE)
    whole = side // LANES

    for first in range(0, len(rows), _ROWS_AT_ONCE):
        taken = min(_ROWS_AT_ONCE, len(rows) - first)
        if taken < _ROWS_AT_ONCE:
            panels[:] = 0.0
        for place in range(taken):
            row = rows[first + place]
            for index in range(whole):
                store(panels[index], LANES * place, load(row, LANES * index))
            for column in range(LANES * whole, side):
                panels[whole, LANES * place + column % LANES] = row[column]
        _absorb_panels(padded, panels, np.full(count, LANES * _panel_count(taken)))
    _copy_corner(padded, triangle, side)


@kernel
def ridge_path(triangle: np.ndarray, penalties: np.ndarray, weights: np.ndarray) -> None:
    """Fill ``weights``, of shape (penalties, targets, features), with those of each penalty.

    ``triangle`` is the factor of the centred features and the targets. A penalty is the further
    rows ``sqrt(penalty) I``, which fill in only above their diagonal as they are cleared.
    """
    _, targets, features = weights.shape
    count = _panel_count(len(triangle))
    side = LANES * count
    padded = _aligned(side, side)
    merged = _aligned(side, side)
    _copy_corner(triangle, padded, len(triangle))
    panels = _aligned(count, LANES * side)
    rows = LANES * np.arange(1, count + 1)
    rows[_panel_count(features) :] = 0  # the targets' own corner plays no part
    solution = _aligned(1, side)[0]
    sums = np.empty(LANES)

    for place, penalty in enumerate(penalties):
        for at in range(0, side * side, LANES):
            store(merged, at, load(padded, at))
            store(panels, at, splat(0.0))
        for feature in range(features):
            panels[feature // LANES, LANES * feature + feature % LANES] = math.sqrt(penalty)
        _absorb_panels(merged, panels, rows)

        for target in range(targets):  # back substitution, in which what is not yet found is zero
            solution[:] = 0.0
            for feature in range(features - 1, -1, -1):
                row = merged[feature]
                total = splat(0.0)
                for at in range(feature - feature % LANES, features, LANES):
                    total = multiply_add(load(row, at), load(solution, at), total)
                store(sums, 0, total)
                solution[feature] = (row[features + target] - sums.sum()) / row[feature]
                weights[place, target, feature] = solution[feature]
