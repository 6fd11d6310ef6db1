import numpy as np
import pytest
import reference
from helpers import noise, random_reservoir
from hypothesis import given
from hypothesis import strategies as st
from reservoirpy import nodes
from scipy import sparse

from plastica import Reservoir
from plastica.core.settings import InputError
from plastica.networks.reservoir import DivergenceError


@given(
    seed=st.integers(0, 999),
    units=st.integers(1, 40),
    channels=st.integers(1, 5),
    density=st.floats(0, 1),
    leak=st.sampled_from([0.3, 1.0]),
    activation=st.sampled_from(["tanh", "sigmoid"]),
    sparse_inputs=st.booleans(),
)
def test_states_follow_the_equation(
    seed, units, channels, density, leak, activation, sparse_inputs
):
    reservoir = random_reservoir(seed, units, channels, density, leak=leak, activation=activation)
    if sparse_inputs:
        reservoir = reservoir.replace(input_weights=reservoir.input_weights.clip(min=0))
    inputs = noise(30, channels)
    np.testing.assert_allclose(reservoir.run(inputs), reference.run(reservoir, inputs), atol=1e-12)


def test_states_agree_with_reservoirpy():
    ours = random_reservoir(units=260, density=0.05, gain=1, input_bias=0, leak=0.7)
    weights = {"W": ours.weights.copy(), "Win": ours.input_weights, "bias": ours.bias}
    theirs = nodes.Reservoir(**weights, lr=0.7).run(noise(300))
    np.testing.assert_allclose(ours.run(noise(300)), theirs, rtol=0, atol=1e-12)


def test_tanh_is_accurate_and_bounded_at_every_scale():
    x = np.r_[np.linspace(-25, 25, 100_001), 10.0 ** np.linspace(-300, 300, 601)]
    y = Reservoir([[0]], [1]).run(x)[:, 0]
    np.testing.assert_allclose(y, np.tanh(x), rtol=2e-15, atol=0)
    assert np.abs(y).max() == 1


def test_indices_beyond_16_bits():
    units = 70_000
    first = np.r_[np.zeros(units - 1), 1]
    weights = sparse.csr_array(([2.0], ([0], [units - 1])), shape=(units, units))
    assert Reservoir(weights, first).run([0.5, 0])[1, 0] == pytest.approx(np.tanh(2 * np.tanh(0.5)))


def test_running_changes_nothing_and_can_be_continued():
    weights, inputs = np.eye(3) / 2, noise(20, 1)
    reservoir = Reservoir(weights, np.ones(3))
    whole = reservoir.run(inputs)
    weights[:] = 9
    np.testing.assert_array_equal(inputs, noise(20, 1))
    np.testing.assert_array_equal(reservoir.run(inputs), whole)
    np.testing.assert_array_equal(reservoir.run(inputs[8:], whole[7]), whole[8:])
    with pytest.raises(ValueError, match="read-only"):
        reservoir.weights.data[0] = 1


def test_overflow_is_reported():
    with pytest.raises(DivergenceError):
        Reservoir([[0]], [[1e308, 1e308]], gain=0).run([[1e308, 1e308]])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Reservoir(np.ones((2, 3)), [1, 1]), r"weights has shape \(2, 3\)"),
        (lambda: Reservoir(np.eye(2), [1, 1, 1]), r"must be \(2, channels\)"),
        (lambda: Reservoir(np.eye(2), [1, 1], bias=[1, 2, 3]), "bias has shape"),
        (lambda: Reservoir(np.eye(2), [1, 1], leak=0), r"leak=0: must be a number in \(0, 1\]"),
        (lambda: Reservoir(np.eye(2), [1, 1], activation="relu"), "one of tanh, sigmoid"),
        (lambda: Reservoir([[np.nan]], [1]), "weights holds 1 NaN"),
        (lambda: Reservoir(np.eye(2), [1, 1]).run(np.ones((5, 2))), r"must be \(time, 1\)"),
        (lambda: Reservoir(np.eye(2), [1, 1]).run([1, np.inf]), "inputs holds 1 NaN or infinite"),
    ],
)
def test_bad_arguments_are_named(make, message):
    with pytest.raises(InputError, match=message):
        make()
