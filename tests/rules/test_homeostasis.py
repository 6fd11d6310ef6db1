import numpy as np
import pytest
import reference
from helpers import noise, random_reservoir
from hypothesis import given, settings
from hypothesis import strategies as st

from plastica import rules


@settings(max_examples=12)
@given(
    seed=st.integers(0, 999),
    units=st.integers(3, 20),
    activation=st.sampled_from(["tanh", "sigmoid", "linear"]),
    bias=st.sampled_from([0.1, 4.0]),
)
def test_the_kernel_follows_its_plain_statement(seed, units, activation, bias):
    leak = np.linspace(0.3, 1, units)
    reservoir = random_reservoir(seed, units, activation=activation, leak=leak, bias=bias)
    inputs = noise(40, seed=seed) * np.repeat([0.2, 1.0], 20)[:, None]  # so that outliers come
    rule = rules.Homeostasis(bias_rate=0.05, gain_rate=0.02, calibration=15)
    states, carry = rule.advance(rule.init(reservoir), inputs)
    found = states, carry.reservoir.gain, carry.reservoir.bias
    for ours, theirs in zip(found, reference.homeostasis(reservoir, inputs, rule), strict=True):
        np.testing.assert_allclose(ours, theirs, atol=1e-8)


def test_adapting_only_calibrates_and_the_rule_then_undoes_a_change_of_bias_and_gain():
    reservoir = random_reservoir(gain=0.5)
    rule = rules.Homeostasis(bias_rate=2e-3, gain_rate=1e-3, calibration=10**6)
    carry = rule.adapt(reservoir, noise(5000)).carry
    np.testing.assert_array_equal(carry.reservoir.bias, reservoir.bias)

    damaged = reservoir.replace(bias=reservoir.bias + 0.3, gain=0.7)
    _, carry = rule.advance(carry.replace(reservoir=damaged), noise(15_000, seed=2))
    assert np.abs(carry.reservoir.bias - reservoir.bias).max() < 0.06
    assert carry.reservoir.gain == pytest.approx(0.5, abs=0.05)


def test_a_neuron_that_never_varies_is_left_alone():
    constant = random_reservoir(density=0).replace(input_weights=np.zeros((13, 2)))
    rule = rules.Homeostasis(gain_rate=0.1, calibration=5)
    _, carry = rule.advance(rule.init(constant), noise(500))
    np.testing.assert_allclose(carry.reservoir.gain, constant.gain)
