from dataclasses import dataclass

import numpy as np
import pytest
import reference
from helpers import noise, random_reservoir
from hypothesis import given
from hypothesis import strategies as st

from plastica import check_rule, rules
from plastica.core.settings import InputError
from plastica.networks.reservoir import DivergenceError
from plastica.rules.online import SynapticRule


@dataclass(frozen=True, kw_only=True)
class Everything(rules.StepRule):
    """Reads every field of a neuron, uses every function, and would turn a zero weight into NaN."""

    rate: float = 0.01
    power: int = 3

    def weight(self, w, pre, post):
        change = np.where((pre > 0) & (post.state <= 0.5), np.sign(w), -np.tanh(post.trace))
        change += np.sqrt(abs(post.recurrent)) * post.gain - 2 * np.abs(post.bias) ** self.power
        change -= ((pre < -0.5) | (post.previous >= 0.2)) * post.response * post.net_input**2
        return w + self.rate * np.clip(change, -1, 1) * (w / w if not self.all_weights else 1.0)

    def gain(self, neuron):
        return neuron.gain * np.exp(self.rate * (neuron.previous**2 - neuron.recurrent**2))

    def bias(self, neuron):
        return np.maximum(neuron.bias - self.rate * np.log(2 + neuron.response), -0.3)

    def trace(self, neuron):
        return np.minimum(neuron.trace + 0.1 * (neuron.net_input != neuron.state), 1)


@given(st.integers(0, 999), st.integers(3, 30), st.sampled_from([0.6, 1.0]), st.booleans())
def test_the_compiled_methods_do_what_they_do_on_arrays(seed, units, leak, all_weights):
    reservoir = random_reservoir(seed, units, density=0.9 if units < 6 else 0.4, leak=leak)
    rule = Everything(epochs=2, all_weights=all_weights)
    adapted = rule.adapt(reservoir, noise(15)).reservoir
    found = adapted.weights.toarray(), adapted.gain, adapted.bias
    for ours, theirs in zip(found, reference.steps(reservoir, noise(15), rule), strict=True):
        np.testing.assert_allclose(ours, theirs, atol=1e-10)


@dataclass(frozen=True, kw_only=True)
class MyAntiOja(rules.StepRule):
    learning_rate: float = 0.004

    def weight(self, w, pre, post):
        return w - self.learning_rate * post.state * (pre - post.state * w)


def test_anti_oja_written_as_a_step_rule_is_the_built_in_one():
    ours, built_in = (
        kind(learning_rate=0.004, epochs=3).adapt(random_reservoir(), noise(200))
        for kind in (MyAntiOja, rules.AntiOja)
    )
    np.testing.assert_allclose(ours.reservoir.weights.data, built_in.reservoir.weights.data)
    np.testing.assert_allclose(ours.history["weight_change"], built_in.history["weight_change"])
    with pytest.raises(DivergenceError, match="overflowed in epoch"):
        MyAntiOja(learning_rate=5.0).adapt(random_reservoir(), noise(300))


def test_a_rule_for_gains_alone_needs_no_connections_and_may_return_a_constant():
    class Doubled(rules.StepRule):
        def gain(self, neuron):
            return 2

    adapted = Doubled().adapt(random_reservoir(density=0), noise(5)).reservoir
    assert adapted.gain.tolist() == [2.0] * 13


class Branching(rules.StepRule):
    def weight(self, w, pre, post):
        return w if pre > 0 else 0.5 * w


class Misspelt(rules.StepRule):
    def weights(self, w, pre, post):
        return 0.5 * w


@dataclass(frozen=True, kw_only=True)
class UnknownKind(SynapticRule):
    def kernel_terms(self):
        return 7, 0.1, 0.0


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (Branching(), "Branching cannot be compiled.*In place of an if.*use np.where"),
        (Misspelt(), "Misspelt changes nothing"),
        (UnknownKind(learning_rate=0.1, epochs=1), "kind 7.*derive from rules.StepRule"),
    ],
)
def test_a_rule_that_the_kernel_cannot_run_is_refused(rule, message):
    with pytest.raises(InputError, match=message):
        rule.adapt(random_reservoir(), noise(5))


@pytest.mark.parametrize(
    "rule",
    [
        rules.HADSP(),
        rules.ExponentialIP(),
        rules.MatchedControl(rules.BCM()),
        rules.Chain(rules.AntiHebbian(), rules.VarianceHAG()),
        MyAntiOja(),
    ],
    ids=lambda rule: type(rule).__name__,
)
def test_sound_rules_pass_the_check(rule):
    assert "is deterministic" in check_rule(rule)


class Doing:
    def __init__(self, action):
        self.action, self.calls = action, 0

    def adapt(self, reservoir, inputs, rng=None):
        self.calls += 1
        result = self.action(self, reservoir, inputs)
        return result if isinstance(result, rules.Adaptation) else rules.Adaptation(reservoir)


def with_bias(reservoir, bias):
    return rules.Adaptation(reservoir.replace(bias=bias))


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda s, r, u: with_bias(r, np.random.default_rng().random()), "not deterministic"),
        (lambda s, r, u: with_bias(r, s.calls), "not deterministic"),
        (lambda s, r, u: u.fill(0), "changes the inputs"),
        (lambda s, r, u: r.weights.data.fill(0), "writes into the reservoir"),
        (lambda s, r, u: setattr(r.weights, "data", 2 * r.weights.data), "changes the reservoir"),
        (lambda s, r, u: with_bias(r, np.nan), "does not stay finite"),
        (lambda s, r, u: rules.Adaptation(r, metrics={"m": np.inf}), "does not stay finite in: m"),
        (lambda s, r, u: rules.AntiOja(learning_rate=9.0).adapt(r, u), "does not stay finite"),
    ],
)
def test_the_check_names_what_a_rule_does_wrong(action, message):
    with pytest.raises(InputError, match=f"Doing breaks the contract(.|\n)*{message}"):
        check_rule(Doing(action))
