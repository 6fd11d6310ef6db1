import numpy as np
from self_tuning import SelfTuning

import plastica


def test_it_is_a_valid_rule():
    plastica.check_rule(SelfTuning())


def test_a_neuron_ends_with_a_mean_of_zero_and_the_target_activity():
    neuron = plastica.Reservoir(weights=[[0.0]], input_weights=[1.0])
    inputs = np.random.default_rng(0).uniform(0, 2, 5000)
    rule = SelfTuning(gain_rate=0.01, bias_rate=0.002, target=0.2, epochs=10)
    states = rule.adapt(neuron, inputs).reservoir.run(inputs)
    assert abs(states.mean()) < 0.02
    assert abs(states.std() - 0.2) < 0.02
