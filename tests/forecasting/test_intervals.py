"""Prediction intervals after gaps and jumps, and the floor under counts."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import job, write_series

import plastica
from plastica.core.streams import Streams
from plastica.data import MackeyGlass
from plastica.data.cache import Cache
from plastica.prediction.forecasting import intervals
from plastica.prediction.forecasting.series import is_amount

FIXTURES = Path(__file__).parents[1] / "fixtures"
SMALL = "task=forecast", "task.path=series.csv", "task.target=y", "rule=none", "model.units=20"
BOTH_KINDS = ["task.closed_loop=false", "task.closed_loop=true"]
Z_80 = 1.2816  # a standard normal variable is within so much of 0 in 80% of cases


def trained(*overrides):
    made = job(*SMALL, "task.linear_lags=0", *overrides)
    return made.task.run(made.data, made.subject, Streams(0)).predictor


def slow_noise(steps, memory=0.97, seed=0):
    series = np.random.default_rng(seed).normal(size=steps)
    for step in range(1, steps):
        series[step] += memory * series[step - 1]
    return series


def coverage_after(gap, model, inputs, targets, horizon=1):
    """Of the 80% interval at the model's one horizon, without the last ``gap`` inputs."""
    ends = np.arange(500, len(inputs) - horizon, 19)
    pasts = [inputs[end - 300 : end, None].copy() for end in ends]
    for past in pasts:
        past[300 - gap :] = np.nan
    _, low, high = model.bounds(pasts, [np.array([299])] * len(ends), 80)[..., 0]
    wanted = targets[ends - 1 + horizon]
    return np.mean((low <= wanted) & (wanted <= high))


@pytest.mark.parametrize("kind", BOTH_KINDS)
def test_the_interval_covers_as_much_after_a_gap_as_without(kind):
    y = slow_noise(3000)
    write_series(y=y[:1000])
    model = trained(kind)
    for gap in (0, 1, 3, 30):
        assert 0.7 <= coverage_after(gap, model, y, y) <= 0.9


def test_a_gap_in_a_clean_series_does_not_fool_a_model_that_reads_fine_detail():
    settings = {"production": 0.2, "decay": 0.1, "exponent": 10, "history": 1.2, "substeps": 2}
    chaos = MackeyGlass(name="m", delay=17, discard=200, length=2000, **settings)
    y = chaos.generate(Cache())[:, 0]
    write_series(y=y[:1000])
    assert coverage_after(3, trained("task.horizons=[12]"), y, y, horizon=12) >= 0.7


def test_a_gap_in_the_inputs_widens_the_interval_of_a_target_that_is_not_fed():
    x = slow_noise(3000)
    y = 50 * np.roll(x, 1) + np.random.default_rng(1).normal(size=3000)
    write_series(x=x[:1000], y=y[:1000])
    assert 0.7 <= coverage_after(5, trained("task.inputs=x"), x, y) <= 0.9


def test_the_interval_of_a_random_walk_grows_as_the_root_of_the_age():
    walk = slow_noise(2000, memory=1)[:, None]
    walk[-8:] = np.nan
    origins = np.arange(1991, 2000)
    usual = np.full((9, 1, 1), Z_80)
    widths = intervals.half_widths(usual, usual * 0, walk, origins, [1], 80)
    np.testing.assert_allclose(widths.ravel(), Z_80 * np.sqrt(np.arange(1, 10)), rtol=0.1)


def test_no_width_depends_on_what_follows_its_origin():
    series = slow_noise(200)[:, None]
    series[[0, 1, 5, 50, 51, *range(120, 160)]] = np.nan
    series[180:] += 100

    def widths(end):
        usual = np.ones((end, 2, 1))
        return intervals.half_widths(usual, usual * 0, series[:end], np.arange(end), [1, 9], 80)

    for end in (6, 51, 131, 180):
        np.testing.assert_array_equal(widths(end), widths(200)[:end])


@pytest.mark.parametrize("name", ["model-v3.npz", "models-v3/loop.npz"])
def test_a_model_of_an_earlier_release_widens_its_intervals_too(name):
    model = plastica.load(FIXTURES / name)
    cycle = np.sin(np.arange(200) / 4)[:, None]
    if model.blend:
        values = 1500 + 900 * cycle
    else:
        values = model.blueprint.features.scaler.invert(0.5 + 0.4 * cycle)
    values[-4:] = np.nan
    low, high = model.interval(values)
    widths = (high - low)[-5:, 0]
    assert (np.diff(widths) > 0).all()
    assert widths[-1] > 3 * widths[0]


def test_after_a_jump_unlike_any_before_the_interval_holds_the_new_level():
    smooth = 10 + np.sin(np.arange(80) / 3) + 0.1 * slow_noise(80, memory=0)
    jumping = np.append(np.zeros(75), np.arange(1000.0, 1005))
    write_series(id=np.repeat(["a", "b"], 80), y=np.append(smooth, jumping))
    model = trained("task.series=id", "task.holdout=6", "task.season=7")
    _, low, high = model.bounds([jumping[:, None]], [np.array([79])], 80)
    assert (low < 1004).all()
    assert (high > 1004).all()


@pytest.mark.parametrize("kind", [*BOTH_KINDS, "task.inputs=x"])
def test_no_forecast_or_bound_of_a_count_is_negative(kind):
    rng = np.random.default_rng(0)
    counts = rng.poisson(4, 300) * (rng.random(300) < 0.2)
    frame = pd.DataFrame({"y": counts, "x": rng.normal(size=300)})
    frame.to_csv("series.csv", index=False)
    model = trained(kind)
    low, high = model.interval(frame, 95)
    assert low.min() == 0
    assert model.predict(frame).min() >= 0
    assert high[-1] > 2


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([3, np.nan, 5, 2], [True, True, True, True]),
        ([0.4, 0, 1.5, np.nan], [False, True, True, True]),
        ([np.nan, 2, 2.5, 0.1], [False, True, False, False]),
        ([0, 1, -1, 4], [True, True, False, False]),
    ],
)
def test_only_counts_and_amounts_have_a_floor(values, expected):
    assert is_amount(np.array(values, float)[:, None]).ravel().tolist() == expected
