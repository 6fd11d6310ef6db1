"""Rules with state: init and advance, alone and together."""

import io
from dataclasses import dataclass, replace

import numpy as np
import pytest
import reference
from helpers import noise, random_reservoir
from hypothesis import given, settings
from hypothesis import strategies as st

from plastica import Reservoir, check_rule, rules
from plastica.core.settings import InputError
from plastica.rules.lockstep import Lockstep, learner_for

STEPS = 60
FAST = {"learning_rate": 0.01, "epochs": 1}
GROWING = {"target_rate": 0.5, "band_width": 0.05, "increment": 0.1, "window": 5}


@dataclass(frozen=True, kw_only=True)
class Clipped(rules.StepRule):
    """Its weights reach exactly zero, and come back."""

    epochs: int = 1

    def weight(self, w, pre, post):
        return np.maximum(w + 0.3 * (pre - 0.5) * (post.state - post.trace), 0)

    def trace(self, neuron):
        return 0.8 * neuron.trace + 0.2 * neuron.state


@dataclass(frozen=True)
class Jitter(rules.StatefulRule):
    """A user's rule in plain NumPy, with a running mean and random numbers."""

    epochs: int = 1

    def init(self, reservoir, rng=None):
        stream = rules.GeneratorState.of(np.random.default_rng(rng))
        return rules.Carry.at_rest(reservoir, (np.zeros(reservoir.units), stream))

    def advance(self, carry, inputs, targets=None):
        reservoir, state = carry.reservoir, carry.state
        mean, stream = carry.rule_state
        rng = stream.generator()
        states = np.empty((len(inputs), reservoir.units))
        for time, sample in enumerate(inputs):
            state = states[time] = reservoir.run([sample], state)[0]
            mean = 0.9 * mean + 0.1 * state
            reservoir = reservoir.replace(bias=reservoir.bias - 0.05 * rng.random() * mean)
        rule_state = (mean, rules.GeneratorState.of(rng))
        return states, carry.replace(reservoir=reservoir, state=state, rule_state=rule_state)


HOMEOSTASIS = rules.Homeostasis(bias_rate=0.05, gain_rate=0.02, calibration=12)
FUSED = rules.Simultaneous(
    Clipped(), rules.BCM(**FAST), rules.AntiOja(**FAST), rules.GaussianIP(**FAST), HOMEOSTASIS
)
RULES = {
    "none": rules.NoPlasticity(),
    "oja": rules.Oja(**FAST),
    "anti_hebbian": rules.AntiHebbian(**FAST),
    "full_anti_hebbian": rules.AntiHebbian(**FAST, all_weights=True),
    "bcm": rules.BCM(**FAST, threshold_rate=0.2),
    "full_bcm": rules.BCM(**FAST, threshold_rate=0.2, all_weights=True),
    "ip": rules.GaussianIP(**FAST),
    "flow_control": rules.FlowControl(**FAST),
    "inhibitory_balance": rules.InhibitoryBalance(**FAST, target_spread=0.5),
    "homeostasis": HOMEOSTASIS,
    "clipped": Clipped(),
    "hadsp": rules.HADSP(**GROWING, max_partners=4),
    "hadsp_notebook": rules.HADSP(**GROWING, averaged_steps=2),
    "mean_hag": rules.MeanHAG(**GROWING, longest_window=12),
    "variance_hag": rules.VarianceHAG(window=4, longest_window=9, saturation=0.5),
    "synergistic": rules.Simultaneous(rules.AntiOja(**FAST), rules.ExponentialIP(**FAST)),
    "fused": FUSED,
}
SLOW_RULES = {
    "users": Jitter(),
    "growth_with_oja": rules.Simultaneous(
        rules.MeanHAG(**GROWING, longest_window=12), rules.Oja(**FAST)
    ),
    "users_with_bcm": rules.Simultaneous(Jitter(), rules.BCM(**FAST)),
}
RANDOM_WINDOWS = {"mean_hag", "variance_hag"}

cut_lists = st.lists(st.integers(0, STEPS), min_size=1, max_size=5).map(sorted)


def sigmoid_reservoir(seed=0):
    return random_reservoir(seed, activation="sigmoid", leak=0.7)


def stored(carry):
    file = io.BytesIO()
    np.savez(file, allow_pickle=False, **carry.to_arrays())
    file.seek(0)
    return rules.Carry.from_arrays(dict(np.load(file, allow_pickle=False)))


def parameters(reservoir):
    return np.column_stack([reservoir.weights.toarray(), reservoir.gain, reservoir.bias])


def assert_same_reservoir(first, second):
    np.testing.assert_allclose(parameters(first), parameters(second), atol=1e-11)


@pytest.mark.parametrize("name", [*RULES, *SLOW_RULES])
@settings(max_examples=4)
@given(seed=st.integers(0, 999), cuts=cut_lists)
def test_cutting_the_input_changes_no_number(name, seed, cuts):
    rule = (RULES | SLOW_RULES)[name]
    inputs = noise(STEPS, seed=seed)
    start = rule.init(sigmoid_reservoir(seed), seed)
    whole_states, whole = rule.advance(start, inputs)

    carry = start
    pieces = []
    for piece in np.split(inputs, sorted([*cuts, 23])):
        states, carry = rule.advance(rules.Carry.from_arrays(carry.to_arrays()), piece)
        pieces.append(states)
    np.testing.assert_allclose(np.vstack(pieces), whole_states, atol=1e-11)
    np.testing.assert_allclose(carry.state, whole_states[-1], atol=1e-11)
    assert_same_reservoir(carry.reservoir, whole.reservoir)
    changed = np.abs(parameters(whole.reservoir) - parameters(start.reservoir)).max() > 1e-4
    assert changed == (name != "none")


@pytest.mark.parametrize("name", sorted((RULES | SLOW_RULES).keys() - RANDOM_WINDOWS - {"none"}))
def test_an_epoch_of_adapt_is_advance_from_rest_and_can_be_saved_and_gone_on_with(name):
    rule = (RULES | SLOW_RULES)[name]
    inputs = noise(STEPS)
    states, whole = rule.advance(rule.init(sigmoid_reservoir(), 3), inputs)
    adapted = rule.adapt(sigmoid_reservoir(), inputs[:33], 3)
    later_states, carry = rule.advance(stored(adapted.carry), inputs[33:])
    np.testing.assert_allclose(later_states, states[33:], atol=1e-11)
    assert_same_reservoir(carry.reservoir, whole.reservoir)


@pytest.mark.parametrize("rule", [RULES["bcm"], RULES["flow_control"], Jitter()], ids=repr)
def test_a_new_epoch_forgets_the_activity_and_keeps_the_rules_own_state(rule):
    carry = rule.init(sigmoid_reservoir(), 0)
    for _ in range(2):
        _, carry = rule.advance(carry.restarted(), noise(20))
    twice = replace(rule, epochs=2)
    assert_same_reservoir(twice.adapt(sigmoid_reservoir(), noise(20), 0).reservoir, carry.reservoir)
    _, last_stage = twice.stages(sigmoid_reservoir(), noise(20), 0)
    assert_same_reservoir(last_stage.reservoir, carry.reservoir)


@pytest.mark.parametrize("name", ["full_bcm", "bcm", "clipped", "hadsp"])
def test_each_feature_is_the_step_of_the_reservoir_as_it_then_was(name):
    rule = RULES[name]
    carry = rule.init(sigmoid_reservoir(), 0)
    states, _ = rule.advance(carry, noise(12))
    for sample, state in zip(noise(12), states, strict=True):
        _, _, expected = reference.update(carry.reservoir, carry.state, sample)
        np.testing.assert_allclose(state, expected, atol=1e-12)
        _, carry = rule.advance(carry, [sample])


def test_a_carry_cannot_be_changed_and_passes_its_output_on():
    start = RULES["hadsp"].init(sigmoid_reservoir(), 0).replace(output=np.ones(1))
    _, carry = RULES["hadsp"].advance(start, noise(7))
    assert carry.output == 1
    for array in (carry.state, carry.output, carry.rule_state.watched):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0


def test_growth_goes_on_from_weights_that_were_damaged_between_two_pieces():
    rule = rules.HADSP(target_rate=0.9, band_width=0.05, window=5)
    _, carry = rule.advance(rule.init(Reservoir(np.zeros((9, 9)), np.ones(9)), 0), np.zeros(50))
    damaged = 0.5 * np.triu(carry.reservoir.weights.toarray())
    carry = carry.replace(reservoir=carry.reservoir.replace(weights=damaged))
    _, carry = rule.advance(carry, np.zeros(5))
    gained = carry.reservoir.weights.toarray() - damaged
    np.testing.assert_allclose(np.sort(gained, axis=1), [[0] * 8 + [0.05]] * 9, atol=1e-15)


def in_lockstep(rule, carry, inputs):
    learner = Lockstep(rule.parts, carry)
    learner.watchers = {}
    learner.advance(inputs)
    return learner


@pytest.mark.parametrize("rule", [FUSED, RULES["synergistic"]], ids=["steps", "built_in"])
def test_fused_rules_give_the_numbers_of_single_steps_taken_in_turn(rule):
    start = rule.init(sigmoid_reservoir(), 0)
    assert not isinstance(learner_for(rule.parts, start), Lockstep)
    _, fused = rule.advance(start, noise(20))
    assert_same_reservoir(fused.reservoir, in_lockstep(rule, start, noise(20)).carry().reservoir)


def test_steps_that_a_window_only_watches_may_be_taken_at_once():
    rule = rules.Simultaneous(RULES["hadsp_notebook"], RULES["mean_hag"], RULES["bcm"])
    start = rule.init(sigmoid_reservoir(), 0)
    _, quick = rule.advance(start, noise(30))
    assert_same_reservoir(quick.reservoir, in_lockstep(rule, start, noise(30)).carry().reservoir)


def test_the_changes_of_rules_that_act_together_add_up():
    first, second = reference.anti_hebbian(0.01), reference.oja(0.01)

    def both(w, x, y, exists):
        return first(w, x, y, exists) + second(w, x, y, exists) - w

    rule = rules.Simultaneous(rules.AntiHebbian(**FAST), rules.Oja(**FAST))
    adapted = rule.adapt(random_reservoir(), noise(20)).reservoir
    expected, _, _ = reference.train(random_reservoir(), noise(20), 1, both)
    np.testing.assert_allclose(adapted.weights.toarray(), expected, atol=1e-11)


def test_a_rule_may_learn_on_the_connections_that_one_beside_it_grows():
    empty = Reservoir(np.zeros((9, 9)), np.linspace(0.1, 0.3, 9))
    rule = rules.Simultaneous(rules.Oja(**FAST), rules.HADSP(**GROWING))
    counts = rule.adapt(empty, np.ones(30), 0).reservoir.weights.data / GROWING["increment"]
    assert np.abs(counts - counts.round()).max() > 0.01


@pytest.mark.parametrize(
    "rule", [rules.Rescale(), rules.HADSPControl(), rules.Chain(rules.Oja())], ids=repr
)
def test_a_rule_without_state_cannot_act_in_the_same_step(rule):
    with pytest.raises(InputError, match=r"has no init and advance.*Use Chain"):
        rules.Simultaneous(rules.Oja(), rule)


def test_what_a_subclass_adds_to_the_steps_of_a_built_in_rule_is_not_skipped():
    class Counting(rules.Oja):
        def advance(self, carry, inputs, targets=None):
            states, carry = super().advance(carry, inputs)
            raised = carry.reservoir.replace(gain=carry.reservoir.gain + 0.01 * len(inputs))
            return states, carry.replace(reservoir=raised)

    for rule in (Counting(epochs=1), rules.Simultaneous(Counting(epochs=1), rules.BCM(epochs=1))):
        adapted = rule.adapt(random_reservoir(gain=1), noise(5)).reservoir
        assert adapted.gain == pytest.approx(1.05)


class Forgetful(Jitter):
    def advance(self, carry, inputs, targets=None):
        states, after = super().advance(carry, inputs)
        return states, after.replace(rule_state=carry.rule_state)


class StartsAtRest(Jitter):
    def advance(self, carry, inputs, targets=None):
        return super().advance(carry.restarted(), inputs)


class KeepsAGenerator(Jitter):
    def init(self, reservoir, rng=None):
        return rules.Carry.at_rest(reservoir, np.random.default_rng(rng))


class WritesInPlace(Jitter):
    def advance(self, carry, inputs, targets=None):
        carry.rule_state[0][:] = 1


class GivesNoFeatures(Jitter):
    def advance(self, carry, inputs, targets=None):
        return super().advance(carry, inputs)[1]


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (Forgetful(), "Cutting its input changes its features"),
        (StartsAtRest(), "Cutting its input changes its features"),
        (KeepsAGenerator(), "cannot be stored.*rules.GeneratorState"),
        (WritesInPlace(), "writes into the reservoir or the carry"),
        (GivesNoFeatures(), "must return the features and a rules.Carry"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_the_check_names_what_a_rule_with_state_does_wrong(rule, message):
    with pytest.raises(InputError, match=message):
        check_rule(rule, inputs=noise(20))


def test_a_sound_rule_with_state_passes_the_check():
    assert "can stop after any step" in check_rule(Jitter(), inputs=noise(20))
