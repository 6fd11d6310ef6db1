"""Networks that share their wiring, in the lanes: against the serial kernels and the equations."""

import numpy as np
import pytest
import reference
from helpers import noise, random_reservoir

from plastica import rules
from plastica.networks import siblings
from plastica.networks.reservoir import DivergenceError
from plastica.rules.siblings import adapt_together

INPUTS = noise(60)
# Each rule at the learning rate eta, with its synaptic and its intrinsic part in plain NumPy.
RULES = {
    "oja": lambda eta: (rules.Oja(learning_rate=eta, epochs=2), reference.oja(eta), None),
    "anti_oja": lambda eta: (rules.AntiOja(learning_rate=eta, epochs=2), reference.oja(-eta), None),
    "anti_hebbian": lambda eta: (
        rules.AntiHebbian(learning_rate=eta, epochs=2),
        reference.anti_hebbian(eta),
        None,
    ),
    "bcm": lambda eta: (
        rules.BCM(learning_rate=eta, epochs=2, threshold_rate=0.1 + eta),
        reference.bcm(eta, 0.1 + eta),
        None,
    ),
    "ip": lambda eta: (
        rules.GaussianIP(learning_rate=eta, epochs=2, std=0.4 + 10 * eta),
        None,
        reference.gaussian_ip(eta, 0.0, 0.4 + 10 * eta),
    ),
    "both": lambda eta: (
        rules.Simultaneous(
            rules.Oja(learning_rate=eta, epochs=2), rules.GaussianIP(learning_rate=eta, epochs=2)
        ),
        reference.oja(eta),
        reference.gaussian_ip(eta, 0.0, 0.5),
    ),
}


@pytest.fixture(autouse=True)
def lanes_on_any_processor(monkeypatch):
    monkeypatch.setattr(siblings, "WIDE_REGISTERS", True)


def family(count=8, **options):
    """Reservoirs that differ in everything but their wiring."""
    first = random_reservoir(**options)
    return [
        first.replace(
            weights=first.weights * factor,
            input_weights=first.input_weights / factor,
            bias=first.bias * factor,
            gain=first.gain**factor,
            input_bias=first.input_bias + factor - 1,
            leak=factor,
        )
        for factor in np.linspace(0.5, 1, count)
    ]


def parameters(reservoir):
    return np.concatenate([reservoir.weights.toarray().ravel(), reservoir.gain, reservoir.bias])


@pytest.mark.parametrize("activation", ["tanh", "sigmoid", "linear"])
def test_each_lane_runs_as_its_network_does_alone(activation):
    networks = family(13, activation=activation)
    runs = siblings.simulations(networks, INPUTS, start=5, wanted=range(20, 50))
    for network, run in zip(networks, runs, strict=True):
        alone = network.run(INPUTS[5:])
        assert alone == pytest.approx(reference.run(network, INPUTS[5:]))
        for steps in np.arange(20, 50), np.arange(40, 60), np.arange(5, 60):  # kept, later, earlier
            states = np.vstack([block for _, block in run.features_at(steps)])
            assert np.array_equal(states, alone[steps - 5])


@pytest.mark.parametrize("name", RULES)
def test_each_lane_learns_as_the_serial_kernel_and_the_plain_equations(name):
    networks = family(7)
    stated = [RULES[name](eta) for eta in np.linspace(0, 0.003, 7)]
    adapted = adapt_together([rule for rule, _, _ in stated], networks, INPUTS)
    for network, (rule, synaptic, intrinsic), ours in zip(networks, stated, adapted, strict=True):
        assert np.array_equal(parameters(ours), parameters(rule.adapt(network, INPUTS).reservoir))
        weights, gain, bias = reference.train(network, INPUTS, 2, synaptic, intrinsic)
        assert parameters(ours) == pytest.approx(np.concatenate([weights.ravel(), gain, bias]))


@pytest.mark.parametrize("combination", [rules.Chain, rules.Simultaneous])
def test_combined_rules_keep_their_own_numbers_of_epochs(combination):
    rule = combination(
        rules.BCM(learning_rate=0.01, epochs=3), rules.ExponentialIP(learning_rate=0.01, epochs=1)
    )
    networks = family(activation="sigmoid")
    for network, ours in zip(networks, adapt_together([rule] * 8, networks, INPUTS), strict=True):
        assert np.array_equal(parameters(ours), parameters(rule.adapt(network, INPUTS).reservoir))


def test_a_lane_that_blows_up_is_left_to_the_serial_rule_and_spoils_no_other():
    networks = family()
    given = [rules.AntiOja(learning_rate=1e-3, epochs=2)] * 8
    given[2] = rules.AntiOja(learning_rate=1e3, epochs=2)
    adapted = adapt_together(given, networks, INPUTS)
    assert [each is None for each in adapted] == [place == 2 for place in range(8)]
    with pytest.raises(DivergenceError):
        given[2].adapt(networks[2], INPUTS)


def test_what_the_lanes_cannot_do_is_left_alone():
    class Changed(rules.Oja):
        def adapt(self, reservoir, inputs, rng=None):
            return rules.Adaptation(reservoir)

    for rule in Changed(), rules.Oja(all_weights=True), rules.Chain(rules.Oja(), rules.Rescale()):
        assert adapt_together([rule] * 8, family(), INPUTS) == [None] * 8

    networks = [*family(6), random_reservoir(seed=1), family()[0].replace(mixing=np.eye(13))]
    given = [rules.Oja(epochs=2), *[rules.Oja(epochs=1)] * 7]
    in_lanes = [each is not None for each in adapt_together(given, networks, INPUTS)]
    assert in_lanes == [False, True, True, True, True, True, False, False]
