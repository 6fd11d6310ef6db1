"""Inputs whose future is known, closed loops on several runs, and a file to test on."""

import numpy as np
import pandas as pd
import pytest
from helpers import cli, good_trial, job, noise, wave, write_series
from scipy.signal import lfilter

import plastica
from plastica import InputError
from plastica.core.streams import Streams

SMALL = "task=forecast", "task.path=a.csv", "task.target=y", "rule=none", "model.units=20"
BOTH_KINDS = pytest.mark.parametrize("kind", ["task.closed_loop=false", "task.closed_loop=true"])


def system(steps=400, seed=0, start=0):
    """y follows the input u of its own step and of the one before. v is only noise."""
    u, v, error = noise(steps, 3, seed).T
    y = lfilter([1, 0.5], [1, -0.6], u) + 0.02 * error
    return pd.DataFrame({"time": start + np.arange(steps), "y": y, "u": u, "v": v})


def trained(*overrides):
    made = job(*SMALL, *overrides)
    return made.task.run(made.data, made.subject, Streams(0))


@BOTH_KINDS
def test_a_known_input_helps_the_network_and_the_linear_baseline(kind):
    system().to_csv("a.csv", index=False)
    seeing = trained(kind, "task.known=u", "task.horizons=[3]").metrics
    assert seeing["nrmse_h3"] < 0.1 < 0.8 < seeing["theta_nrmse_h3"]
    assert seeing["linear_nrmse_h3"] < 0.1


@BOTH_KINDS
def test_only_a_known_input_reaches_back_from_the_future(kind):
    frame = system()
    frame.to_csv("a.csv", index=False)
    settings = kind, "task.inputs=[y,u,v]", "task.known=u", "task.horizons=[1,3]"
    settings += ("readout.alpha=1e-4", "rule=ip", "rule.epochs=1", "stays_on=true")
    outcome = trained(*settings)
    first_origin = 320

    def first_forecasts(column):
        changed = frame.copy()
        changed.loc[first_origin + 1 :, column] *= -1
        changed.to_csv("a.csv", index=False)
        made = job(*SMALL, *settings)
        problem = made.task.pose(made.data, Streams(0))
        linear = problem.rivals(problem.stages[0], made.subject.readout)["linear"]
        ours = made.task.run(made.data, made.subject, Streams(0)).arrays["predictions"]
        return np.append(ours[0], linear[0])

    with_other_targets = first_forecasts("y")
    np.testing.assert_allclose(with_other_targets[:2], outcome.arrays["predictions"][0])
    np.testing.assert_allclose(first_forecasts("v"), with_other_targets)
    assert (np.abs(first_forecasts("u") - with_other_targets) > 0.01).all()

    outcome.predictor.save("model.npz")
    saved = plastica.load("model.npz").predict(frame)
    np.testing.assert_allclose(saved[first_origin:-3], outcome.arrays["predictions"][:-2])
    assert np.isnan(saved[-3:]).tolist() == [[False, True], [False, True], [True, True]]


@pytest.mark.parametrize(
    ("option", "with_interval"),
    [("task.horizons=[1]", 1), ("task.holdout=7", 7), ("task.closed_loop=true", 1)],
)
def test_the_future_is_forecast_from_the_planned_rows(option, with_interval):
    truth = system()
    planned = truth.assign(y=truth["y"][:-7], v=None)
    planned.to_csv("a.csv", index=False)
    trained("task.known=[u]", option).predictor.save("model.npz")
    assert cli("predict", "model.npz", "a.csv", "--future", "--output", "out.csv") == 0
    forecasts = pd.read_csv("out.csv")
    assert forecasts["time"].tolist() == truth["time"][-7:].tolist()
    np.testing.assert_allclose(forecasts["y"], truth["y"][-7:], atol=0.15)
    assert forecasts["y_low_80"].count() == with_interval

    with pytest.raises(InputError, match="needs the future of u"):
        plastica.load("model.npz").forecast_plan(truth)


@BOTH_KINDS
def test_a_stream_whose_rule_stays_on_loses_nothing_when_it_is_saved(kind):
    frame = system()
    frame.to_csv("a.csv", index=False)
    model = trained(
        kind, "task.known=u", "rule=ip", "stays_on=true", "readout.alpha=1e-4"
    ).predictor
    stream = model.stream()
    stream.predict(frame[:350])
    stream.save("stream.npz")
    rest = plastica.load("stream.npz").predict(frame[350:])
    np.testing.assert_allclose(rest, model.predict(frame)[350:])


def test_one_loop_is_trained_on_several_runs():
    runs = [system(60, seed).assign(run=f"r{seed}") for seed in range(8)]
    pd.concat(runs).to_csv("a.csv", index=False)
    loop = "task.series=run", "task.closed_loop=true", "task.known=u", "task.horizons=[5]"
    outcome = trained(*loop, "task.refits=true")
    assert outcome.metrics["nrmse_h5"] < 0.1  # which a fit across the seams would not reach
    assert plastica.refit(outcome.predictor, runs).has_intervals

    runs[3]["time"] *= 2
    pd.concat(runs).to_csv("a.csv", index=False)
    with pytest.raises(InputError, match=r"'r3' of a\.csv has a time step of 2"):
        job(*SMALL, *loop)


@pytest.mark.parametrize(("first_row", "dated"), [(320, True), (250, False)])
def test_a_test_file_that_continues_the_series_scores_as_one_file_does(first_row, dated):
    frame = system()
    if dated:
        frame["time"] = pd.date_range("1980-01-01", periods=len(frame), freq="MS")
    frame.to_csv("a.csv", index=False)
    expected = trained("task.known=u").metrics
    frame[:320].to_csv("a.csv", index=False)
    frame[first_row:].to_csv("b.csv", index=False)
    assert trained("task.known=u", "task.test_path=b.csv").metrics == expected


def test_a_holdout_without_times_follows_the_training_file():
    y = wave()
    write_series("a.csv", y=y)
    expected = trained("task.holdout=12").metrics
    write_series("a.csv", y=y[:-12])
    write_series("b.csv", y=y[-12:])
    assert trained("task.holdout=12", "task.test_path=b.csv").metrics == expected
    with pytest.raises(InputError, match="warm the model up"):
        job(*SMALL, "task.test_path=b.csv")


@pytest.mark.parametrize("option", ["task.blend=true", "task.closed_loop=true", "readout=rls"])
def test_a_new_record_is_only_tested_on(option):
    system().to_csv("a.csv", index=False)
    probe = system(seed=9)

    def outcome_on(seed):
        system(200, seed).to_csv("b.csv", index=False)
        return trained(option, "task.known=u", "task.test_path=b.csv")

    first, second = outcome_on(1), outcome_on(2)
    assert first.metrics["nrmse_h1"] < 0.1
    assert first.metrics["linear_nrmse_h1"] < 0.1
    assert first.metrics["nrmse_h1"] != second.metrics["nrmse_h1"]
    np.testing.assert_array_equal(first.predictor.predict(probe), second.predictor.predict(probe))

    made = job(*SMALL, option, "task.test_path=b.csv")
    for fold in made.task.pose_folds(made.data):
        ((_, targets),) = fold.series
        np.testing.assert_allclose(targets[:, 0], system()["y"][: len(targets)])


def test_files_that_do_not_belong_together_are_refused_by_name():
    frame = system()
    frame.to_csv("a.csv", index=False)
    with pytest.raises(InputError, match=r"task\.known names y, and so does task\.target"):
        job(*SMALL, "task.known=[u,y]")
    for test_file, message in [
        (system(seed=1).drop(columns="u"), r"b\.csv lacks the column u"),
        (system(seed=1).assign(time=frame["time"] / 2), r"b\.csv has a time step of 0\.5"),
        (frame[300:], "only repeats rows"),
    ]:
        test_file.to_csv("b.csv", index=False)
        with pytest.raises(InputError, match=message):
            job(*SMALL, "task.test_path=b.csv")


@BOTH_KINDS
def test_a_scaling_for_each_column_reaches_all_its_copies(kind):
    system().to_csv("a.csv", index=False)
    options = kind, "task.inputs=[y,u]", "task.known=u"
    weights = trained(*options, "model.input_scaling=[1,0]").predictor.reservoir.input_weights
    assert np.count_nonzero(~weights.any(axis=0)) == 2  # u as it is, and as it will be
    with pytest.raises(InputError, match=r"model\.input_scaling.*each of the 2 inputs"):
        job(*SMALL, *options, "model.input_scaling=[1,1,1]")


def test_a_scenario_changes_what_a_forecaster_is_fed():
    write_series("a.csv", y=wave(1500))
    metrics = good_trial(job(*SMALL, "scenario=thresholds", "probe.drift=true")).metrics
    assert metrics["before_nrmse_h1"] < 0.7 * metrics["naive_nrmse_h1"]
    assert metrics["after_nrmse_h1"] > 1.5 * metrics["before_nrmse_h1"]
    assert metrics["shifted_nrmse_h1"] != metrics["calm_nrmse_h1"]
