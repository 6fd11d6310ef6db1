import numpy as np
import pandas as pd
import pytest
import reference
from helpers import noise, read_text
from hypothesis import given
from hypothesis import strategies as st
from statsmodels.tsa.forecasting.theta import ThetaModel

from plastica.kernels import decomposition
from plastica.prediction.forecasting import baselines, validation
from plastica.prediction.forecasting.preparation import Preparation
from plastica.prediction.forecasting.season import season_of
from plastica.prediction.forecasting.series import Series
from plastica.prediction.forecasting.weights import blend_weights

STEPS = np.arange(144)
GROWING = np.exp(5 + STEPS / 60 + 0.3 * np.sin(STEPS * np.pi / 6) + 0.03 * noise(144, 1)[:, 0])


def decomposed(series, season):
    """The estimates at each step, and the whole pattern as it is known there."""
    steps = np.arange(len(series))
    estimates = np.empty((len(series), decomposition.ESTIMATES))
    coming = np.empty((len(series), season))
    running = decomposition.Running.at_start(season)
    decomposition.decompose(series, 0, running, steps, np.arange(season), estimates, coming)
    patterns = [np.roll(row, step) for step, row in enumerate(coming)]
    return estimates, np.array(patterns)


@given(st.integers(0, 99), st.integers(1, 7))
def test_the_decomposition_follows_its_plain_statement(seed, season):
    series = noise(50, 1, seed)[:, 0].cumsum() + 2 * np.resize(noise(season, 1, seed + 1), 50)
    estimates, patterns = decomposed(series, season)
    ours = np.column_stack([patterns, estimates[:, [decomposition.LEVEL, decomposition.SLOPE]]])
    assert np.allclose(ours, reference.decomposition(series, season), atol=1e-8)


def test_a_line_with_a_fixed_season_is_taken_apart_exactly():
    pattern = np.array([3.0, -1, -4, 2])
    estimates, patterns = decomposed(0.5 * np.arange(40) + np.tile(pattern, 10), 4)
    assert np.allclose(patterns[-1], pattern)
    assert estimates[-1, decomposition.SLOPE] == pytest.approx(0.5)


def prepared(values, season=12):
    return Preparation.fit([Series(values[:, None], values[:, None])], [0], [1, 5], season)


def test_logarithms_and_a_season_are_taken_only_where_they_help():
    assert prepared(GROWING).describe(["y"]) == [
        "y: logarithms, a season of 12 steps is taken out, may drift"
    ]
    assert prepared(9 + noise(400, 1)[:, 0]).describe(["y"]) == ["y: keeps to one level"]


def test_outputs_and_forecasts_undo_each_other_even_below_the_floor():
    preparation = prepared(GROWING)
    steps = np.arange(100, 130)
    values = GROWING[:, None].copy()
    values[110] = -40
    origins = preparation.at(values, steps)
    back = preparation.transform_back(
        origins.transformed(preparation.outputs(values, steps, origins))
    )
    assert np.allclose(back[..., 0], values[steps[:, None] + [1, 5], 0])


@pytest.mark.parametrize(
    ("frequency", "season"),
    [
        ("MS", 12),
        ("QS", 4),
        ("YS", 1),
        ("W", 52),
        ("D", 7),
        ("B", 5),
        ("h", 24),
        ("15min", 96),
        ("7h", 1),
    ],
)
def test_the_times_give_the_season(frequency, season):
    frame = pd.DataFrame(
        {"when": pd.date_range("2001-01-01", periods=60, freq=frequency), "y": GROWING[:60]}
    )
    assert season_of(read_text(frame.to_csv(index=False)).timeline) == season


@pytest.mark.parametrize("series", [GROWING, GROWING - 400, 50 + noise(90, 1)[:, 0].cumsum()])
def test_theta_is_that_of_statsmodels(series):
    ours = baselines.theta(
        series[:, None], len(series), np.array([len(series) - 1]), range(1, 19), 12
    )
    theirs = ThetaModel(series, period=12).fit().forecast(18)
    assert np.abs(ours.ravel() - theirs).max() < 0.01 * series.std()


@given(st.lists(st.integers(8, 60), min_size=1, max_size=4), st.integers(1, 6))
def test_no_fold_is_fitted_on_a_target_that_comes_after_its_first_origin(lengths, reach):
    steps = [np.arange(2, length) for length in lengths]
    every = np.concatenate(steps)
    owners = np.repeat(range(len(steps)), list(map(len, steps)))
    for fitted, judged in validation.rolling_folds(steps, reach):
        for owner in set(owners[judged]):
            first = every[judged][owners[judged] == owner].min()
            assert (every[fitted][owners[fitted] == owner] + reach <= first).all()


def test_blend_weights_follow_the_evidence():
    a, b = np.random.default_rng(0).standard_normal((2, 20_000))
    weights = blend_weights(np.array([a, 2 * b, 3 * a, np.inf * a]), 20_000, 1, fallback=1)
    assert np.allclose(weights, [0.8, 0.2, 0, 0], atol=0.01)
    assert blend_weights(np.array([a, 1e-6 * b])[:, :20], 20, 1, fallback=0)[0] < 1e-9
    assert blend_weights(np.array([a, 0.9 * a])[:, :9], 9, 1, fallback=0)[0] > 0.6
