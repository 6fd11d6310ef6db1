"""What a StepRule can say beyond one synapse and one trace, each against plain NumPy."""

import runpy
from dataclasses import dataclass

import numpy as np
import pytest
import reference
from helpers import ROOT, noise, random_reservoir

from plastica import InputError, check_rule, rules
from plastica.networks.matching import matched_reservoir
from plastica.networks.reservoir import Conditions
from plastica.rules.supervision import needs_targets

EXAMPLES = ROOT / "examples/my_rules"
Timing = runpy.run_path(str(EXAMPLES / "timing.py"))["Timing"]
Modulated = runpy.run_path(str(EXAMPLES / "modulated.py"))["Modulated"]
INPUTS = noise(40)
TARGETS = np.column_stack([INPUTS.prod(axis=1), np.roll(INPUTS[:, 0], 1)])
TARGETS[[0, 1, 17]] = np.nan


def test_stdp_with_normalisation():
    reservoir = random_reservoir(leak=0.8)
    rule = Timing(learning_rate=0.05, epochs=2)
    w = reservoir.weights.toarray()
    exists = w != 0
    recent = np.zeros(reservoir.units)
    for _ in range(2):
        x = np.zeros(reservoir.units)
        for u in INPUTS:
            _, _, x = reference.update(reservoir, x, u, w)
            w = w + 0.05 * exists * (np.outer(x, recent) - np.outer(recent, x))
            totals = np.abs(w).sum(axis=1, keepdims=True)
            w = 2 * w / np.where(totals > 0, totals, 1)
            recent = 0.5 * recent + 0.5 * x
    adapted = rule.adapt(reservoir, INPUTS).reservoir
    np.testing.assert_allclose(adapted.weights.toarray(), w, atol=1e-12)
    assert "go on to the same numbers" in check_rule(rule)


@dataclass(frozen=True, kw_only=True)
class ModulatedAndMore(Modulated):
    """Also reads every field that the two examples leave out."""

    def initial_traces(self, reservoir, rng):
        return {"usual_error": 0.3, "trace": np.linspace(0, 1, reservoir.units)}

    def gain(self, neuron):
        sums = neuron.weight_sum + neuron.weight_square_sum - neuron.weight_abs_sum
        return neuron.gain + 0.01 * sums / (1 + neuron.synapses)

    def bias(self, neuron):
        return neuron.bias + 0.01 * (neuron.credit + neuron.error * neuron.trace)

    def leak(self, neuron):
        return neuron.leak + 0.1 * neuron.state


def modulated_and_more(reservoir, rate):
    """The reservoir after one epoch. The readout is solved anew at every step."""
    units = reservoir.units
    x = usual_state = np.zeros(units)
    usual_error = 0.3
    gram = np.diag([0.0] + [1e-2] * units)
    moments = np.zeros((1 + units, 2))
    for u, target in zip(INPUTS, TARGETS, strict=True):
        previous = x
        _, _, x = reference.update(reservoir, x, u)
        row = np.r_[1, x]
        readout = np.linalg.lstsq(gram, moments, rcond=None)[0]
        errors = np.nan_to_num(target - row @ readout)
        if not np.isnan(target).any():
            gram = 0.999 * gram + np.outer(row, row)
            moments = 0.999 * moments + np.outer(row, target)

        w = reservoir.weights.toarray()
        reward = usual_error - np.mean(errors**2)
        sums = (w + w**2 - np.abs(w)).sum(axis=1)
        signal = readout[1:] @ errors + errors.mean() * np.linspace(0, 1, units)
        reservoir = reservoir.replace(
            weights=w + rate * reward * (w != 0) * np.outer(x - usual_state, previous),
            gain=reservoir.gain + 0.01 * sums / (1 + (w != 0).sum(axis=1)),
            bias=reservoir.bias + 0.01 * signal,
            leak=np.clip(reservoir.leak + 0.1 * x, 1e-6, 1),
        )
        usual_error = 0.99 * usual_error + 0.01 * np.mean(errors**2)
        usual_state = 0.8 * usual_state + 0.2 * x
    return reservoir


def test_a_rule_that_the_error_modulates_with_sums_and_leaks():
    reservoir = random_reservoir(leak=0.7)
    rule = ModulatedAndMore(learning_rate=0.05, epochs=1)
    whole = rule.adapt(reservoir, INPUTS, 0, rules.Supervision(INPUTS, TARGETS)).reservoir
    _, carry = rule.advance(rule.init(reservoir), INPUTS[:23], TARGETS[:23])
    _, carry = rule.advance(rules.Carry.from_arrays(carry.to_arrays()), INPUTS[23:], TARGETS[23:])

    expected = modulated_and_more(reservoir, 0.05)
    assert np.ptp(expected.leak) > 0.3
    for found in (whole, carry.reservoir):
        for name, values in expected.to_arrays().items():
            if values.dtype == float:
                np.testing.assert_allclose(found.to_arrays()[name], values, atol=1e-8, err_msg=name)

    control = matched_reservoir(reservoir, whole, np.random.default_rng(0))
    assert sorted(control.leak) == sorted(whole.leak)
    assert list(control.leak) != list(whole.leak)


def surprise(neuron):
    return neuron.error**2


def test_a_rule_is_supervised_if_it_or_a_helper_reads_the_error():
    class ThroughAHelper(rules.StepRule):
        def bias(self, neuron):
            return surprise(neuron)

    @dataclass(frozen=True, kw_only=True)
    class WithSettings(rules.StepRule):  # whose names mean something else elsewhere
        error: float = 0.1
        leak: float

        def bias(self, neuron):
            return self.error * self.leak

    assert needs_targets(Modulated())
    assert needs_targets(rules.Simultaneous(ThroughAHelper(), rules.Oja()))
    assert not needs_targets(Timing())
    assert not needs_targets(WithSettings(leak=0.5))
    WithSettings(leak=0.5).check(Conditions("tanh", connected=True, steps=10))
    with pytest.raises(InputError, match="Modulated is supervised"):
        Modulated().adapt(random_reservoir(), INPUTS)


class WrongPost(rules.StepRule):
    def weight(self, w, pre, post):
        return w + post.staet


class WrongPre(Timing):
    def weight(self, w, pre, post):
        return w + pre.slow


class WrongSetting(rules.StepRule):
    def gain(self, neuron):
        return self.rate


class WrongStart(Timing):
    def initial_traces(self, reservoir, rng):
        return {"fast": 1.0}


class WrongName(Timing):
    @rules.named_trace
    def state(self, neuron):
        return 0.0


@pytest.mark.parametrize(
    ("kind", "message"),
    [
        (WrongPost, "WrongPost.weight reads post.staet, which is unknown. Did you mean state?"),
        (WrongPre, "reads pre.slow, which is unknown.*fields are: state,.* recent$"),
        (WrongSetting, "WrongSetting.gain reads self.rate, which is unknown"),
        (WrongStart, "names 'fast', which is no trace of it. It has: trace, recent"),
        (WrongName, "rename the trace state"),
    ],
)
def test_an_unknown_field_is_named_before_anything_is_compiled(kind, message):
    with pytest.raises(InputError, match=message):
        kind().init(random_reservoir())


@pytest.mark.parametrize("name", ["timing.py", "modulated.py"])
def test_the_examples_are_short(name):
    assert len((EXAMPLES / name).read_text().splitlines()) < 25
