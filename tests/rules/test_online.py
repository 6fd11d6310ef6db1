import numpy as np
import pytest
import reference
from helpers import job, noise, random_reservoir
from hypothesis import given
from hypothesis import strategies as st
from reservoirpy import nodes

from plastica import Reservoir, rules
from plastica.core.settings import InputError
from plastica.estimators.parameters import with_parameters
from plastica.networks.reservoir import DivergenceError

FAST = {"learning_rate": 0.004, "epochs": 2}
CASES = {
    "oja": (rules.Oja(**FAST), "tanh", lambda: (reference.oja(0.004), None)),
    "anti_oja": (rules.AntiOja(**FAST), "tanh", lambda: (reference.oja(-0.004), None)),
    "anti_hebbian": (
        rules.AntiHebbian(**FAST),
        "tanh",
        lambda: (reference.anti_hebbian(0.004), None),
    ),
    "bcm": (
        rules.BCM(**FAST, threshold_rate=0.2),
        "tanh",
        lambda: (reference.bcm(0.004, 0.2), None),
    ),
    "ip": (
        rules.GaussianIP(**FAST, mean=0.1),
        "tanh",
        lambda: (None, reference.gaussian_ip(0.004, 0.1, 0.5)),
    ),
    "ip_exponential": (
        rules.ExponentialIP(**FAST),
        "sigmoid",
        lambda: (None, reference.exponential_ip(0.004, 0.2)),
    ),
    "synergistic": (
        rules.Simultaneous(rules.AntiOja(**FAST), rules.ExponentialIP(**FAST)),
        "sigmoid",
        lambda: (reference.oja(-0.004), reference.exponential_ip(0.004, 0.2)),
    ),
}


@pytest.mark.parametrize("name", CASES)
@given(st.integers(0, 999), st.integers(6, 30), st.sampled_from([0.6, 1.0]))
def test_each_rule_follows_its_equations(name, seed, units, leak):
    rule, activation, equations = CASES[name]
    reservoir, inputs = random_reservoir(seed, units, leak=leak, activation=activation), noise(20)
    adapted = rule.adapt(reservoir, inputs).reservoir
    expected = reference.train(reservoir, inputs, 2, *equations())
    for ours, theirs in zip(
        (adapted.weights.toarray(), adapted.gain, adapted.bias), expected, strict=True
    ):
        np.testing.assert_allclose(ours, theirs, atol=1e-11)
    assert adapted.weights.nnz == reservoir.weights.nnz


@pytest.mark.parametrize("name", [name for name in CASES if not name.startswith("ip")])
@given(st.integers(0, 999), st.integers(1, 30), st.integers(1, 27), st.sampled_from([0.6, 1.0]))
def test_each_rule_follows_its_equations_when_all_weights_learn(name, seed, units, steps, leak):
    rule, activation, equations = CASES[name]
    key = "0__all_weights" if name == "synergistic" else "all_weights"
    reservoir = random_reservoir(seed, units, leak=leak, activation=activation)
    adapted = with_parameters(rule, {key: True}).adapt(reservoir, noise(steps)).reservoir
    expected = reference.train(reservoir, noise(steps), 2, *equations(), all_weights=True)
    for ours, theirs in zip(
        (adapted.weights.toarray(), adapted.gain, adapted.bias), expected, strict=True
    ):
        np.testing.assert_allclose(ours, theirs, atol=1e-11)


@pytest.mark.parametrize("units", [5, 8, 19])
def test_a_full_matrix_runs_and_takes_ip_as_its_equations_say(units):
    sparse, inputs = random_reservoir(units=units), noise(30)
    full = rules.AntiHebbian(**FAST, all_weights=True).adapt(sparse, inputs).reservoir
    assert full.packed.dense
    np.testing.assert_allclose(np.linalg.norm(full.weights.toarray(), axis=1), 1, rtol=1e-14)
    np.testing.assert_allclose(full.run(inputs), reference.run(full, inputs), atol=1e-13)
    tuned = rules.GaussianIP(**FAST).adapt(full, inputs).reservoir
    _, *expected = reference.train(full, inputs, 2, None, reference.gaussian_ip(0.004, 0, 0.5))
    np.testing.assert_allclose([tuned.gain, tuned.bias], expected, atol=1e-11)


def test_ojas_rule_grows_the_leading_component_from_one_connection_if_zeros_learn():
    """Three neurons relay weak inputs to a fourth, which at first listens to one of them."""
    direction = np.array([2, -1, 2]) / 3
    inputs = 0.05 * (noise(4000, 1) * direction + 0.2 * noise(4000, 3, seed=2))
    weights = np.outer([0, 0, 0, 1], [0.01, 0, 0, 0])
    rule = rules.Oja(learning_rate=0.1, epochs=5, all_weights=True)
    row = rule.adapt(Reservoir(weights, np.eye(4, 3)), inputs).reservoir.weights.toarray()[3]
    grown = row[:3] - [0.01, 0, 0]
    np.testing.assert_allclose(grown / np.linalg.norm(grown), direction, atol=0.05)


def test_a_full_matrix_that_is_too_large_is_refused_before_it_is_made():
    with pytest.raises(InputError, match=r"rule.all_weights=true: .* at most 5,000 units"):
        job("model=esn", "model.units=5001", "rule=oja", "rule.all_weights=true")


def test_ojas_rule_finds_the_leading_principal_component():
    """Three neurons relay weak inputs to a fourth, which is then nearly linear."""
    direction = np.array([2, -1, 2]) / 3
    inputs = 0.05 * (noise(4000, 1) * direction + 0.2 * noise(4000, 3, seed=2))
    reservoir = Reservoir(np.outer([0, 0, 0, 1], [0.3, 0.3, 0.3, 0]), np.eye(4, 3))
    learnt = rules.Oja(learning_rate=1.0, epochs=3).adapt(reservoir, inputs).reservoir
    np.testing.assert_allclose(learnt.weights.data, direction, atol=0.03)


@pytest.mark.parametrize(
    ("rule", "activation", "log_density"),
    [
        (rules.GaussianIP(mean=0.2, std=0.3, epochs=1), "tanh", lambda y: -((y - 0.2) ** 2) / 0.18),
        (
            rules.GaussianIP(mean=0.2, std=0.3, epochs=1),
            "sigmoid",
            lambda y: -((y - 0.2) ** 2) / 0.18,
        ),
        (rules.ExponentialIP(epochs=1), "sigmoid", lambda y: -y / 0.2),
    ],
)
def test_ip_descends_the_gradient_of_its_divergence(rule, activation, log_density):
    def loss(a, b, z=0.7):
        y = np.tanh(a * z + b) if activation == "tanh" else 1 / (1 + np.exp(-a * z - b))
        return -np.log(a * (1 - y**2 if activation == "tanh" else y * (1 - y))) - log_density(y)

    adapted = rule.adapt(
        Reservoir([[0]], [1], -0.3, gain=1.2, activation=activation), [0.7]
    ).reservoir
    h = 1e-6
    gradient = [loss(1.2 + h, -0.3) - loss(1.2 - h, -0.3), loss(1.2, h - 0.3) - loss(1.2, -h - 0.3)]
    step = np.array([adapted.gain[0] - 1.2, adapted.bias[0] + 0.3]) / rule.learning_rate
    np.testing.assert_allclose(step, -np.array(gradient) / (2 * h), rtol=1e-6)


@pytest.mark.parametrize("activation", ["tanh", "sigmoid"])
def test_ip_agrees_with_reservoirpy(activation):
    reservoir, inputs = random_reservoir(gain=1, bias=0, activation=activation), noise(400)
    kind = rules.GaussianIP if activation == "tanh" else rules.ExponentialIP
    ours = kind(learning_rate=1e-3, epochs=1, mean=0.2).adapt(reservoir, inputs).reservoir
    weights = {
        "W": reservoir.weights.copy(),
        "Win": reservoir.input_weights,
        "bias": reservoir.input_bias,
    }
    options = {"mu": 0.2, "sigma": 0.5, "learning_rate": 1e-3, "activation": activation}
    theirs = nodes.IPReservoir(**weights, **options).fit(inputs)
    np.testing.assert_allclose([ours.gain, ours.bias], [theirs.a, theirs.b], atol=1e-12)


def test_a_neuron_without_inputs_stays_finite_and_unconnected():
    reservoir = Reservoir([[0, 0], [1, 0]], [0, 1])
    rule = rules.Simultaneous(rules.AntiHebbian(**FAST), rules.GaussianIP(**FAST))
    adapted = rule.adapt(reservoir, noise(50, 1)).reservoir
    np.testing.assert_allclose(adapted.weights.toarray(), [[0, 0], [1, 0]])
    assert adapted.gain[0] > 1


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (rules.GaussianIP(learning_rate=0.5, std=0.05), "gain passed through zero in epoch 1"),
        (rules.AntiOja(learning_rate=5.0), "overflowed in epoch"),
        (rules.AntiOja(learning_rate=5.0, all_weights=True), "overflowed in epoch"),
    ],
)
def test_a_blow_up_is_never_silent(rule, message):
    with pytest.raises(DivergenceError, match=message):
        rule.adapt(random_reservoir(), noise(300))


@pytest.mark.parametrize(
    ("rule", "changes", "message"),
    [
        (rules.GaussianIP(), {"gain": 0}, "no gain may be 0"),
        (rules.ExponentialIP(), {}, "model=sigmoid"),
        (rules.AntiOja(), {"density": 0}, "this reservoir has none"),
    ],
)
def test_a_rule_that_cannot_work_says_why(rule, changes, message):
    with pytest.raises(InputError, match=message):
        rule.adapt(random_reservoir(**changes), noise(10))
