"""Labels for each step: the blend with a linear model, the baselines, and what is said first."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from helpers import good_trial, job, noise, random_reservoir, run, write_series
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import softmax

import plastica
from plastica.core.streams import Streams
from plastica.evaluation.label_blend import Blending, HeldOut, earned_weight
from plastica.evaluation.labelling import fit_step_labels
from plastica.evaluation.problem import run_phases
from plastica.networks.reservoir import Reservoir
from plastica.prediction.recent_inputs import WithRecentInputs
from plastica.readouts import Block, Ridge

STEPS = "task=classify", "task.path=series.csv", "model.units=40"


def cautions_of(trial):
    return {caution.kind: caution for caution in trial.cautions}


def write_running_total(steps=2000):
    """The label is the sign of a sum of twenty inputs, which is more than a small network holds."""
    sensors = noise(steps, 3)
    total = np.convolve(sensors[:, 0], np.ones(20))[:steps]
    columns = dict(zip("abc", sensors.T, strict=True))
    write_series(**columns, state=np.where(total > 0, "on", "off"))


def write_agreement(steps=2000):
    """The label says whether the last two inputs agree in sign, which no linear model can tell."""
    x = noise(steps, 1)[:, 0]
    write_series(x=x, kind=np.where(x * np.roll(x, 1) > 0, "same", "other"))
    return x


def test_states_that_do_not_help_get_no_weight_and_that_is_said():
    write_running_total()
    trial = good_trial(job(*STEPS, "rule=none"))
    alone = good_trial(job(*STEPS, "rule=none", "task.blend=false"))
    assert alone.metrics["accuracy"] < alone.metrics["linear_accuracy"] - 0.03
    assert trial.metrics["network_weight"] == 0
    assert trial.metrics["output_error"] == pytest.approx(trial.metrics["linear_output_error"])
    assert "task.blend=false" in cautions_of(trial)["states_not_trusted"].text
    assert "states_not_trusted" not in cautions_of(alone)


def test_states_that_help_are_trusted_and_the_saved_model_gives_what_was_scored():
    x = write_agreement()
    trial = good_trial(job(*STEPS, "rule=none"))
    assert trial.metrics["accuracy"] > 0.85 > 0.6 > trial.metrics["linear_accuracy"]
    assert "states_not_trusted" not in cautions_of(trial)

    run(*STEPS, "rule=none", "trials=1", "save_model=true")
    model = plastica.load(next(Path("out/models").glob("*/*")))
    probabilities = model.probabilities(model.predict(x))
    assert np.allclose(probabilities[-400:], trial.arrays["probabilities"])


def test_the_test_span_decides_nothing_in_a_blend():
    write_agreement()
    made = job(*STEPS, "rule=none")
    problem = made.task.pose(made.data, Streams(0))
    inputs, targets = problem.inputs.copy(), problem.targets.copy()
    inputs[problem.test] *= -3
    targets[problem.test] = targets[problem.test, ::-1]
    network = made.subject.model.build(1, Streams(0))
    honest, spoilt = (
        each.score(network, made.subject.readout).predictor
        for each in (problem, replace(problem, inputs=inputs, targets=targets))
    )
    assert np.array_equal(honest.predict(noise(50, 1)), spoilt.predict(noise(50, 1)))
    assert honest.sharpness == spoilt.sharpness


def fold_with_errors(network, linear):
    """A hundred steps, of which each model labels the first so many wrongly."""
    targets = np.tile([1.0, 0.0], (100, 1))
    place = np.arange(100)[:, None]
    outputs = (np.where(place < wrong, [0.4, 0.6], [0.72, 0.28]) for wrong in (network, linear))
    return HeldOut(*outputs, targets)


def test_the_network_earns_weight_by_a_steady_gain_and_not_by_one_lucky_fold():
    assert earned_weight([fold_with_errors(10, 15)] * 7) == 0.4  # the least that outvotes
    assert earned_weight([fold_with_errors(0, 60), *[fold_with_errors(10, 10)] * 6]) == 0


def test_a_fold_is_judged_only_after_a_gap():
    steps = np.arange(2000.0)[:, None]
    block = Block(np.hstack([steps, steps]), steps, np.ones((2000, 2)))
    segments = Blending(recent_columns=1, alphas=[1.0])._segments([block], 2000)
    assert segments[3].states.judged[0].states[[0, -1], 0].tolist() == [620, 799]


@given(st.integers(1, 5), st.lists(st.integers(1, 29), unique=True, max_size=5))
def test_recent_inputs_follow_the_states_however_the_series_is_cut(lags, cuts):
    reservoir, inputs = random_reservoir(), noise(30)
    network = WithRecentInputs(reservoir, lags, channels=2)
    delayed = [inputs[np.maximum(np.arange(30) - lag, 0)] for lag in range(lags)]
    expected = np.hstack([reservoir.run(inputs), *delayed])
    state, pieces = network.initial_state(), []
    for piece in np.split(inputs, sorted(cuts)):
        features, state = network.advance(piece, state)
        pieces.append(features)
    assert np.allclose(np.vstack(pieces), expected)
    assert np.allclose(network.run_each([inputs[:7], inputs])[1], expected)


def test_recordings_that_come_sorted_by_class_still_give_confident_probabilities():
    """In the order given, each fold would meet a new class, and calibration would trust nothing."""
    rng = np.random.default_rng(0)
    labels = np.repeat(np.arange(5), 10)
    recordings = [np.eye(5)[label] + rng.normal(0, 0.3, (30, 5)) for label in labels]
    targets = [np.tile(np.eye(5)[label], (30, 1)) for label in labels]
    labeller = fit_step_labels(
        Ridge(alpha=None), random_reservoir(channels=5), recordings, targets, washout=3
    )
    outputs = labeller.readout.predict(labeller.network.run(recordings[0]))
    assert softmax(labeller.sharpness * outputs, axis=1)[:, 0].min() > 0.95


def test_the_previous_label_is_the_last_one_known_before_each_step():
    kinds = np.array(["a", "a", "a", "b", ""] * 40)
    write_series(x=noise(200, 1)[:, 0], kind=kinds)
    trial = good_trial(job(*STEPS, "rule=none"))
    assert trial.metrics["previous_accuracy"] == 0.5  # wrong at the first a, and at the b


@pytest.mark.parametrize(
    ("options", "unused", "used"),
    [
        ([], {"sample", "pooling", "speaker", "test_speakers"}, {"split", "washout", "blend"}),
        (["task.test_path=series.csv"], {"split", "test_fraction"}, {"blend"}),
        (["task.split=shuffled"], {"blend"}, {"split", "test_fraction"}),
        (["task.path=a.npz"], {"washout", "split", "blend"}, {"pooling", "test_fraction"}),
        (["task.path=a.npz", "task.test_path=a.npz"], {"test_fraction"}, {"sample"}),
    ],
)
def test_settings_without_effect_are_named(options, unused, used):
    write_agreement(100)
    np.savez("a.npz", X=noise(200, 1).reshape(10, 20, 1), y=np.arange(10) % 2)
    made = job(*STEPS, "rule=none", *options)
    named = set(made.task.unused_settings(made.data))
    assert named >= unused
    assert not named & used


def test_a_test_class_that_training_never_saw_is_said_first_and_withholds_the_verdict():
    write_series(x=noise(200, 1)[:, 0], kind=["a", "b"] * 80 + ["c"] * 40)
    first = good_trial(job(*STEPS, "rule=none")).cautions[0]
    assert (first.kind, first.about_data) == ("unseen_class", True)
    assert "40 of the 40 labelled test steps (c)" in first.text
    assert first.withholds_verdict


def test_so_is_one_among_sequences_and_those_of_other_classes_still_count():
    inputs = noise(800, 1).reshape(40, 20, 1)
    np.savez("a.npz", X=inputs, y=np.arange(40) % 2)
    np.savez("b.npz", X=inputs, y=np.arange(40) % 4)
    trial = good_trial(job(*STEPS, "rule=none", "task.path=a.npz", "task.test_path=b.npz"))
    assert "20 of the 40 labelled test sequences (2, 3)" in trial.cautions[0].text
    assert not trial.cautions[0].withholds_verdict


@pytest.mark.parametrize("task", ["classify", "regress"])
def test_a_handful_of_test_sequences_gets_no_verdict(task):
    targets = np.arange(20) % 2 if task == "classify" else np.linspace(0.1, 0.9, 20)
    np.savez("a.npz", X=noise(400, 1).reshape(20, 20, 1), y=targets)
    trial = good_trial(job(f"task={task}", "task.path=a.npz", "rule=none", "model.units=10"))
    assert cautions_of(trial)["too_little_test_data"].withholds_verdict


@pytest.mark.parametrize("path", ["series.csv", "a.npz"])
def test_many_penalties_share_one_simulation_and_score_as_each_alone(path, monkeypatch):
    write_agreement(500)
    np.savez("a.npz", X=noise(800, 1).reshape(40, 20, 1), y=np.arange(40) % 2)
    made = job(*STEPS, "rule=none", f"task.path={path}", "task.pooling=mean")
    problem = made.task.pose_validation(made.data, Streams(0))
    network = made.subject.model.build(1, Streams(0))
    readouts = [Ridge(alpha=alpha) for alpha in (1e-3, 1.0, 100.0)]
    calls = []

    def count_calls_of(name):
        method = getattr(Reservoir, name)
        monkeypatch.setattr(Reservoir, name, lambda *given: calls.append(name) or method(*given))

    count_calls_of("advance")
    count_calls_of("pooled")
    alone = [problem.score(network, readout).metrics["output_error"] for readout in readouts]
    calls_alone = len(calls)
    together = [each.metrics["output_error"] for each in run_phases(problem, network, readouts)]
    assert together == pytest.approx(alone)
    assert len(calls) - calls_alone == calls_alone // 3 > 0


def test_always_answering_one_class_is_said():
    write_agreement()
    trial = good_trial(job(*STEPS, "rule=none", "readout=ridge", "readout.alpha=1e12"))
    assert "constant_output" in cautions_of(trial)


@pytest.mark.parametrize(
    "options",
    [
        ["task.path=series.csv"],
        ["task.path=a.npz"],
        ["task.path=a.npz", "task.pooling=mean"],
        ["task=regress", "task.path=b.npz", "task.pooling=last"],
    ],
)
def test_the_default_rule_does_not_run_away_on_signed_inputs(options):
    slow_wave = np.sin(np.arange(12_000) / 60) + 0.1 * noise(12_000, 1)[:, 0]
    write_series(x=slow_wave, kind=np.where(slow_wave > 0, "up", "down"))
    np.savez("a.npz", X=slow_wave.reshape(40, 300, 1), y=np.arange(40) % 2)
    np.savez("b.npz", X=slow_wave.reshape(40, 300, 1), y=np.linspace(0.1, 0.9, 40))
    task = [] if "task=regress" in options else ["task=classify"]
    given = *task, *options, "model.units=30"
    assert good_trial(job(*given)).metrics["spectral_radius"] < 1.2
    assert good_trial(job(*given, "task.shift_inputs=false")).metrics["spectral_radius"] > 3
