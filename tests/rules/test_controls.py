import numpy as np
import pytest
from helpers import SMALL, good_trial, job, noise, random_reservoir
from hypothesis import given
from hypothesis import strategies as st

from plastica import Reservoir, rules
from plastica.networks.wiring import rewire


def radius(reservoir):
    return np.abs(np.linalg.eigvals(reservoir.weights.toarray())).max()


def assert_matched(control, original):
    assert radius(control) == pytest.approx(radius(original), rel=1e-7)
    assert sorted(np.sign(control.weights.data)) == sorted(np.sign(original.weights.data))
    for name in ("input_weights", "bias", "gain", "input_bias"):
        np.testing.assert_array_equal(getattr(control, name), getattr(original, name))


@given(st.integers(0, 999))
def test_hadsps_control_is_matched_but_wired_differently(seed):
    start, inputs = Reservoir(np.zeros((30, 30)), 0.2 + noise(30, 1) / 9, 0.1), 1 + noise(800, 1)
    grown = rules.HADSP().adapt(start, inputs, seed).reservoir
    control = rules.HADSPControl().adapt(start, inputs, seed).reservoir
    assert_matched(control, grown)
    assert not control.weights.diagonal().any()
    assert (control.weights * grown.weights).nnz < 0.6 * grown.weights.nnz


def test_any_rule_has_a_matched_control():
    rule = rules.Chain(rules.AntiHebbian(epochs=1), rules.GaussianIP(learning_rate=1e-3, epochs=1))
    adapted, control = (
        own.adapt(random_reservoir(), noise(50), 0).reservoir
        for own in (rule, rules.MatchedControl(rule))
    )
    assert_matched(control, adapted)
    assert (control.weights != adapted.weights).nnz


@pytest.mark.parametrize("pairs", [[], [(0, 1)], [(0, 1), (1, 2)], [(0, 1), (1, 0)], [(4, 4)]])
def test_very_sparse_networks_are_matched_too(pairs):
    weights = np.zeros((50, 50))
    for pair in pairs:
        weights[pair] = 0.3
    reservoir = Reservoir(weights, np.ones(50))
    assert_matched(rewire(reservoir, np.random.default_rng(0)), reservoir)


def test_the_two_jobs_are_matched_trial_by_trial():
    jobs = [job(*SMALL, f"rule={rule}") for rule in ("hadsp", "random")]
    (a0, b0), (a1, b1) = ([good_trial(own, number).metrics for own in jobs] for number in (0, 1))
    for metric in ("spectral_radius", "density"):
        assert (a0[metric], a1[metric]) == pytest.approx((b0[metric], b1[metric]))
    assert a0["spectral_radius"] != a1["spectral_radius"]
    assert a0["nrmse_h1"] != b0["nrmse_h1"]
