import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from plastica.core import spectrum
from plastica.core.spectrum import spectral_radius


def signed(seed, size, density):
    rng = np.random.default_rng(seed)
    return rng.uniform(-1, 1, (size, size)) * (rng.random((size, size)) < density)


def cycle(size):
    return np.roll(np.diag(np.linspace(0.9, 1.1, size)), 1, axis=0)


def dense_radius(matrix):
    return np.abs(np.linalg.eigvals(matrix)).max()


@given(
    st.integers(0, 9999), st.integers(130, 260), st.sampled_from([0.01, 0.1, 0.6]), st.booleans()
)
def test_random_matrices_agree_with_the_dense_solver(seed, size, density, positive):
    matrix = np.abs(signed(seed, size, density)) if positive else signed(seed, size, density)
    assert spectral_radius(sparse.csr_array(matrix)) == pytest.approx(
        dense_radius(matrix), rel=1e-10
    )


@pytest.mark.parametrize(
    "matrix",
    [
        cycle(200),
        np.kron(cycle(4), np.abs(signed(1, 50, 0.3))),
        sparse.block_diag([signed(2, 150, 0.1), 3 * cycle(7), [[-0.5]]]).toarray(),
        np.diag([0.1, -4.0, 0.0]),
    ],
    ids=["cyclic", "block-cyclic", "disconnected", "diagonal"],
)
def test_hard_matrices_agree_with_the_dense_solver(matrix):
    assert spectral_radius(sparse.csr_array(matrix)) == pytest.approx(
        dense_radius(matrix), rel=1e-9
    )


def test_a_shuffled_nilpotent_matrix_has_radius_zero():
    order = np.random.default_rng(0).permutation(300)
    matrix = np.tril(signed(0, 300, 0.2), -1)[np.ix_(order, order)]
    assert spectral_radius(sparse.csr_array(matrix)) == dense_radius(matrix) == 0


def test_a_cycle_too_large_for_the_dense_solver_is_estimated(monkeypatch):
    monkeypatch.setattr(spectrum, "_LARGEST_DENSE", 100)
    matrix = cycle(300)
    assert spectral_radius(sparse.csr_array(matrix)) == pytest.approx(
        dense_radius(matrix), rel=1e-3
    )
