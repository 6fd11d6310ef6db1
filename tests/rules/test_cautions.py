"""A network that is unconnected, saturated or still growing is reported, and no other is."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import noise

from plastica import rules
from plastica.config.named import named
from plastica.core.streams import Streams
from plastica.evaluation.adaptation import adapt, network_cautions

POSITIVE = (1 + noise(3000, 1)) / 2
# An excitatory network cannot lift its activity on these, however much it grows.
MOSTLY_NEGATIVE = POSITIVE - 1.5


def kinds(model, rule, inputs, **changes):
    network = replace(named("model", model), units=40, **changes).build(1, Streams(0))
    adapted = adapt(rule, network, inputs, np.random.default_rng(0))
    return [caution.kind for caution in network_cautions(adapted, inputs)]


@pytest.mark.parametrize("model", ["esn", "sigmoid", "balanced", "cycle", "es2n", "deep"])
def test_a_usual_network_raises_no_caution(model):
    assert kinds(model, rules.NoPlasticity(), POSITIVE) == []


def test_growth_that_reaches_its_target_raises_no_caution():
    assert kinds("excitatory", rules.HADSP(), POSITIVE) == []


def test_a_network_with_no_connections_is_reported():
    assert kinds("excitatory", rules.GaussianIP(epochs=1), POSITIVE) == ["unconnected"]


@pytest.mark.parametrize("rule", [rules.HADSP(), rules.Chain(rules.HADSP(), rules.Rescale())])
def test_runaway_growth_is_reported(rule):
    assert kinds("excitatory", rule, MOSTLY_NEGATIVE) == ["saturated", "still growing"]


def test_a_control_is_not_said_to_grow():
    assert kinds("excitatory", rules.HADSPControl(), MOSTLY_NEGATIVE) == ["saturated"]


@pytest.mark.parametrize("model", ["esn", "sigmoid"])
def test_saturation_is_seen_even_if_the_input_ends_calmly(model):
    inputs = np.vstack([1e5 * noise(2700, 1), np.zeros((300, 1))])
    assert kinds(model, rules.NoPlasticity(), inputs) == ["saturated"]
    assert kinds(model, rules.NoPlasticity(), inputs, activation="linear") == []
