from dataclasses import replace

import numpy as np
import pytest
import reference
from helpers import noise, random_reservoir
from reservoirpy import nodes

from plastica import InputError, Reservoir, check_rule, rules
from plastica.config.named import named
from plastica.core.streams import Streams
from plastica.networks.wiring import random_orthogonal


def test_flow_control_is_schubert_and_gros_factor_on_the_recurrent_input():
    mixing = random_orthogonal(13, np.random.default_rng(0))
    reservoir, inputs = random_reservoir(mixing=mixing, leak=0.7), noise(200)
    w, a, x = reservoir.weights.toarray(), np.ones(13), np.zeros(13)
    for u in inputs:
        r, new = a * (w @ x), reference.update(reservoir, x, u, a[:, None] * w)[2]
        a, x = np.maximum(a + 3.0 * a * (0.01 * x**2 - r**2), 0.001), new
    rule = rules.FlowControl(learning_rate=3.0, target_radius=0.1, epochs=1)
    assert np.allclose(rule.adapt(reservoir, inputs).reservoir.weights.toarray(), a[:, None] * w)


@pytest.mark.parametrize("start", [0.3, 2.5])
@pytest.mark.parametrize("target", [0.6, 1.0])
def test_flow_control_reaches_its_spectral_radius_under_independent_inputs(start, target):
    model = replace(named("model", "esn"), units=200, spectral_radius=start)
    reservoir = Reservoir(model.build(1, Streams(0)).weights, 0.5 * np.eye(200))
    inputs = np.random.default_rng(0).standard_normal((5000, 200))
    adapted = rules.FlowControl(target_radius=target).adapt(reservoir, inputs).reservoir
    assert adapted.spectral_radius == pytest.approx(target, rel=0.08)


def test_inhibitory_balance_follows_its_equation_and_keeps_every_sign():
    reservoir, inputs = random_reservoir(activation="sigmoid"), noise(300)
    rule = rules.InhibitoryBalance(learning_rate=0.02, target_rate=0.6, target_spread=0.5, epochs=2)
    learnt = rule.adapt(reservoir, inputs, rng=0).reservoir.weights.toarray()
    before = reservoir.weights.toarray()
    assert np.allclose(learnt, reference.steps(reservoir, inputs, rule)[0])
    assert np.array_equal(np.sign(learnt), np.sign(before))
    assert np.array_equal(learnt[before > 0], before[before > 0])


def test_inhibitory_balance_brings_an_overexcited_network_to_each_neurons_target():
    reservoir = replace(named("model", "balanced"), inhibition=0.4).build(1, Streams(0))
    rule, inputs = rules.InhibitoryBalance(target_rate=0.4, target_spread=0.2), noise(2000, 1)
    targets = rule.initial_traces(reservoir, np.random.default_rng(0))
    rates = rule.adapt(reservoir, inputs, rng=0).reservoir.run(inputs).mean(axis=0)
    assert reservoir.run(inputs).mean() > 0.8
    assert np.median(np.abs(rates - targets)) < 0.01
    assert set(np.sign(reservoir.weights[:, :240].data)) == {1}
    assert set(np.sign(reservoir.weights[:, 240:].data)) == {-1}


def test_both_keep_the_contract():
    assert all(map(check_rule, (rules.FlowControl(), rules.InhibitoryBalance())))
    with pytest.raises(InputError, match="model=balanced"):
        rules.InhibitoryBalance().adapt(random_reservoir(), noise(5))


def test_without_a_cap_a_neuron_gains_as_many_partners_as_it_needs():
    reservoir = Reservoir(np.zeros((70, 70)), np.linspace(0.05, 0.2, 70))
    rule = rules.HADSP(max_partners=None, increment=0.002, window=5)
    inputs = 1 + noise(1000, 1)
    grown = rule.adapt(reservoir, inputs, rng=0).reservoir.weights.toarray()
    assert np.allclose(grown, reference.grow(reservoir, inputs, rule, np.random.default_rng(0)))
    assert np.count_nonzero(grown, axis=1).max() > 48


@pytest.mark.parametrize(
    ("kind", "homeostasis", "target", "spread"),
    [(rules.MeanHAG, "mean", 0.7, 0.1), (rules.VarianceHAG, "variance", 0.08, 0.02)],
)
def test_hag_grows_much_the_same_network_as_reservoirpys(kind, homeostasis, target, spread):
    """Theirs has other random draws, and leaves a window's first step out of the correlation."""
    model = replace(named("model", "excitatory"), units=40, input_scaling=0.15)
    reservoir, inputs = model.build(4, Streams(0)), (1 + noise(12_000, 4)) / 2
    rule = kind(
        target_rate=target,
        band_width=spread,
        increment=0.02,
        window=40,
        longest_window=None,
        max_partners=None,
    )
    ours = rule.adapt(reservoir, inputs, rng=0).reservoir
    node = nodes.HAGReservoir(
        homeostasis=homeostasis,
        target=target,
        spread=spread,
        weight_increment=0.02,
        min_window=40,
        max_window=40,
        W=np.zeros((40, 40)),
        Win=reservoir.input_weights.copy(),
        bias=reservoir.bias.copy(),
        seed=0,
    ).fit(inputs)
    theirs = reservoir.replace(weights=node.W)
    assert ours.spectral_radius == pytest.approx(theirs.spectral_radius, rel=0.05)
    assert ours.weights.sum() == pytest.approx(theirs.weights.sum(), rel=0.03)
    assert ours.weights.nnz == pytest.approx(theirs.weights.nnz, rel=0.2)
    assert np.corrcoef(ours.weights.toarray().ravel(), node.W.ravel())[0, 1] > 0.9
