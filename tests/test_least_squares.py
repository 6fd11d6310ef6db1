"""The Gram matrix, the dual and leave-one-out, each against a plain least-squares solution."""

import numpy as np
import pytest
from helpers import TINY, job, noise
from hypothesis import given
from hypothesis import strategies as st

from plastica.core import gram, least_squares
from plastica.core.streams import Streams
from plastica.evaluation.problem import run_phases
from plastica.readouts import Ridge, RidgeCV
from plastica.readouts.rows import Rows
from plastica.readouts.splits import LeaveOut

EPS = np.finfo(float).eps


def plain(features, targets, alpha):
    """The intercept on top of the weights, by LAPACK's SVD of the stacked problem."""
    mean, count = features.mean(axis=0), features.shape[1]
    stacked = np.vstack([features - mean, np.sqrt(alpha) * np.eye(count)])
    wanted = np.vstack([targets - targets.mean(axis=0), np.zeros((count, targets.shape[1]))])
    weights = np.linalg.lstsq(stacked, wanted, rcond=1e-13)[0]
    return np.vstack([targets.mean(axis=0) - mean @ weights, weights])


def solved(features, targets, alpha, blocks=3):
    system = gram.PenalisedSystem(features.shape[1], targets.shape[1], alpha, len(features))
    for rows in np.array_split(np.arange(len(features)), blocks):
        system.add(features[rows, :1], features[rows, 1:], targets[rows])
    return system.solve(), system.gram_rows


@pytest.fixture(scope="module")
def collinear():
    """The sigmoid states of Wang et al. on NARMA-10 with their targets: to train, and to test."""
    made = job("model=sigmoid", "rule=none", "task=narma10")
    problem = made.task.pose(made.data, Streams(0))
    states = made.subject.model.build(problem.inputs.shape[1], Streams(0)).run(problem.inputs)
    assert np.linalg.cond(states[problem.train]) > 1e9
    return [(states[steps], problem.targets[steps]) for steps in (problem.train, problem.test)]


@pytest.mark.parametrize(
    ("factor", "by_gram"), [(1.5, True), (100, True), (0.5, False), (1e-6, False)]
)
def test_collinear_states_keep_the_stated_bound_on_both_sides_of_the_boundary(
    collinear, factor, by_gram
):
    (states, targets), (later, wanted) = collinear
    alpha = factor * EPS * np.square(states - states.mean(axis=0)).sum() / gram.LARGEST_SHARE
    solution, gram_rows = solved(states, targets, alpha, blocks=1)
    exact = plain(states, targets, alpha)

    def loss(w, x, y, penalty):
        return np.square(y - w[0] - x @ w[1:]).sum() + penalty * np.square(w[1:]).sum()

    assert gram_rows == by_gram * len(states)
    assert loss(solution, states, targets, alpha) <= (1 + 1e-4) * loss(
        exact, states, targets, alpha
    )
    assert loss(solution, later, wanted, 0) == pytest.approx(
        loss(exact, later, wanted, 0), rel=1e-3
    )


def test_rows_that_outgrow_the_bound_go_to_qr_and_join_the_rest():
    features, targets = 5 + noise(3000, 6), noise(3000, 2, seed=2)
    features[2000:] *= 1e5
    solution, gram_rows = solved(features, targets, 1e-3)
    assert gram_rows == 2000
    np.testing.assert_allclose(solution, plain(features, targets, 1e-3), rtol=1e-7)


@given(st.integers(2, 1200), st.integers(2, 30), st.sampled_from([0, 1e-16, 1e-7, 1.0]))
def test_any_shape_and_penalty_gives_the_plain_solution(rows, features, alpha):
    for count in (rows, 2 + rows % features):  # the second has about as few rows as features
        x, y = 3 + noise(count, features), noise(count, 2, seed=2)
        fitted, exact = Ridge(alpha=alpha).fit(x, y), plain(x, y, alpha)
        later = 3 + noise(5, features, seed=3)
        np.testing.assert_allclose(fitted.predict(later), exact[0] + later @ exact[1:], 1e-5, 1e-6)


def test_few_rows_need_no_square_of_the_features():
    x, y = noise(30, 200_000), noise(30, 1, seed=2)  # whose square would take 320 GB
    for readout in (Ridge(), RidgeCV(alphas=[1e-7, 1e-6])):
        np.testing.assert_allclose(readout.fit(x, y).predict(x), y, atol=1e-8)


@pytest.mark.parametrize("features", [4, 19, 60])
def test_leave_one_out_errors_are_those_of_leaving_each_row_out(features):
    x, y, alphas = 2 + noise(20, features), noise(20, 2, seed=2), [1e-9, 0.1, 30.0]
    expected = np.zeros((3, 2))
    for place, alpha in enumerate(alphas):
        for row in range(20):
            w = plain(np.delete(x, row, 0), np.delete(y, row, 0), alpha)
            expected[place] += (y[row] - w[0] - x[row] @ w[1:]) ** 2
    losses = LeaveOut(x.copy(), y).losses(alphas)
    np.testing.assert_allclose(losses, expected / y.var(axis=0), rtol=1e-6)
    best = alphas[(expected / y.var(axis=0)).sum(axis=1).argmin()]
    assert (
        RidgeCV(alphas=[0.0] * (features > 4) + alphas).on_independent_rows().fit(x, y).alpha
        == best
    )


def test_leaving_out_is_for_independent_rows_unless_it_is_set():
    assert not RidgeCV().leave_one_out
    assert not RidgeCV(leave_one_out=False).on_independent_rows().leave_one_out


@pytest.mark.parametrize("task", ["narma10", "memory", "mg17_free"])
def test_many_penalties_share_one_factorisation_and_score_as_each_alone(task, monkeypatch):
    made, alphas = job(*TINY, f"task={task}"), [1e-6, 1e-3, 1.0]
    problem = made.task.pose_validation(made.data, Streams(0))
    network = made.subject.model.build(problem.training_inputs.shape[1], Streams(0))
    name = made.task.objectives[0]
    alone = [problem.score(network, Ridge(alpha=alpha)).metrics[name] for alpha in alphas]
    calls, factors = [], Rows.factors
    monkeypatch.setattr(Rows, "factors", lambda *given: calls.append(1) or factors(*given))
    outcomes = run_phases(problem, network, [Ridge(alpha=alpha) for alpha in alphas])
    together = [outcome.metrics[name] for outcome in outcomes]
    assert (together, len(calls)) == (pytest.approx(alone, rel=1e-4), 1)


@pytest.mark.parametrize(("rows", "features", "targets"), [(300, 23, 1), (130, 6, 9), (9, 16, 2)])
def test_our_own_kernels_give_the_fits_of_lapack(rows, features, targets, monkeypatch):
    rng = np.random.default_rng(0)
    mixing = rng.normal(size=(features, features)) * np.geomspace(1, 1e-7, features)[:, None]
    x = 1 + rng.normal(size=(rows, features)) @ mixing
    x[:, 1] = 0
    x[:, 2] = x[:, 3]
    y = rng.normal(size=(rows, targets))
    alphas = [1e-14, 1e-6, 1.0]

    def outputs():
        factor = least_squares.Factor(features, targets)
        factor.add(x[:5], y[:5])
        factor.add(x[5:], y[5:])
        solutions = factor.path(alphas)
        return solutions[:, :1] + x @ solutions[:, 1:]

    expected = outputs()
    monkeypatch.setattr(least_squares, "WIDE_REGISTERS", True)
    monkeypatch.setattr(least_squares, "linalg", None)
    with least_squares.own_kernels():
        assert outputs() == pytest.approx(expected, abs=1e-6)
