"""A user's own ``Reservoir``, in an estimator and in a file."""

import numpy as np
import pytest
import reference
from helpers import noise, random_reservoir
from sklearn.base import clone

import plastica
from plastica import ESNClassifier, ESNRegressor, InputError, rules

RESERVOIR = random_reservoir(activation="sigmoid", leak=np.linspace(0.2, 1, 13))
X = noise(200)
Y = X[:, 0] * np.roll(X[:, 1], 1)


def assert_is_the_given_one(reservoir):
    np.testing.assert_equal(reservoir.to_arrays(), RESERVOIR.to_arrays())


def test_it_is_used_as_it_is_and_its_states_are_what_the_readout_sees():
    esn = clone(ESNRegressor(model=RESERVOIR, scaling=None, washout=0)).fit(X, Y)
    assert_is_the_given_one(esn.reservoir_)
    np.testing.assert_allclose(esn.states(X), reference.run(RESERVOIR, X), atol=1e-12)
    np.testing.assert_allclose(
        esn.predictor_.readout.predict(esn.states(X), X)[:, 0], esn.predict(X)
    )
    assert [states.shape for states in esn.states([X, X[:7]])] == [(200, 13), (7, 13)]

    plastica.save(esn, "esn.npz")
    np.testing.assert_array_equal(plastica.load("esn.npz").states(X), esn.states(X))


def test_a_classifiers_states_have_a_column_for_each_unit():
    esn = ESNClassifier(model=RESERVOIR).fit(X, Y > 0)
    scaled = (X - X.min(axis=0)) / np.ptp(X, axis=0)
    np.testing.assert_allclose(esn.states(X), RESERVOIR.run(scaled), atol=1e-12)


def test_it_can_be_adapted_and_rescaled():
    esn = ESNRegressor(rule=rules.GaussianIP(epochs=1), model=RESERVOIR, washout=0)
    adapted = esn.set_params(model__spectral_radius=0.3).fit(X, Y).reservoir_
    assert adapted.spectral_radius == pytest.approx(0.3)
    assert (adapted.gain != RESERVOIR.gain).all()


@pytest.mark.parametrize(
    ("settings", "inputs", "message"),
    [
        ({}, X[:, :1], "for 2 channels.* 1"),
        ({"leak": 0.5}, X, "leak=0.5.*set model__leak"),
        ({"model": np.eye(3)}, X, "must be a plastica.models.Model, its name, or a plastica.Res"),
    ],
)
def test_what_does_not_fit_it_is_refused(settings, inputs, message):
    with pytest.raises(InputError, match=f"(?s){message}"):
        ESNRegressor(**{"model": RESERVOIR, **settings}).fit(inputs, Y)


def test_it_comes_back_from_a_file():
    plastica.save(RESERVOIR, "reservoir.npz")
    assert_is_the_given_one(plastica.load("reservoir.npz"))


def test_a_leak_for_each_neuron_holds_in_runs_side_by_side_and_is_checked():
    for states in RESERVOIR.run_each([X[:20]] * 8):
        np.testing.assert_allclose(states, reference.run(RESERVOIR, X[:20]), atol=1e-12)
    assert RESERVOIR.replace(leak=np.full(13, 0.5)).leak == 0.5
    with pytest.raises(InputError, match=r"leak=0\.0"):
        RESERVOIR.replace(leak=np.linspace(0, 1, 13))
