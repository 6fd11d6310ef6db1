import numpy as np
import pytest
from helpers import noise
from hypothesis import given
from hypothesis import strategies as st
from sklearn import linear_model

from plastica.core.settings import InputError
from plastica.readouts import Block, Ridge, RidgeCV


@given(
    st.integers(2, 60), st.integers(1, 40), st.sampled_from([1e-6, 0.1, 30.0]), st.integers(1, 25)
)
def test_streamed_ridge_agrees_with_scikit_learn(rows, features, alpha, block):
    x, y = 3 + noise(rows, features), noise(rows, 3, seed=2)
    blocks = [
        Block(x[i : i + block], x[i : i + block, :0], y[i : i + block])
        for i in range(0, rows, block)
    ]
    ours = Ridge(alpha=alpha).fit_blocks(blocks, rows)
    theirs = linear_model.Ridge(alpha, solver="svd").fit(x, y)
    np.testing.assert_allclose(ours.weights, theirs.coef_.T, atol=1e-7)
    np.testing.assert_allclose(ours.predict(x), theirs.predict(x), atol=1e-7)


@pytest.mark.parametrize("alpha", [0, 1e-24])
def test_a_signal_far_below_the_reach_of_normal_equations_is_recovered(alpha):
    common, hidden = noise(500, 2).T
    states = 0.5 + np.column_stack([common, common + 1e-10 * hidden])
    assert (
        np.abs(Ridge(alpha=alpha).fit(states, hidden).predict(states)[:, 0] - hidden).max() < 1e-4
    )


def test_normal_equations_keep_what_the_pseudoinverse_of_the_gram_matrix_keeps():
    basis = np.linalg.qr(noise(400, 4) - noise(400, 4).mean(axis=0))[0]
    x = basis * [1, 1e-4, 1e-7, 1e-8] @ np.linalg.qr(noise(4, 4, seed=3))[0]  # the cut is at 3e-8
    y = basis.sum(axis=1)
    theirs = x @ np.linalg.pinv(x.T @ x, rcond=4 * np.finfo(float).eps) @ x.T @ y
    ours = Ridge(alpha=0, normal_equations=True).fit(x, y).predict(x)[:, 0]
    np.testing.assert_allclose(basis.T @ ours, [1, 1, 1, 0], atol=1e-6)
    np.testing.assert_allclose(basis.T @ theirs, [1, 1, 1, 0], atol=0.1)


def test_no_penalty_gives_the_pseudoinverse_on_repeated_and_constant_columns():
    x, y = noise(50, 3), noise(50, 1, seed=5)
    x = np.column_stack([x, x[:, 0], np.full(50, 0.7)])
    expected = np.linalg.pinv(x - x.mean(axis=0), rcond=1e-10) @ (y - y.mean())
    np.testing.assert_allclose(Ridge(alpha=0).fit(x, y).weights, expected, atol=1e-10)


def test_polynomial_features_fit_a_cubic_of_the_input():
    u, states = noise(80, 1), noise(80, 4, seed=3)
    fitted = Ridge(alpha=0, input_degree=3).fit(states, 2 * u**3 - u, inputs=u)
    np.testing.assert_allclose(fitted.weights[:, 0], [0, 0, 0, 0, -1, 0, 2], atol=1e-10)


@pytest.mark.parametrize("noise_size", [0.01, 1.0, 5.0])
def test_ridge_cv_picks_what_a_plain_search_on_the_last_rows_picks(noise_size):
    x = noise(100, 30)
    y = x[:, 0] + noise_size * noise(100, 1, seed=9)[:, 0]
    alphas = [1e-4, 1e-1, 3.0, 100.0]
    fits = [linear_model.Ridge(alpha).fit(x[:80], y[:80]) for alpha in alphas]
    best = alphas[np.argmin([np.mean((fit.predict(x[80:]) - y[80:]) ** 2) for fit in fits])]
    fitted = RidgeCV(alphas=alphas).fit(x, y)
    assert fitted.alpha == best
    np.testing.assert_allclose(
        fitted.weights[:, 0], linear_model.Ridge(best).fit(x, y).coef_, atol=1e-9
    )


def test_mismatched_rows_are_refused():
    with pytest.raises(InputError, match="states has 5 rows, targets 4"):
        Ridge().fit(noise(5), noise(4))
