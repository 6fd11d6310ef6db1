import numpy as np
import pytest
from helpers import noise

from plastica.measures import dynamics, errors
from plastica.measures.regimes import regime


def test_the_mean_scores_an_nrmse_of_one_and_gaps_are_not_scored():
    targets = np.array([[1.0], [np.nan], [3.0], [8.0]])
    assert errors.nrmse(np.array([[4.0], [1e9], [4.0], [4.0]]), targets) == pytest.approx(1)


@pytest.mark.parametrize(
    ("predicted", "point"), [([0, 0.01, 0.03, 0], 2), ([0] * 4, 4), ([np.nan] * 4, 0)]
)
def test_furthest_predicted_point(predicted, point):
    assert errors.furthest_predicted_point(np.c_[predicted], np.zeros((4, 1)), 0.02) == point


def test_always_answering_the_majority_has_a_balanced_accuracy_of_a_half():
    scores = errors.accuracies(np.zeros(10), np.r_[np.zeros(9), 1])
    assert scores == {"accuracy": 0.9, "balanced_accuracy": 0.5}


def test_lagged_correlation_agrees_with_numpy():
    states = noise(200, 4).cumsum(axis=0)
    expected = np.abs(np.corrcoef(states[:-1].T, states[1:].T)[:4, 4:]).mean()
    assert dynamics.lagged_correlation(states) == pytest.approx(expected)


def test_the_area_of_a_band_is_its_width_times_its_height_and_a_curve_has_none():
    u, thickness = noise(50_000).T
    states = np.column_stack([np.tanh(u) + 0.1 * thickness, np.tanh(u)])
    areas = dynamics.phase_space_areas(u, np.array([-0.5, 1]), states, 50)
    assert areas == pytest.approx([1 * 0.2, 0], abs=0.005)


@pytest.mark.parametrize(
    ("counts", "name"),
    [
        ((0, 0, True), "no change"),
        ((100, 9, True), "adding"),
        ((100, 10, True), "adding, some pruning"),
        ((0, 5, True), "pruning"),
        ((9, 0, False), "unstable"),
    ],
)
def test_regimes(counts, name):
    assert regime(*counts) == name
