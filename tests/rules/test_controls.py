from dataclasses import replace

import numpy as np
import pytest
from helpers import SMALL, good_trial, job, noise
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from plastica import Reservoir, rules
from plastica.config.named import named
from plastica.core.provenance import config_options
from plastica.core.streams import Streams
from plastica.evaluation.adaptation import adapt, matched_control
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


def build(name, channels=2, units=40):
    return replace(named("model", name), units=units).build(channels, Streams(0))


def control_of(initial, adapted, seed=0):
    return matched_control(initial, adapted, np.random.default_rng(seed))


def overlap(first, second):
    """The correlation of two arrays, dense or sparse."""
    dense = [part.toarray() if sparse.issparse(part) else part for part in (first, second)]
    return np.corrcoef(dense[0].ravel(), dense[1].ravel())[0, 1]


WITHOUT_RESERVOIRS = {"gru", "izhikevich", "nvar"}
FROM_FILES = {"file", "rewired"}


@pytest.mark.parametrize(
    "name", sorted(set(config_options("model")) - WITHOUT_RESERVOIRS - FROM_FILES)
)
@pytest.mark.parametrize("rule", [rules.Rescale(), rules.Rescale(spectral_radius=0.5)], ids=repr)
def test_a_rule_that_does_nothing_or_only_rescales_ties_with_its_control(name, rule):
    initial = build(name)
    adapted = adapt(rule, initial, noise(30), np.random.default_rng(0)).network
    control = control_of(initial, adapted)
    np.testing.assert_allclose(control.run(noise(30)), adapted.run(noise(30)), atol=1e-13)


@pytest.mark.parametrize("name", ["cycle", "orthogonal", "balanced", "esn"])
def test_the_control_of_ip_gives_each_gain_and_bias_to_another_neuron_and_keeps_the_wiring(name):
    initial = build(name)
    adapted = rules.GaussianIP(learning_rate=1e-3, epochs=1).adapt(initial, noise(200)).reservoir
    control = control_of(initial, adapted)
    assert (control.weights != initial.weights).nnz == 0
    np.testing.assert_array_equal(control.input_weights, initial.input_weights)
    pairs = [sorted(zip(net.gain, net.bias, strict=True)) for net in (control, adapted)]
    assert pairs[0] == pairs[1]
    assert abs(overlap(control.gain, adapted.gain)) < 0.5


@pytest.mark.parametrize("name", ["cycle", "orthogonal", "balanced", "esn"])
def test_changed_weights_keep_their_places_and_signs_and_trade_their_changes(name):
    initial = build(name)
    changed = initial.weights.copy()
    changed.data = changed.data * np.exp(0.3 * noise(changed.nnz, 1, seed=5).ravel())
    control = control_of(initial, initial.replace(weights=changed)).weights
    np.testing.assert_array_equal(control.sign().toarray(), initial.weights.sign().toarray())
    np.testing.assert_array_equal(np.sort(control.data), np.sort(changed.data))
    rules_change = changed.data - initial.weights.data
    controls_change = control.data - initial.weights.data
    assert np.linalg.norm(controls_change) == pytest.approx(np.linalg.norm(rules_change), rel=0.2)
    assert abs(overlap(controls_change, rules_change)) < 0.4


def test_the_weights_of_a_sign_that_the_rule_leaves_alone_stay():
    initial = build("balanced")
    adapted = rules.InhibitoryBalance(epochs=1).adapt(initial, noise(200)).reservoir
    control = control_of(initial, adapted).weights
    assert (control.maximum(0) != initial.weights.maximum(0)).nnz == 0
    assert (control != adapted.weights).nnz > 0


def test_a_rule_that_keeps_a_matrix_orthogonal_gets_an_orthogonal_control():
    initial = build("orthogonal")
    adapted = initial.replace(weights=initial.weights.T)
    control = control_of(initial, adapted).weights.toarray()
    np.testing.assert_allclose(np.linalg.svd(control)[1], initial.spectral_radius)
    assert abs(overlap(control, adapted.weights)) < 0.2


def test_grown_connections_move_to_free_places_and_keep_each_neurons_sign():
    initial = build("balanced")
    old = initial.weights.toarray()
    signs = np.where((old < 0).any(axis=0), -1, 1)
    grown = np.zeros_like(old)
    grown[:3] = (old[:3] == 0) * signs * 0.01
    np.fill_diagonal(grown, 0)
    control = control_of(initial, initial.replace(weights=old + grown)).weights.toarray()
    moved = control - old
    assert not moved[old != 0].any()
    assert not moved.diagonal().any()
    assert (control * signs >= 0).all()
    assert sorted(moved.ravel()) == sorted(grown.ravel())
    assert moved.any(axis=1).sum() > 20


def test_wiring_that_is_grown_from_nothing_gets_the_control_of_hadsps_paper():
    initial = build("excitatory")
    ours, theirs = (
        rule.adapt(initial, 0.1 * noise(400), rng=0).reservoir
        for rule in (rules.MatchedControl(rules.HADSP()), rules.HADSPControl())
    )
    assert ours.weights.nnz > 0
    np.testing.assert_array_equal(ours.run(noise(30)), theirs.run(noise(30)))


@pytest.mark.parametrize("name", ["esn", "excitatory_random"])
def test_input_weights_that_were_only_shuffled_keep_their_distribution(name):
    initial = build(name)
    shuffled = np.random.default_rng(1).permutation(initial.input_weights)
    control = control_of(initial, initial.replace(input_weights=shuffled)).input_weights
    np.testing.assert_array_equal(np.sort(control, axis=0), np.sort(shuffled, axis=0))
    np.testing.assert_array_equal((control != 0).sum(axis=1), (shuffled != 0).sum(axis=1))
    assert not np.array_equal(control, shuffled)


def test_added_neurons_stay_and_listen_at_random():
    initial = build("cycle", channels=1)
    weights = np.pad(initial.weights.toarray(), (0, 10))
    weights[40:, :4] = 0.1
    control = control_of(initial, Reservoir(weights, np.ones(50))).weights.toarray()
    np.testing.assert_array_equal(control[:40], weights[:40])
    assert sorted(control[40:, :40].ravel()) == sorted(weights[40:, :40].ravel())
    assert control[40:].any(axis=0).sum() > 15


def test_as_many_neurons_are_removed_at_random():
    initial = build("esn", channels=1)
    smaller = Reservoir(initial.weights[:30, :30], initial.input_weights[:30])
    control = control_of(initial, smaller)
    assert radius(control) == pytest.approx(radius(smaller))
    kept = np.flatnonzero(np.isin(initial.input_weights, control.input_weights))
    assert len(kept) == 30
    assert kept.max() >= 30
    assert overlap(control.weights, initial.weights[kept][:, kept]) == pytest.approx(1)


@pytest.mark.parametrize("pairs", [[], [(0, 1)], [(0, 1), (1, 2)], [(0, 1), (1, 0)], [(4, 4)]])
def test_very_sparse_networks_are_matched_too(pairs):
    weights = np.zeros((50, 50))
    for pair in pairs:
        weights[pair] = 0.3
    reservoir = Reservoir(weights, np.ones(50))
    assert_matched(rewire(reservoir, np.random.default_rng(0)), reservoir)


def test_the_two_jobs_are_matched_trial_by_trial():
    jobs = [job(*SMALL, f"rule={rule}") for rule in ("hadsp", "random")]
    a0, b0 = (good_trial(made, 0).metrics for made in jobs)
    a1, b1 = (good_trial(made, 1).metrics for made in jobs)
    for metric in ("spectral_radius", "density"):
        assert (a0[metric], a1[metric]) == pytest.approx((b0[metric], b1[metric]))
    assert a0["spectral_radius"] != a1["spectral_radius"]
    assert a0["nrmse_h1"] != b0["nrmse_h1"]
