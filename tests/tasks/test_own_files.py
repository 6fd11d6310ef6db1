from pathlib import Path

import numpy as np
import pytest
from helpers import good_trial, job, noise, wave, write_series

from plastica.core.settings import InputError
from plastica.core.streams import Streams

FORECAST = ("task=forecast", "task.path=series.csv", "model.units=20")
CLASSIFY = ("task=classify", "model=esn", "model.units=30", "rule=none", "readout.alpha=1e-3")


def test_baselines_and_units_are_what_they_say():
    y = wave()
    write_series(y=y)
    metrics = good_trial(job(*FORECAST, "task.horizons=[1,5]")).metrics
    assert metrics["naive_rmse_h5"] == pytest.approx(np.sqrt(np.mean((y[245:] - y[240:-5]) ** 2)))
    assert metrics["mean_rmse_h1"] == pytest.approx(
        np.sqrt(np.mean((y[241:] - y[:240].mean()) ** 2))
    )
    assert metrics["rmse_h5"] == pytest.approx(metrics["nrmse_h5"] * y[245:].std())
    assert max(metrics["nrmse_h5"], metrics["linear_nrmse_h5"]) < metrics["naive_nrmse_h5"] / 4


@pytest.mark.parametrize("option", ["task.bands=0", "task.bands=4", "task.closed_loop=true"])
def test_later_rows_change_no_earlier_forecast(option):
    y, x = wave(), noise(300, 1)[:, 0]
    y[[30, 31, 250, 259]] = np.nan
    overrides = (*FORECAST, "task.target=y", "task.horizons=[1,3]", option)
    write_series(x=x, y=y)
    before = good_trial(job(*overrides)).arrays["predictions"]
    y[260:], x[260:] = 2 * y[260:], 9
    write_series(x=x, y=y)
    after = good_trial(job(*overrides)).arrays["predictions"]
    np.testing.assert_array_equal(before[:20], after[:20])
    assert (before[20] != after[20]).all()


def test_a_missing_target_is_never_scored():
    y = wave()
    y[260:270] = np.nan
    write_series(t=range(300), y=y)
    trial = good_trial(job(*FORECAST))
    errors = trial.arrays["predictions"] - trial.arrays["targets"]
    assert np.isnan(errors).sum() == 10
    assert trial.metrics["rmse_h1"] == pytest.approx(np.sqrt(np.nanmean(errors**2)))


def test_several_targets_are_scored_apart_and_together():
    write_series(a=wave(), b=wave(seed=1) / 1000)
    metrics = good_trial(job(*FORECAST, "task.target=[b,a]", "task.horizons=[1,2]")).metrics
    assert metrics["nrmse_h2"] == pytest.approx((metrics["nrmse_h2_a"] + metrics["nrmse_h2_b"]) / 2)
    assert metrics["rmse_h2_a"] > 300 * metrics["rmse_h2_b"]


def test_a_target_can_be_predicted_from_other_columns_alone():
    x = noise(300, 1)[:, 0]
    write_series(x=x, y=5 + np.roll(x, 1))
    assert good_trial(job(*FORECAST, "task.target=y", "task.inputs=[x]")).metrics["nrmse_h1"] < 0.05


def test_a_trend_is_followed_beyond_the_training_range():
    write_series(y=wave() + 20 * np.arange(300))
    metrics = good_trial(job(*FORECAST, "readout=ridge_cv")).metrics
    assert metrics["nrmse_h1"] < 1.5 * metrics["naive_nrmse_h1"]


@pytest.mark.parametrize(
    ("columns", "options", "message"),
    [
        ({"y": wave(10)}, [], "has 10 rows, and at least 20"),
        ({"y": [3] * 50}, ["task.target=y"], "'y' of series.csv is constant"),
        ({"y": [*wave(40), *[3] * 10]}, [], "constant or empty in the test span"),
        ({"y": wave()}, ["task.horizons=[100]"], r"task.horizons=\[100\]: must be at most 58"),
        ({"y": wave()}, ["task.washout=5000"], "task.washout=5000: must be at most 237"),
        ({"y": wave()}, ["task.target=z"], "task.target=z: no such column.* has the columns y"),
        ({"x": wave(), "y": wave()}, [], "task.target is required: name one of x, y"),
        (
            {"y": wave()},
            ["task.closed_loop=true", "task.bands=3"],
            "closed loop feeds its targets as they are",
        ),
    ],
)
def test_what_cannot_be_forecast_is_explained(columns, options, message):
    write_series(**columns)
    with pytest.raises(InputError, match=message):
        job(*FORECAST, *options)


@pytest.mark.parametrize("rule", ["none", "hadsp"])
@pytest.mark.parametrize(
    ("name", "target"),
    [
        ("monthly-sunspots.csv", "Sunspots"),
        ("daily-min-temperatures.csv", "Temp"),
        ("pollution.csv", "pm2.5"),
    ],
)
def test_the_defaults_beat_the_last_value_on_real_files(real_data, name, target, rule):
    options = (f"task.path='{real_data(name)}'", f"task.target={target}", "task.horizons=[1,12]")
    metrics = good_trial(job("task=forecast", f"rule={rule}", *options)).metrics
    for metric in ("nrmse_h1", "nrmse_h12"):
        assert metrics[metric] < metrics[f"naive_{metric}"]


def labelled_steps(path, seed):
    x = noise(400, 1, seed)[:, 0]
    labels = np.where(np.roll(x, 1) > 0, "up", "down")
    labels[[50, 390]] = ""
    return write_series(path, x=x, label=labels)


@pytest.mark.parametrize(
    ("option", "tested"), [("task.split=time", 79), ("task.test_path=test.csv", 398)]
)
def test_steps_are_classified_and_missing_labels_not_scored(option, tested):
    labelled_steps("train.csv", 0), labelled_steps("test.csv", 1)
    trial = good_trial(job(*CLASSIFY, "task.path=train.csv", option))
    assert trial.metrics["accuracy"] > 0.9 > 0.7 > trial.metrics["majority_accuracy"]
    assert len(trial.arrays["labels"]) == tested
    np.testing.assert_allclose(trial.arrays["probabilities"].sum(axis=1), 1)


def test_the_same_sequences_score_the_same_from_every_format():
    rng = np.random.default_rng(0)
    labels = ["slow", "fast"] * 20
    sequences = [
        np.sin(
            np.arange(rng.integers(12, 20))[:, None] * (0.2 if label == "slow" else 2)
            + rng.random(2)
        )
        for label in labels
    ]
    rows = [
        ":".join([*(",".join(map(str, c)) for c in s.T), label])
        for s, label in zip(sequences, labels, strict=True)
    ]
    Path("a.ts").write_text("\n".join(["# note", "@classLabel true slow fast", "@data", *rows]))
    padded = [np.pad(s, ((0, 20 - len(s)), (0, 0)), constant_values=np.nan) for s in sequences]
    np.savez("a.npz", X=padded, y=labels)
    owner, values = np.repeat(np.arange(40), list(map(len, sequences))), np.vstack(sequences)
    write_series("a.csv", who=owner, p=values[:, 0], q=values[:, 1], kind=np.array(labels)[owner])

    sources = [
        ["task.path=a.ts"],
        ["task.path=a.npz"],
        ["task.path=a.csv", "task.sequence=who", "task.target=kind"],
    ]
    first, *others = (good_trial(job(*CLASSIFY, *source)) for source in sources)
    assert first.metrics["accuracy"] == 1
    for other in others:
        np.testing.assert_array_equal(other.arrays["probabilities"], first.arrays["probabilities"])


def test_the_scaler_of_a_classifier_ignores_the_test_span():
    labelled_steps("train.csv", 0)
    made = job(*CLASSIFY, "task.path=train.csv")
    changed = {**made.data, "inputs": np.vstack([made.data["inputs"][:320], 50 + noise(80, 1)])}
    before, after = (made.task.pose(data, Streams(0)).inputs for data in (made.data, changed))
    np.testing.assert_array_equal(before[:320], after[:320])
