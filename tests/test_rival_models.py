"""The fixed networks that rules are held against."""

import numpy as np
import pytest
import reference
from helpers import good_trial, job, noise, random_reservoir
from hypothesis import given
from hypothesis import strategies as st
from reservoirpy import nodes

import plastica
from plastica import ESNRegressor, InputError, Network, readouts, rules
from plastica.config.named import named
from plastica.core.streams import Streams
from plastica.estimators.parameters import with_parameters
from plastica.evaluation.adaptation import adapt
from plastica.networks.contract import pool
from plastica.networks.noise import TrainingNoise
from plastica.networks.wiring import random_orthogonal

NEURAL = ["cycle", "cycle_jumps", "orthogonal", "es2n", "deep", "multiscale", "balanced"]


def build(name, channels=2, **changes):
    sized = {} if name == "nvar" else {"units": 30}
    return with_parameters(named("model", name), sized | changes).build(channels, Streams(0))


def peer(reservoir, kind=nodes.Reservoir, **options):
    activation = {"linear": "identity"}.get(reservoir.activation, reservoir.activation)
    weights = {"W": reservoir.weights.toarray(), "Win": reservoir.input_weights.copy()}
    options = options or {"lr": reservoir.leak}
    return kind(**weights, bias=reservoir.input_bias.copy(), activation=activation, **options)


def peer_states(name, network, inputs):
    if name == "nvar":
        return nodes.NVAR(network.delays, network.order, network.stride).run(inputs)
    if name == "es2n":
        return peer(network, nodes.ES2N, O=network.mixing, proximity=network.leak).run(inputs)
    states = []
    for layer in network.reservoirs:
        states.append(peer(layer).run(states[-1] if states and name == "deep" else inputs))
    return np.hstack(states)


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        *((name, {}) for name in [*NEURAL, "nvar"]),
        ("cycle", {"activation": "linear"}),
        ("nvar", {"delays": 3, "stride": 2, "order": 3}),
    ],
)
def test_states_are_those_of_reservoirpy(name, changes):
    network, inputs = build(name, **changes), noise(300)
    assert np.abs(network.run(inputs) - peer_states(name, network, inputs)).max() < 1e-12


@given(
    st.integers(0, 99),
    st.integers(2, 20),
    st.sampled_from(["tanh", "sigmoid", "linear"]),
    st.booleans(),
)
def test_every_kernel_knows_mixing_and_each_activation(seed, units, activation, mixes):
    mixing = random_orthogonal(units, np.random.default_rng(seed)) if mixes else None
    reservoir = random_reservoir(seed, units, activation=activation, mixing=mixing, leak=0.3)
    sequences = [noise(steps, seed=steps) for steps in (9, 3, 12, 1, 7)]
    wanted = [reference.run(reservoir, own) for own in sequences]
    assert np.allclose(reservoir.run(sequences[0]), wanted[0], rtol=0, atol=1e-12)
    assert np.allclose(
        np.vstack(reservoir.run_each(sequences)), np.vstack(wanted), rtol=0, atol=1e-12
    )
    middle = 0.5 if activation == "sigmoid" else 0
    pooled = [pool(own, "statistics", middle) for own in wanted]
    assert np.allclose(reservoir.pooled(sequences, "statistics"), pooled, rtol=0, atol=1e-12)
    for everywhere in (False, True):
        rule = rules.Oja(learning_rate=0.01, epochs=2, all_weights=everywhere)
        learnt = reference.train(reservoir, sequences[2], 2, reference.oja(0.01), None, everywhere)[
            0
        ]
        if reservoir.weights.nnz:
            assert np.allclose(
                rule.adapt(reservoir, sequences[2]).reservoir.weights.toarray(), learnt
            )


def test_a_long_run_that_mixes_is_right_in_the_lanes():
    network, inputs = build("es2n", units=64, leak=0.6, spectral_radius=0.5), noise(6000)
    assert np.abs(network.run(inputs) - reference.run(network, inputs)).max() < 1e-12


def test_the_rings_are_wired_as_rodan_and_tino_draw_them():
    for units, jump, pairs in [(9, 3, {(0, 3), (3, 6), (0, 6)}), (10, 4, {(0, 4), (4, 8)})]:
        network = build("cycle_jumps", units=units, jump=jump)
        weights = network.weights.toarray() - 0.7 * np.roll(np.eye(units), 1, axis=0)
        assert set(zip(*np.nonzero(np.triu(weights)), strict=True)) == pairs
        assert np.array_equal(weights, weights.T)
        assert set(weights.ravel()) == {0, 0.4}
    signs = build("cycle", channels=1, units=800).input_weights[:, 0]
    assert set(signs) == {-0.5, 0.5}
    assert (signs[761:767] > 0).all()  # the six nines in pi


def test_layers_have_leaks_and_draws_of_their_own():
    assert [r.leak for r in build("deep", leaks=[0.2, 1, 0.5]).reservoirs] == [0.2, 1, 0.5]
    layers = build("multiscale", layers=3, last_leak=0.01).reservoirs
    assert np.allclose([layer.leak for layer in layers], [1, 0.1, 0.01])
    assert not np.array_equal(layers[0].input_weights, layers[1].input_weights)
    with pytest.raises(InputError, match="one for each of 3 layers"):
        build("deep", leaks=[0.5])


def test_a_rule_adapts_each_layer_on_what_the_adapted_ones_give():
    network, inputs, rule = (
        build("deep"),
        noise(100),
        rules.GaussianIP(learning_rate=1e-3, epochs=2),
    )
    adapted = adapt(rule, network, inputs, np.random.default_rng(0)).network
    for before, after in zip(network.reservoirs, adapted.reservoirs, strict=True):
        assert np.array_equal(rule.adapt(before, inputs).reservoir.gain, after.gain)
        inputs = after.run(inputs)


@pytest.mark.parametrize("name", [*NEURAL, "nvar"])
@pytest.mark.parametrize("squares", [False, True])
def test_closed_loops_and_pooling_agree_with_the_plain_contract(name, squares):
    network, inputs = build(name), noise(200)
    features, states = network.snapshots(inputs, network.initial_state())
    readout = readouts.Ridge(alpha=1, squares=squares, input_degree=1).fit(
        features, inputs[::-1], inputs
    )
    plain = [Network.free_run(network, states[t], inputs[t], readout, 9) for t in range(6)]
    assert np.allclose(network.free_runs(states[:6], inputs[:6], readout, 9), plain, atol=1e-10)
    sequences = np.split(inputs, [5, 30, 31, 90])
    means = [network.run(own).mean(axis=0) for own in sequences]
    assert np.allclose(network.pooled(sequences, "mean"), means, atol=1e-12)


@pytest.mark.parametrize("name", [*NEURAL, "nvar"])
def test_an_estimator_streams_and_saves_it(name):
    inputs = noise(200)
    sized = () if name == "nvar" else (30, rules.HADSP())
    fitted = ESNRegressor(*sized, model=name, readout="squared", random_state=0).fit(
        inputs, inputs[:, 0] ** 2
    )
    fitted.save("model.npz")
    stream = plastica.load("model.npz").stream()
    pieces = np.concatenate([stream.predict(piece) for piece in np.split(inputs, [1, 70])])
    assert np.allclose(pieces, fitted.predict(inputs), atol=1e-8)


@pytest.mark.parametrize("name", [*NEURAL, "esn", "excitatory", "growing"])
def test_the_bias_does_not_follow_the_input_scaling(name):
    def biases(**changes):
        return np.hstack([r.bias + r.input_bias for r in build(name, **changes).reservoirs])

    usual = biases(bias_scaling=0.3, input_scaling=1.0)
    assert np.array_equal(usual, biases(bias_scaling=0.3, input_scaling=1e-4))
    assert usual.any()
    assert np.allclose(2 * usual, biases(bias_scaling=0.6))
    space = job(f"model={name}", "rule=none", "task=narma10", "tune=optuna").config["tune"]["space"]
    assert space["model.input_scaling"]["low"] == 1e-4
    assert "model.bias_scaling" in space


def test_state_noise_is_seeded_and_acts_only_in_training():
    inputs, network = noise(3000), build("esn", noise=0.01, density=0.0, activation="linear")
    clean = build("esn", density=0.0, activation="linear")
    assert TrainingNoise.of(clean) is None
    assert np.array_equal(network.run(inputs), clean.run(inputs))
    noisy = TrainingNoise(network).next_network(len(inputs)).run(inputs)
    assert np.array_equal(noisy, TrainingNoise(network).next_network(len(inputs)).run(inputs))
    assert np.std(noisy - clean.run(inputs)) == pytest.approx(0.01, rel=0.02)
    assert np.abs(np.corrcoef((noisy - clean.run(inputs)).T) - np.eye(30)).max() < 0.1


def test_state_noise_steadies_a_closed_loop():
    def lost(size):
        common = "task=mg17_free", "model=esn", "model.units=60", "rule=none", "readout.alpha=1e-12"
        made = job(*common, "task.train_steps=1500", f"model.noise={size}")
        return sum(made.run_trial(number).status != "ok" for number in range(8))

    assert lost(0) >= 3
    assert lost(1e-2) == 0


@pytest.mark.parametrize(
    ("model", "published"),
    [
        ("orthogonal model.spectral_radius=1", 89.4),
        ("es2n model.leak=0.05 model.density=1", 98.4),
        ("cycle model.activation=linear", 99.1),
    ],
)
def test_memory_under_ceni_and_gallicchios_set_up(model, published):
    made = job(
        *f"model={model} model.units=100 model.input_scaling=0.1 model.bias_scaling=0".split(),
        *("rule=none", "readout=pinv", "task=memory", "task.amplitude=0.8", "task.max_delay=200"),
        *("task.train_steps=5000", "task.test_steps=1000"),
    )
    scores = [good_trial(made, number).metrics["mc"] for number in range(6)]
    assert np.mean(scores) == pytest.approx(published, rel=0.03)


def test_sizes_that_cannot_work_are_refused_before_any_trial():
    for line, words in [
        ("model=orthogonal model.units=9000", "model.units=9000"),
        ("model=nvar task=mg17_band", "lower model.delays"),
        ("model=nvar rule=ip", "rule=none"),
    ]:
        with pytest.raises(InputError, match=words):
            job("task=narma10", "rule=none", *line.split())
