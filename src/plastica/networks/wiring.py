"""Random recurrent weight matrices."""

import hashlib
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from plastica.core.settings import at_most
from plastica.core.spectrum import spectral_radius
from plastica.networks.reservoir import Reservoir

MOST_DENSE_UNITS = 5000
_MOST_KEPT_CONNECTIONS = 1_000_000
_DRAWN: dict[object, tuple[sparse.csr_array, float, Any]] = {}


def random_pairs(
    units: int, count: int, rng: np.random.Generator, *, self_connections: bool
) -> tuple[np.ndarray, np.ndarray]:
    """The rows and columns of ``count`` distinct connections, drawn uniformly."""
    width = units if self_connections else units - 1
    rows, columns = np.divmod(_distinct(units * width, count, rng), max(width, 1))
    return rows, columns if self_connections else columns + (columns >= rows)


def _distinct(total: int, count: int, rng: np.random.Generator) -> np.ndarray:
    """``count`` numbers below ``total`` in random order, in memory that grows with ``count``."""
    if 4 * count > total:
        return rng.choice(total, count, replace=False)
    chosen = np.empty(0, np.int64)
    while len(chosen) < count:
        drawn = np.sort(np.r_[chosen, rng.integers(total, size=count - len(chosen))])
        chosen = drawn[np.r_[True, drawn[1:] != drawn[:-1]]]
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
    count = len(values)
    if count == 0:
        return sparse.csr_array((units, units))
    if radius == 0:
        chosen = rng.choice(units * (units - 1) // 2, count, replace=False)
        places = rng.permutation(units)[np.array(np.tril_indices(units, -1))[:, chosen]]
        return sparse.csr_array((values, tuple(places)), shape=(units, units))

    # The candidates of a search start from the same draw, and differ only in how it is scaled.
    key = (units, self_connections, repr(rng.bit_generator.state), _digest(values))
    if not (known := _DRAWN.pop(key, None)):
        matrix = _with_a_loop(units, values, rng, self_connections)
        known = matrix, spectral_radius(matrix), rng.bit_generator.state
    matrix, own_radius, rng.bit_generator.state = known
    _DRAWN[key] = known
    while sum(own[0].nnz + 100_000 for own in _DRAWN.values()) > _MOST_KEPT_CONNECTIONS:
        del _DRAWN[next(iter(_DRAWN))]
    return matrix * (radius / own_radius)


def _digest(values: np.ndarray) -> bytes:
    return hashlib.sha256(values.tobytes()).digest()


def _with_a_loop(
    units: int, values: np.ndarray, rng: np.random.Generator, self_connections: bool
) -> sparse.csr_array:
    count = len(values)
    rows, columns = random_pairs(units, count, rng, self_connections=self_connections)
    matrix = sparse.csr_array((values, (rows, columns)), shape=(units, units))
    if (
        not matrix.diagonal().any()
        and connected_components(matrix, connection="strong")[0] == units
    ):
        rows[-1], columns[-1] = columns[0], rows[0] if count > 1 else columns[0]
        matrix = sparse.csr_array((values, (rows, columns)), shape=(units, units))
    return matrix


def require_dense_size(units: int) -> None:
    """Refuse a network that is too large for a full matrix."""
    at_most("units", units, MOST_DENSE_UNITS, "as an orthogonal matrix is full")


def random_orthogonal(units: int, rng: np.random.Generator) -> np.ndarray:
    """An orthogonal matrix, with none more likely than another."""
    require_dense_size(units)
    q, r = np.linalg.qr(rng.standard_normal((units, units)))
    return q * np.sign(r.diagonal())


def rewire(reservoir: Reservoir, rng: np.random.Generator) -> Reservoir:
    """Replace the recurrent weights by random ones, and keep everything else.

    The new weights have as many positive and as many negative connections, and the same spectral
    radius. Their sizes are uniform. Self-connections can occur only if the old weights had some.
    """
    old = reservoir.weights
    values = np.sign(old.data) * (1 - rng.random(old.nnz))
    if old.nnz:  # decides the scale only where the radius is zero
        values *= abs(old.data).sum() / abs(values).sum()
    loops = bool(old.diagonal().any())
    return reservoir.replace(
        weights=random_matrix(
            reservoir.units, values, reservoir.spectral_radius, rng, self_connections=loops
        )
    )
