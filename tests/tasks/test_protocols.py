"""What is fed, split and scored, and that nothing looks ahead."""

from dataclasses import replace

import numpy as np
import pytest
import reference
from helpers import SMALL, cached_job, good_trial, job, noise, random_reservoir

from plastica.core.streams import Streams
from plastica.networks.running import Simulation, closed_loop_at
from plastica.readouts import FittedReadout


def with_future_changed(made, first):
    series = made.data["series"].copy()
    series[first:] = 5 * noise(len(series) - first, series.shape[1])
    bank = getattr(made.task, "bands", None)
    return replace(
        made, data={"series": series} | ({"bands": bank.apply(series[:, 0])} if bank else {})
    )


@pytest.mark.parametrize(
    ("overrides", "split"),
    [
        (SMALL, 1000),
        ([*SMALL[1:], "task=mg17_band", "rule=random"], 1000),
        (["task=henon", "model=sigmoid", "rule=synergistic", "readout=ridge_cv"], 1000),
        (["task=lorenz", "model=growing", "rule=none"], 2520),
    ],
)
@pytest.mark.parametrize("kept", [1, 50])
def test_changing_future_samples_changes_no_earlier_prediction(overrides, split, kept):
    made = cached_job(*overrides)
    before = good_trial(made).arrays["predictions"]
    after = good_trial(with_future_changed(made, split + kept)).arrays["predictions"]
    np.testing.assert_array_equal(before[:kept], after[:kept])
    assert (before[kept] != after[kept]).all()


def test_direct_targets_lie_the_horizon_ahead():
    made = cached_job(*SMALL)
    series = made.data["series"][:, 0]
    expected = np.column_stack([series[1000 + h : 1300 + h] for h in (1, 30, 100)])
    np.testing.assert_array_equal(good_trial(made).arrays["targets"], expected)


def test_lorenz_is_fed_three_lags_and_asked_ten_steps_ahead():
    made = cached_job("task=lorenz")
    problem, x = made.task.pose(made.data, Streams(0)), made.data["series"][:, 0]
    np.testing.assert_allclose(problem.inputs[0], x[[0, 10, 20]] / 10)
    assert problem.targets[0, 0] == x[30]
    assert (problem.train[0], problem.test[0], len(problem.test)) == (500, 2500, 1000)


@pytest.mark.parametrize("degree", [0, 1, 3])
def test_the_compiled_closed_loop_follows_its_equations(degree):
    reservoir, inputs = random_reservoir(leak=0.8), noise(10)
    readout = FittedReadout(np.array([0.1, -0.2]), noise(13 + 2 * degree) / 5, degree, 0)
    x, u, expected = reference.run(reservoir, inputs)[-2], inputs[-1], []
    for _ in range(25):
        x = reference.update(reservoir, x, u)[2]
        u = (
            readout.intercept
            + np.concatenate([x, *(u**p for p in range(1, degree + 1))]) @ readout.weights
        )
        expected.append(u)
    ours = closed_loop_at(Simulation(reservoir, inputs), readout, np.array([9]), range(1, 26))
    np.testing.assert_allclose(ours.reshape(25, 2), expected, atol=1e-11)


FREE = ("task=mg17_free", "model=esn", "model.units=150", "rule=none", "task.random_start=false")


def test_a_free_run_sees_nothing_of_its_continuation_and_is_scored_in_series_units():
    made = cached_job(*FREE)
    trial = good_trial(made)
    np.testing.assert_array_equal(trial.arrays["targets"], made.data["series"][4001:4301])
    errors = np.abs(trial.arrays["predictions"] - trial.arrays["targets"])
    assert errors[0] < 1e-3
    assert trial.metrics["rmse"] == pytest.approx(np.sqrt(np.mean(errors**2)))
    changed = good_trial(with_future_changed(made, 4001))
    np.testing.assert_array_equal(changed.arrays["predictions"], trial.arrays["predictions"])


def test_a_free_run_that_blows_up_is_recorded_as_diverged():
    made = job(
        *FREE, "model.units=40", "task.train_steps=140", "readout=polynomial", "readout.alpha=0"
    )
    trial = made.run_trial(0)
    assert (trial.status, trial.metrics["rmse"]) == ("diverged", np.inf)
    assert trial.metrics["fpp"] < 300


def test_a_delay_line_remembers_its_length_and_in_sample_scores_add_chance():
    made = job("task=memory", "task.max_delay=100", "task.train_steps=1000")
    line = random_reservoir(units=21, channels=1, gain=1, bias=0, input_bias=0)
    line = line.replace(weights=np.eye(21, k=-1), input_weights=1e-3 * np.eye(21, 1))
    scores = made.task.pose({}, Streams(0)).score(line, made.subject.readout).metrics
    assert scores["mc"] == pytest.approx(20, abs=0.1)
    assert scores["mc_in_sample"] == pytest.approx(20 + 80 * 21 / 1000, abs=0.4)


def test_a_curve_holds_what_training_for_each_length_scores():
    base = (
        "task=memory",
        "task.max_delay=20",
        "model=esn",
        "model.units=20",
        "rule=ip",
        "rule.learning_rate=1e-4",
    )
    curves = good_trial(job(*base, "rule.epochs=5", "probe.every=2")).arrays
    assert curves["curve/epoch"].tolist() == [0, 2, 4, 5]
    alone = [good_trial(job(*base, f"rule.epochs={n}")).metrics["mc"] for n in (0, 2, 4, 5)]
    assert curves["curve/mc"].tolist() == alone


def test_an_assembly_forms_only_with_an_extra_drive():
    base = ("experiment=cazalets_fig7", "task.steps=5000")
    idle, driven = (good_trial(job(*base, f"task.extra_drive={d}")).metrics for d in (0, 1))
    assert idle["group_share_before"] == driven["group_share_before"]
    assert idle["group_share"] < 0.3 < 0.5 < driven["group_share"]


@pytest.mark.parametrize("split", ["time", "shuffled"])
def test_eeg_is_split_four_to_one_and_its_glitches_are_clipped(real_data, split):
    real_data("eeg-eye-state.arff")
    made = job("task=eeg_eye", f"task.split={split}")
    problem = made.task.pose(made.data, Streams(0))
    assert problem.inputs.shape == (14980, 14)
    assert made.data["inputs"].max() > 700_000
    assert np.abs(problem.inputs).max() == 5
    assert len(problem.test) == 2996
    assert not np.intersect1d(problem.test, np.r_[problem.train, problem.adapt]).size
    assert (problem.test.min() > problem.train.max()) == (split == "time")


def test_japanese_vowels_use_their_given_test_set(real_data):
    real_data("JapaneseVowels_TRAIN.ts", "JapaneseVowels_TEST.ts")
    made = job(
        "task=japanese_vowels", "model=esn", "model.units=100", "rule=none", "readout.alpha=0.01"
    )
    problem = made.task.pose(made.data, Streams(0))
    assert (len(problem.train), len(problem.test)) == (270, 370)
    assert good_trial(made).metrics["accuracy"] > 0.9
