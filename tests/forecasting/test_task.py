"""What the task accepts, what it says of its settings, and when its scores get a caution."""

import tracemalloc

import numpy as np
import pytest
from helpers import good_trial, job, noise, wave, write_series

from plastica import InputError
from plastica.core.streams import Streams
from plastica.evaluation.problem import run_phases
from plastica.prediction.forecasting.autoregression import Autoregression
from plastica.prediction.forecasting.preparation import Preparation
from plastica.prediction.forecasting.series import Series
from plastica.readouts import Ridge

SMALL = "task=forecast", "task.path=series.csv", "task.target=y", "rule=none", "model.units=20"


def cautions(*overrides):
    trial = good_trial(job(*SMALL, "task.linear_lags=0", *overrides))
    return {caution.kind: caution for caution in trial.cautions}


def unused(*overrides):
    made = job(*SMALL, *overrides)
    return set(made.task.unused_settings(made.data))


@pytest.mark.parametrize("names", [("Y", "Other"), ("1", "2")])
def test_several_targets_may_be_named_in_any_case_or_by_position(names):
    write_series(y=wave(), other=wave(seed=1) / 1000)
    first, second = names
    found = good_trial(job(*SMALL, f"task.target=[{first},{second}]")).metrics
    assert 20 < found[f"rmse_h1_{first}"] < 60
    assert 0.02 < found[f"rmse_h1_{second}"] < 0.06


def test_too_few_known_test_targets_withhold_the_verdict():
    y = wave(200)
    write_series(y=y)
    assert "too_little_test_data" not in cautions()
    assert "targets is 6," in cautions("task.holdout=6")["too_little_test_data"].text
    assert "targets is 5," in cautions("task.horizons=[1,35]")["too_little_test_data"].text

    y[160:198] = np.nan
    write_series(y=y, x=noise(200, 1)[:, 0])
    caution = cautions()["too_little_test_data"]
    assert "targets is 2," in caution.text
    assert caution.withholds_verdict


def test_a_constant_output_is_a_caution():
    write_series(y=wave())
    assert "constant_output" in cautions("task.closed_loop=true", "readout.alpha=1e12")


def test_a_blend_that_hides_its_network_says_so():
    write_series(y=wave())
    assert "task.blend=false" in cautions("readout.alpha=1e12")["network_has_little_weight"].text


def test_a_readout_that_ignores_its_network_says_so():
    write_series(y=wave())
    assert set(cautions("task.blend=false", "readout.alpha=1e4")) == {"network_is_not_used"}
    assert not cautions("task.blend=false", "readout.alpha=1e-3")


def test_the_network_alone_faces_the_same_baselines_as_a_blend():
    write_series(y=wave(), x=noise(300, 1)[:, 0])
    blended = good_trial(job(*SMALL)).metrics
    alone = good_trial(job(*SMALL, "task.blend=false")).metrics
    assert alone["trust"] == 1
    for baseline in ("naive", "mean", "theta", "linear", "blend"):
        assert alone[f"{baseline}_nrmse_h1"] == blended[f"{baseline}_nrmse_h1"]


def test_settings_without_an_effect_are_named():
    write_series(y=wave(), x=noise(300, 1)[:, 0])
    assert unused("task.season=25") == set()
    assert unused("task.closed_loop=true") == {"blend", "lags", "scaling"}
    assert unused("task.holdout=12") == {"test_fraction"}
    assert unused("task.inputs=x") == {"lags"}
    assert unused("task.season=240") == {"season"}


def test_a_season_longer_than_the_training_span_gives_way_to_that_of_the_times():
    write_series(day=np.datetime64("2020-01-01") + np.arange(300), y=wave())
    assert job(*SMALL, "task.season=365").data["season"] == 7
    made = job(*SMALL, "task.season=200")
    assert "A season of 200 steps cannot be taken out" in made.task.describe(made.data)[0]


def test_values_too_small_to_square_are_refused_and_other_small_ones_score_the_same():
    write_series(y=wave() * 1e-303)
    with pytest.raises(InputError, match="too small to compute errors with"):
        job(*SMALL)
    scores = []
    for unit in (1, 1e-90):
        write_series(y=wave() * unit)
        scores.append(good_trial(job(*SMALL)).metrics["nrmse_h1"])
    assert scores[1] == pytest.approx(scores[0])


def test_jobs_on_the_same_data_share_one_problem_and_other_settings_do_not():
    write_series(y=wave())
    made = job(*SMALL)
    assert made.task.pose(made.data, Streams(0)) is made.task.pose(made.data, Streams(1))
    other = job(*SMALL, "task.horizons=[3]").task
    assert other.pose(made.data, Streams(0)).reach == 3


@pytest.mark.parametrize("kind", ["task.blend=true", "task.closed_loop=true"])
def test_penalties_that_share_a_run_score_as_each_does_alone(kind):
    write_series(y=wave(), x=noise(300, 1)[:, 0])
    made = job(*SMALL, kind, "task.origins=2", "task.horizons=[1,3]")
    problem = made.task.pose(made.data, Streams(0))
    network = problem.make_network(made.subject.model, Streams(0))
    readouts = [Ridge(alpha=1e-3), Ridge(alpha=10.0)]
    together = run_phases(problem, network, readouts)
    assert together[0].metrics["nrmse_h3"] != pytest.approx(together[1].metrics["nrmse_h3"])
    for readout, outcome in zip(readouts, together, strict=True):
        assert outcome.metrics == pytest.approx(problem.score(network, readout).metrics)


def peak_bytes(work):
    tracemalloc.start()
    try:
        return work(), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_a_long_season_is_used_without_an_array_of_rows_times_season():
    season = 1500
    split = 4 * season
    y = np.resize(noise(season, 1), (split + 100, 1)) + 0.01 * noise(split + 100, 1, seed=2)
    series = Series(y, y)
    rows_times_season = 8 * split * season

    linear, peak = peak_bytes(lambda: Autoregression([series.until(split)], [0], [5], 24, season))
    origins = np.arange(split, split + 95)
    forecasts = linear.forecast(series, series.until(split), origins)
    assert np.abs(forecasts[:, 0] - y[origins + 5]).max() < 0.05
    assert peak < rows_times_season / 2

    preparation = Preparation.fit([series.until(split)], [0], [5], season)
    assert preparation.seasons[0] == season
    _, peak = peak_bytes(lambda: preparation.at(y, np.arange(split)))
    assert peak < rows_times_season * 0.7
