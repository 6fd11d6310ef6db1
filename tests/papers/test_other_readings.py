"""The rule, the task and the wiring that exist to try another reading of a paper."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import cached_job
from scipy.special import expit

from plastica import Reservoir
from plastica.core.streams import Streams
from plastica.rules.subtracted_bias import SubtractedBiasIP
from plastica.tasks.origins import BY_ORIGIN


def test_a_subtracted_bias_takes_the_printed_steps():
    rng = np.random.default_rng(0)
    weights = rng.uniform(-0.5, 0.5, (4, 4))
    input_weights = rng.uniform(-1, 1, 4)
    inputs = rng.random(50)
    rate, mean = 0.002, 0.3

    state, gain, bias = np.zeros(4), np.ones(4), np.zeros(4)
    for value in inputs:
        net_input = weights @ state + input_weights * value
        state = expit(gain * net_input - bias)
        bias_step = rate * (1 - (2 + 1 / mean) * state + state**2 / mean)
        gain = gain + rate / gain + net_input * bias_step
        bias = bias + bias_step

    reservoir = Reservoir(weights, input_weights=input_weights, activation="sigmoid")
    rule = SubtractedBiasIP(learning_rate=rate, mean=mean, epochs=1)
    adapted = rule.adapt(reservoir, inputs).reservoir
    np.testing.assert_allclose(adapted.gain, gain)
    np.testing.assert_allclose(adapted.bias, -bias)


def test_the_first_origin_is_the_free_run_of_the_papers_table():
    def outcome(*overrides):
        small = ("model=esn", "rule=none", "model.units=100", "task.train_steps=1500")
        job = cached_job(*overrides, *small, "task.random_start=false", "task.tolerance=0.1")
        return job.task.run(job.data, job.subject, Streams(0))

    single = outcome("task=mg30_free")
    many = outcome("task=mg30_origins", "task.origins=4")
    points = many.arrays[BY_ORIGIN]
    assert 0 < points[0] == single.metrics["fpp"]
    assert len(set(points)) > 1
    assert many.metrics["fpp"] == points.mean()


def test_a_lower_input_density_only_removes_input_weights():
    model = cached_job("model=excitatory", "task=mg17").subject.model
    full, half = (
        replace(model, input_density=density).inputs.draw(2000, 1, Streams(0)).input_weights
        for density in (1.0, 0.5)
    )
    kept = half != 0
    assert full.all()
    assert kept.mean() == pytest.approx(0.5, abs=0.04)
    np.testing.assert_array_equal(half[kept], full[kept])
