import numpy as np
import pytest
from helpers import noise, random_reservoir

from plastica import rules
from plastica.core.settings import InputError
from plastica.data.cache import fingerprint


class Halve:
    """A user's rule: no base class."""

    def adapt(self, reservoir, inputs, rng=None):
        return rules.Adaptation(reservoir.replace(weights=reservoir.weights / 2))


def outcome(rule, start=None):
    return rule.adapt(start or random_reservoir(), noise(100), rng=0).reservoir


def same(a, b):
    return fingerprint(a.to_arrays()) == fingerprint(b.to_arrays())


def test_a_chain_is_its_rules_in_order_whatever_they_are():
    parts = [rules.HADSP(), Halve(), rules.GaussianIP(learning_rate=1e-3, epochs=2)]
    by_hand = None
    for part in parts:
        by_hand = outcome(part, by_hand)
    assert same(outcome(rules.Chain(*parts)), by_hand)
    assert not same(outcome(rules.Chain(*parts[::-1])), by_hand)


def test_each_stage_is_what_training_for_that_long_gives():
    def chain(first, second):
        ip = rules.GaussianIP(learning_rate=1e-3, epochs=second)
        return rules.Chain(hebb=rules.AntiHebbian(learning_rate=1e-3, epochs=first), ip=ip)

    stages = list(chain(2, 2).stages(random_reservoir(), noise(100)))
    for stage, epochs in zip(stages, [(1, 0), (2, 0), (2, 1), (2, 2)], strict=True):
        assert same(stage.reservoir, outcome(chain(*epochs)))
    assert np.all(stages[-1].history["hebb.weight_change"] > 0)


def test_simultaneous_rules_stop_after_their_own_epochs():
    def both(epochs):
        return rules.Simultaneous(rules.Oja(epochs=1), rules.GaussianIP(epochs=epochs))

    assert same(outcome(both(3)), outcome(rules.Chain(both(1), rules.GaussianIP(epochs=2))))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: rules.Chain(rules.HADSP), "must be a rule"),
        (rules.Chain, "at least one rule"),
    ],
)
def test_bad_parts_are_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()
