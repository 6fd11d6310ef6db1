"""The spectral radius of a sparse matrix, without making a large one dense."""

import numpy as np
from scipy import sparse
from scipy.sparse import linalg
from scipy.sparse.csgraph import connected_components

from plastica.kernels import layout, products

_SMALL = 128
_LARGEST_DENSE = 3000
_POWER = 32
_GROWTH_STEPS = 20_000


def spectral_radius(matrix: sparse.sparray | np.ndarray) -> float:
    """The largest absolute eigenvalue.

    The eigenvalues are those of the groups of neurons that can all reach each other, so each
    group is solved alone. A matrix without loops has no such group, and gets exactly 0.
    """
    matrix = sparse.csr_array(matrix)
    count, groups = connected_components(matrix, connection="strong")
    if count == 1:
        return _of_connected(matrix)
    sizes = np.bincount(groups)
    is_alone = sizes[groups] == 1  # such a neuron's eigenvalue is its connection to itself
    radius = np.abs(matrix.diagonal()[is_alone]).max(initial=0)
    for group in np.flatnonzero(sizes > 1):
        members = np.flatnonzero(groups == group)
        radius = max(radius, _of_connected(matrix[members][:, members]))
    return float(radius)


def _of_connected(matrix: sparse.csr_array) -> float:
    """The radius of a matrix whose neurons all reach each other, by the cheapest sure way."""
    size = matrix.shape[0]
    radius = _if_orthogonal(matrix)
    if radius is None and size > _SMALL:
        radius = _by_arnoldi(matrix)
    if radius is not None:
        return radius
    if size <= _LARGEST_DENSE:
        return float(np.abs(np.linalg.eigvals(matrix.toarray())).max())
    return _by_growth(matrix)


def _if_orthogonal(matrix: sparse.csr_array) -> float | None:
    """The factor by which it lengthens every vector, if there is one, as for a ring."""
    vector = np.random.default_rng(0).standard_normal(matrix.shape[0])
    squared_factor = np.vdot(matrix.data, matrix.data) / len(vector)
    gap = np.linalg.norm(matrix.T @ (matrix @ vector) - squared_factor * vector)
    if gap < 1e-13 * squared_factor * np.linalg.norm(vector):
        return float(np.sqrt(squared_factor))
    return None


def _by_arnoldi(matrix: sparse.csr_array) -> float | None:
    """None unless the answer passes a check, as when many eigenvalues share the largest size.

    A random matrix's eigenvalues crowd the rim of a disc, where Arnoldi's method can settle on
    one that is nearly the largest. Iterating on a power of the matrix pulls them apart.
    """
    size = matrix.shape[0]
    scale = np.linalg.norm(matrix.data) / np.sqrt(size)
    scaled = matrix / scale
    order = layout.longest_first(np.diff(matrix.indptr))
    packed, _ = layout.pack(scaled, order, padding_source=len(order))

    def power(vector: np.ndarray) -> np.ndarray:
        buffer = layout.state_buffer(vector)
        products.apply_power(packed, order, buffer, _POWER)
        return buffer[:size]

    operator = linalg.LinearOperator(matrix.shape, power, dtype=float)
    start = np.random.default_rng(0).uniform(0.5, 1.5, size)
    try:
        values, vectors = linalg.eigs(operator, 2, v0=start, ncv=16, maxiter=30, tol=1e-14)
    except linalg.ArpackError:
        return None
    vector = vectors[:, np.abs(values).argmax()]
    image = scaled @ vector
    value = np.vdot(vector, image)
    exact = np.linalg.norm(image - value * vector) < 1e-11 * abs(value)
    return float(abs(value) * scale) if exact else None


def _by_growth(matrix: sparse.csr_array) -> float:
    """The long-run growth of a vector's length in each step. Good to about one part in 10,000."""
    vector = np.random.default_rng(0).uniform(0.5, 1.5, matrix.shape[0])
    log_growths = []
    for _ in range(_GROWTH_STEPS):
        vector = matrix @ vector
        length = np.linalg.norm(vector)
        if length == 0:
            return 0.0
        vector /= length
        log_growths.append(np.log(length))
    return float(np.exp(np.mean(log_growths[_GROWTH_STEPS // 2 :])))
