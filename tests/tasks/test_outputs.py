"""What the probes and the tasks without a test error report, against plain statements of it."""

from dataclasses import replace

import numpy as np
import pytest
import reference
from helpers import SMALL, good_trial, job

from plastica import Reservoir
from plastica.core.streams import Streams
from plastica.networks.wiring import rewire


def adapted(made, inputs):
    initial = made.subject.model.build(1, Streams(0))
    return made.subject.rule.adapt(initial, inputs, Streams(0)("rule")).reservoir


def test_the_control_and_the_training_score_are_those_of_the_adapted_network():
    made = job(*SMALL, "task.horizons=[5]", "probe.control=true", "probe.training_score=true")
    series, metrics = made.data["series"][:1305], good_trial(made).metrics
    grown = adapted(made, series[:400])

    def score(reservoir, steps):
        """Steps count from the washout, which starts at sample 400."""
        states, targets = reference.run(reservoir, series[400:1300]), series[405:, 0]
        fitted = made.subject.readout.fit(states[100:595], targets[100:595])
        errors = fitted.predict(states[steps])[:, 0] - targets[steps]
        return pytest.approx(np.sqrt(np.mean(errors**2)) / targets[steps].std(), rel=1e-5)

    assert metrics["nrmse_h5"] == score(grown, slice(600, 900))
    assert metrics["train_nrmse_h5"] == score(grown, slice(100, 595))
    assert metrics["control_nrmse_h5"] == score(
        rewire(grown, Streams(0)("control")), slice(600, 900)
    )
    assert metrics["control_nrmse_h5"] != pytest.approx(metrics["nrmse_h5"], rel=1e-3)


def test_growth_counts_the_synapses_that_it_ends_with_and_the_neurons_in_the_band():
    made = job("task=growth", "task.steps=6000", "experiment=cazalets_fig2", "model.units=30")
    trial, inputs = good_trial(made), made.task.noise(6000, Streams(0))
    weights = reference.grow(
        made.subject.model.build(1, Streams(0)),
        inputs[:, None],
        made.subject.rule,
        Streams(0)("rule"),
    )
    metrics = trial.metrics
    assert metrics["added"] - metrics["pruned"] == round(weights.sum() / 0.05) > 0
    assert metrics["spectral_radius"] == pytest.approx(np.abs(np.linalg.eigvals(weights)).max())
    assert metrics["density"] == np.mean(weights != 0)
    assert (trial.arrays["in_band"][0], metrics["in_band"], metrics["settled"]) == (0, 1, 1)
    assert np.abs(trial.arrays["activity"][-1] - 0.7).max() < 0.1
    assert str(trial.arrays["regime"]).startswith("adding")
    assert sum(value for name, value in metrics.items() if name.startswith("regime_")) == 1


def test_dynamics_describes_the_states_after_the_washout():
    options = "task.train_steps=400", "task.random_start=false", "model.input_scaling=2"
    made = job("task=mg17_dynamics", "model=esn", "model.units=10", "rule=none", *options)
    known, trial = made.data["series"][:401], good_trial(made)
    inputs = ((known - known.min()) / np.ptp(known))[:400]
    reservoir = adapted(made, inputs)
    states = reference.run(reservoir, inputs)[100:]
    lagged = np.corrcoef(states[:-1].T, states[1:].T)[:10, 10:]
    assert trial.metrics["lagged_correlation"] == pytest.approx(np.abs(lagged).mean())
    assert 0 < trial.metrics["saturated"] == np.mean(np.abs(states) > 0.8)
    np.testing.assert_allclose(trial.arrays["activity"], states[:, :4], atol=1e-12)
    drive = inputs[100:] @ reservoir.input_weights.T + reservoir.input_bias
    np.testing.assert_allclose(trial.arrays["effective_input"], drive[:, :4])
    assert trial.arrays["state_density"] @ np.diff(trial.arrays["state_edges"]) == pytest.approx(1)

    unconnected = good_trial(
        job("task=mg17_dynamics", "model=excitatory", "model.units=10", "rule=none", *options)
    )
    assert unconnected.metrics["area"] < trial.metrics["area"] / 20  # its activity is a curve


def test_capacity_finds_a_delay_line_linear_and_a_square_quadratic():
    task = replace(job("task=ipc", "rule=none").task, steps=20_000, delays=[10, 3, 2, 2, 2])
    problem, readout = task.pose({}, Streams(0)), None
    line = problem.score(Reservoir(np.eye(6, k=-1), 1e-4 * np.eye(6, 1)), readout)
    assert line.metrics["ipc_total"] == line.metrics["ipc_degree1"] == pytest.approx(6, abs=0.01)
    np.testing.assert_allclose(line.arrays["memory"], [1] * 6 + [0] * 4, atol=0.01)
    assert (line.metrics["rank"], line.metrics["ipc_at_longest_delay"]) == (6, 0)

    # The sum of tanh(b + e u) and tanh(b - e u) is even in u, and their difference is odd.
    pair = problem.score(Reservoir(np.zeros((2, 2)), [0.01, -0.01], bias=0.5), readout).metrics
    parts = [pair[f"ipc_{name}"] for name in ("degree1", "low_degrees", "high_degrees", "total")]
    assert parts == pytest.approx([1, 1, 0, 2], abs=0.01)


def test_a_horizon_of_zero_asks_for_the_present_value_and_its_baseline_is_the_one_before():
    made = job("task=narma10", "task.horizon=0")
    problem, x = made.task.pose(made.data, Streams(0)), made.data["series"][:, 1]
    np.testing.assert_array_equal(problem.targets[:, 0], x)
    np.testing.assert_array_equal(problem.trivial["naive"][problem.test, 0], x[problem.test - 1])
