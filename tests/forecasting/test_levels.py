"""Forecasts recover after the level of a series has shifted."""

import numpy as np
import pytest
from helpers import job, write_series
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

import plastica
from plastica.core.streams import Streams
from plastica.prediction.forecasting.levels import UsualLevel

SMALL = "task=forecast", "task.path=series.csv", "task.target=y", "rule=none", "model.units=20"


def steady(steps, seed=0):
    return lfilter([1], [1, -0.5], np.random.default_rng(seed).normal(size=steps))


def saved_model(*overrides):
    made = job(*SMALL, "task.linear_lags=0", *overrides)
    made.task.run(made.data, made.subject, Streams(0)).predictor.save("model.npz")
    return plastica.load("model.npz")


def test_a_shift_is_the_mean_since_its_start_and_ends_with_the_return():
    usual = UsualLevel(0.0, windows=np.array([2, 4]), bands=np.array([2.0, 1.0]))
    series = np.repeat([0.0, 10, 11, 0], 5)
    # The median of three values, by which a spike is no shift, lags by a step.
    since_start = np.cumsum(series[5:15]) / np.arange(1, 11)
    np.testing.assert_allclose(usual.shifts(series), [*[0] * 6, *since_start, *[0] * 4])
    assert not usual.shifts(np.eye(20)[10] * 1000).any()


@given(st.integers(0, 100), st.floats(-20, 20))
def test_a_shift_is_found_from_the_past_alone_and_never_in_training(seed, size):
    series = steady(600, seed) + size * (np.arange(600) >= 400)
    usual = UsualLevel.fit(series[:300])
    shifts = usual.shifts(series)
    assert not shifts[:300].any()
    for end in range(395, 420):
        np.testing.assert_array_equal(usual.shifts(series[:end]), shifts[:end])


@pytest.mark.parametrize("blend", [True, False])
def test_a_stream_of_forecasts_recovers(blend):
    y = 20 + steady(1200)
    write_series(y=y[:700])
    model = saved_model(f"task.blend={blend}")

    def late_error(series):
        _, state = model.advance(series[:900], model.reservoir.initial_state())
        forecasts, _ = model.advance(series[900:], state)
        return np.linalg.norm(forecasts[:-1, 0] - series[901:])

    assert late_error(y + 12 * (np.arange(1200) >= 800)) < 1.03 * late_error(y)
    assert late_error(y) < np.linalg.norm(np.diff(y[900:]))


def test_a_shift_that_a_known_input_explains_is_not_counted_twice():
    u = steady(900, seed=1) + 12 * (np.arange(900) >= 700)
    y = u + 0.1 * steady(900)
    write_series(y=y[:600], u=u[:600])
    forecasts = saved_model("task.known=u").predict(np.column_stack([y, u]))
    assert np.abs(forecasts[800:-1, 0] - y[801:]).mean() < 0.5
