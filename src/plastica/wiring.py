"""Random recurrent weight matrices."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from plastica.spectrum import spectral_radius


def random_pairs(
    units: int, count: int, rng: np.random.Generator, *, self_connections: bool
) -> tuple[np.ndarray, np.ndarray]:
    """The rows and columns of ``count`` distinct connections, drawn uniformly."""
    width = units if self_connections else units - 1
    rows, columns = np.divmod(rng.choice(units * width, count, replace=False), max(width, 1))
    return rows, columns if self_connections else columns + (columns >= rows)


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

    rows, columns = random_pairs(units, count, rng, self_connections=self_connections)
    matrix = sparse.csr_array((values, (rows, columns)), shape=(units, units))
    if (
        not matrix.diagonal().any()
        and connected_components(matrix, connection="strong")[0] == units
    ):
        rows[-1], columns[-1] = columns[0], rows[0] if count > 1 else columns[0]
        matrix = sparse.csr_array((values, (rows, columns)), shape=(units, units))
    return matrix * (radius / spectral_radius(matrix))
