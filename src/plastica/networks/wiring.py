"""Random recurrent weight matrices."""

import hashlib
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from plastica.core.settings import at_most
from plastica.core.spectrum import spectral_radius
from plastica.networks.reservoir import Reservoir

MOST_DENSE_UNITS = 5000

_MOST_KEPT_CONNECTIONS = 1_000_000
_LEAST_COST_OF_A_DRAW = 100_000  # in connections, so that at most ten draws are kept


class _Draw(NamedTuple):
    """A matrix before it is scaled, and the state in which drawing it left the generator."""

    matrix: sparse.csr_array
    radius: float
    generator_state: Any


_DRAWN: dict[object, _Draw] = {}  # the one that was used longest ago comes first


def random_pairs(
    units: int, count: int, rng: np.random.Generator, *, self_connections: bool
) -> tuple[np.ndarray, np.ndarray]:
    """The rows and columns of ``count`` distinct connections, drawn uniformly."""
    if self_connections:
        return np.divmod(distinct_numbers(units * units, count, rng), units)
    others = units - 1
    rows, columns = np.divmod(distinct_numbers(units * others, count, rng), max(others, 1))
    columns[columns >= rows] += 1  # step over the diagonal
    return rows, columns


def distinct_numbers(total: int, count: int, rng: np.random.Generator) -> np.ndarray:
    """``count`` numbers below ``total`` in random order, in memory that grows with ``count``."""
    if 4 * count > total:  # repeats would be common, and a list of all numbers is not much longer
        return rng.choice(total, count, replace=False)
    chosen = np.empty(0, np.int64)
    while len(chosen) < count:
        more = rng.integers(total, size=count - len(chosen))
        drawn = np.sort(np.concatenate([chosen, more]))
        is_first = np.concatenate([[True], drawn[1:] != drawn[:-1]])
        chosen = drawn[is_first]
    return rng.permutation(chosen)


def random_matrix(
    units: int,
    values: np.ndarray,
    radius: float,
    rng: np.random.Generator,
    *,
    self_connections: bool,
) -> sparse.csr_array:
    """``values`` at random places, scaled to the spectral radius ``radius``.

    A matrix has a positive radius only if its connections form a loop. In a very sparse draw with
    none, one connection is moved to close one. For a radius of zero, all connections point one
    way along a random order of the neurons, and the values stay as they are.
    """
    if len(values) == 0:
        return sparse.csr_array((units, units))
    if radius == 0:
        return _without_a_loop(units, values, rng)
    draw = _remembered_draw(units, values, rng, self_connections)
    return draw.matrix * (radius / draw.radius)


def _remembered_draw(
    units: int, values: np.ndarray, rng: np.random.Generator, self_connections: bool
) -> _Draw:
    """:func:`_with_a_loop` and its radius, which is slow to find.

    The candidates of a search start from the same draw, and differ only in how it is scaled. So
    the latest draws are kept. Either way, ``rng`` ends in the same state.
    """
    digest = hashlib.sha256(values.tobytes()).digest()
    key = (units, self_connections, repr(rng.bit_generator.state), digest)
    draw = _DRAWN.pop(key, None)
    if draw is None:
        matrix = _with_a_loop(units, values, rng, self_connections)
        draw = _Draw(matrix, spectral_radius(matrix), rng.bit_generator.state)
    rng.bit_generator.state = draw.generator_state

    _DRAWN[key] = draw
    while _kept_connections() > _MOST_KEPT_CONNECTIONS:
        oldest = next(iter(_DRAWN))
        del _DRAWN[oldest]
    return draw


def _kept_connections() -> int:
    return sum(draw.matrix.nnz + _LEAST_COST_OF_A_DRAW for draw in _DRAWN.values())


def _with_a_loop(
    units: int, values: np.ndarray, rng: np.random.Generator, self_connections: bool
) -> sparse.csr_array:
    rows, columns = random_pairs(units, len(values), rng, self_connections=self_connections)
    matrix = sparse.csr_array((values, (rows, columns)), shape=(units, units))
    components, _ = connected_components(matrix, connection="strong")
    if matrix.diagonal().any() or components < units:
        return matrix

    # The last connection becomes the reverse of the first. If it is the only one, it feeds itself.
    rows[-1] = columns[0]
    columns[-1] = rows[0]
    return sparse.csr_array((values, (rows, columns)), shape=(units, units))


def _without_a_loop(units: int, values: np.ndarray, rng: np.random.Generator) -> sparse.csr_array:
    chosen = rng.choice(units * (units - 1) // 2, len(values), replace=False)
    order = rng.permutation(units)
    later, earlier = np.tril_indices(units, -1)
    places = (order[later[chosen]], order[earlier[chosen]])
    return sparse.csr_array((values, places), shape=(units, units))


def require_dense_size(units: int) -> None:
    """Refuse a network that is too large for a full matrix."""
    at_most("units", units, MOST_DENSE_UNITS, "as an orthogonal matrix is full")


def random_orthogonal(units: int, rng: np.random.Generator) -> np.ndarray:
    """An orthogonal matrix, with none more likely than another."""
    require_dense_size(units)
    orthogonal, triangular = np.linalg.qr(rng.standard_normal((units, units)))
    return orthogonal * np.sign(triangular.diagonal())  # QR's own choice of signs is not uniform


def rewire(reservoir: Reservoir, rng: np.random.Generator) -> Reservoir:
    """Replace the recurrent weights by random ones, and keep everything else.

    The new weights have as many positive and as many negative connections, and the same spectral
    radius. Their sizes are uniform. Self-connections can occur only if the old weights had some.
    """
    old = reservoir.weights
    values = np.sign(old.data) * (1 - rng.random(old.nnz))
    if old.nnz:  # decides the scale only where the radius is zero
        values *= abs(old.data).sum() / abs(values).sum()
    weights = random_matrix(
        reservoir.units,
        values,
        reservoir.spectral_radius,
        rng,
        self_connections=bool(old.diagonal().any()),
    )
    return reservoir.replace(weights=weights)
