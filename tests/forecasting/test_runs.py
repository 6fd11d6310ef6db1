from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import cli, good_trial, job, noise, read_csv, run, wave, write_series

import plastica
from plastica import InputError
from plastica.data import MackeyGlass
from plastica.data.cache import Cache

SMALL = "task=forecast", "task.path=series.csv", "task.target=y", "model.units=40"
MONTHS = np.arange("2000-01", "2012-01", dtype="datetime64[M]")


def sales(seed=0, steps=144):
    """Monthly values that grow, with a yearly season. The seed also decides their size."""
    rng = np.random.default_rng(seed)
    drift = rng.normal(0.01, 0.015, steps).cumsum()
    season = 0.3 * np.sin(np.arange(steps) * np.pi / 6 + seed)
    return 10.0 ** (seed % 4) * np.exp(5 + drift + season + rng.normal(0, 0.02, steps))


def scores(*overrides):
    return good_trial(job(*SMALL, *overrides)).metrics


def write_panel(count=30):
    each = [
        pd.DataFrame({"shop": f"s{n}", "month": MONTHS[n:].astype(str), "y": sales(n, 144 - n)})
        for n in range(count)
    ]
    pd.concat(each).to_csv("series.csv", index=False)
    return [frame["y"].to_numpy() for frame in each]


def saved(*overrides):
    run(*SMALL, "trials=1", "save_model=true", *overrides)
    return next(Path("out/models").glob("*/*.npz"))


@pytest.mark.parametrize("rule", ["none", "hadsp"])
def test_a_growing_seasonal_series_beats_both_naive_forecasts(rule):
    write_series(month=MONTHS, y=sales())
    found = scores(f"rule={rule}", "task.horizons=[1,12]")
    assert found["nrmse_h1"] < 0.5 * min(found["naive_nrmse_h1"], found["seasonal_nrmse_h1"])
    assert found["nrmse_h12"] < found["seasonal_nrmse_h12"]


def test_white_noise_is_forecast_by_its_mean():
    write_series(y=noise(400, 1)[:, 0])
    assert scores("rule=none")["nrmse_h1"] < 1.05


def test_useless_and_nearly_empty_inputs_do_no_harm_and_a_useful_one_helps():
    y = wave()
    junk = dict(zip("abcdefgh", noise(300, 8).T, strict=True))
    write_series(y=y)
    alone = scores("rule=none")["nrmse_h1"]
    write_series(y=y, late=np.where(np.arange(300) < 230, np.nan, np.arange(300.0) ** 2), **junk)
    assert scores("rule=none")["nrmse_h1"] < 1.05 * alone
    assert scores("rule=none", "task.inputs=[y,late]")["nrmse_h1"] < 1.05 * alone
    write_series(y=y + 500 * np.roll(junk["a"], 1), **junk)
    found = scores("rule=none")
    assert found["rmse_h1"] < 0.5 * 500 / np.sqrt(3)


def test_the_linear_baseline_is_as_good_as_least_squares_on_a_trend():
    y = wave() + 30 * np.arange(300)
    write_series(y=y)
    windows = np.lib.stride_tricks.sliding_window_view(y, 17)
    design = np.column_stack([np.ones(len(windows)), windows[:, :16]])
    errors = (design @ np.linalg.lstsq(design[:224], windows[:224, 16])[0] - windows[:, 16])[225:]
    assert scores("rule=none")["linear_rmse_h1"] < 1.1 * np.sqrt(np.mean(errors**2))


def test_a_clean_nonlinear_series_trusts_the_network_and_a_loop_stays_bounded():
    settings = {"production": 0.2, "decay": 0.1, "exponent": 10, "history": 1.2, "substeps": 2}
    chaos = MackeyGlass(name="m", delay=17, discard=200, length=1500, **settings)
    write_series(y=chaos.generate(Cache())[:, 0])
    found = scores("rule=none", "model.units=100", "task.horizons=[20]")
    assert found["trust"] > 0.8
    assert found["nrmse_h20"] < found["blend_nrmse_h20"] / 2
    loop = "task.closed_loop=true", "task.horizons=[1,84]"
    assert scores("rule=hadsp", *loop)["nrmse_h84"] < 2
    wild = job(*SMALL, *loop, "rule=hadsp", "readout.alpha=1e-16")
    assert "diverged" in {wild.run_trial(number).status for number in range(3)}


def test_a_holdout_of_many_series_is_scored_as_the_competitions_do():
    series = write_panel()
    found = scores("rule=none", "task.holdout=18")
    each = [
        np.abs(y[-18:] - np.resize(y[-30:-18], 18)).mean() / np.abs(y[12:-18] - y[:-30]).mean()
        for y in series
    ]
    assert found["seasonal_mase"] == pytest.approx(np.mean(each))
    assert found["mase"] < 0.7 * found["seasonal_mase"]
    assert 0.7 < found["coverage_80"] < 0.9


@pytest.mark.parametrize("options", [["task.holdout=6"], ["task.holdout=3", "task.origins=2"]])
def test_what_is_held_out_changes_no_forecast_of_it(options):
    def forecasts(y):
        write_series(month=MONTHS, y=y)
        arrays = good_trial(job(*SMALL, "rule=hadsp", *options)).arrays
        return arrays["forecast/0"][:, 1:]

    changed = sales()
    changed[-6:] *= 3
    np.testing.assert_array_equal(forecasts(sales()), forecasts(changed))


def test_rolling_origins_learn_from_the_earlier_part_of_the_test_span_only():
    y = wave(400)
    y[320:] = 1500 + 900 * np.sin(np.arange(80) * 1.3)
    write_series(y=y)
    once, rolling = (good_trial(job(*SMALL, "rule=none", f"task.origins={n}")) for n in (1, 2))
    np.testing.assert_array_equal(once.arrays["targets"], rolling.arrays["targets"])
    np.testing.assert_allclose(once.arrays["predictions"][:40], rolling.arrays["predictions"][:40])
    assert rolling.metrics["nrmse_h1"] < 0.95 * once.metrics["nrmse_h1"]


def test_a_series_that_is_too_short_is_named_and_the_rest_are_scored():
    write_panel(3)
    with Path("series.csv").open("a") as file:
        file.write("new,2011-11,5\nnew,2011-12,6\n")
    made = job(*SMALL, "rule=none", "task.holdout=6")
    assert "1 series are too short to be scored: new" in made.task.describe(made.data)[0]
    assert len(good_trial(made).arrays["shares/mase"]) == 3
    with pytest.raises(InputError, match=r"leave out task\.horizons"):
        job(*SMALL, "task.holdout=6", "task.horizons=[2]")


def test_a_pooled_model_forecasts_the_future_of_a_series_that_it_has_not_seen():
    write_panel(12)
    model = saved("rule=none", "task.holdout=6")
    y = sales(77)
    write_series("new.csv", month=MONTHS[:-6], y=y[:-6])
    for level in (50, 95):
        assert (
            cli("predict", model, "new.csv", "--future", "--level", level, "-o", f"{level}.csv")
            == 0
        )
    narrow, wide = pd.read_csv("50.csv"), pd.read_csv("95.csv")
    assert narrow["time"].tolist() == MONTHS[-6:].astype(str).tolist()
    assert np.allclose(narrow["y"], y[-6:], rtol=0.15)
    ordered = [
        wide["y_low_95"],
        narrow["y_low_50"],
        wide["y"],
        narrow["y_high_50"],
        wide["y_high_95"],
    ]
    assert (np.diff(ordered, axis=0) > 0).all()
    assert cli("predict", model, "series.csv", "--future", "-o", "all.csv") == 0
    assert pd.read_csv("all.csv")["series"].value_counts().tolist() == [6] * 12


def test_too_little_history_gives_blanks_and_the_reason(capsys):
    write_series(month=MONTHS, y=sales())
    model = saved()
    write_series("one.csv", month=MONTHS[-1:], y=sales()[-1:])
    assert cli("predict", model, "one.csv", "-o", "one_out.csv") == 0
    assert [row["y"] for row in read_csv("one_out.csv")] == [""]
    assert "needs at least 24 rows" in capsys.readouterr().err
    assert plastica.load(model).predict(sales()[-1:]) == sales()[-1]


@pytest.mark.parametrize("option", ["task.lags=2", "task.closed_loop=true"])
def test_a_refitted_model_has_learnt_from_the_test_span(option):
    y = np.r_[np.sin(np.arange(300) / 4), np.sin(np.arange(300) * 1.3)] + 0.01 * noise(600, 1)[:, 0]
    write_series(y=y)
    model = saved("rule=none", "task.test_fraction=0.5", option)
    assert cli("refit", model, "series.csv", "-o", "all.npz") == 0
    before, after = (
        np.abs(plastica.load(path).predict(y)[-101:-1, 0] - y[-100:]).mean()
        for path in (model, "all.npz")
    )
    assert after < before / 3
    again = plastica.refit(plastica.load(model), pd.DataFrame({"y": y}))
    np.testing.assert_allclose(again.predict(y), plastica.load("all.npz").predict(y), atol=1e-8)


def test_a_model_goes_on_from_its_state():
    write_series(y=wave())
    model = plastica.load(saved())
    first, state = model.advance(wave()[:100], model.reservoir.initial_state())
    np.testing.assert_allclose(
        np.vstack([first, model.advance(wave()[100:], state)[0]]), model.predict(wave())
    )


@pytest.mark.parametrize(
    ("line", "model", "readout"),
    [
        ("rule=none", "esn", "auto"),
        ("", "excitatory", "auto"),
        ("rule=random", "excitatory", "auto"),
        ("rule=ip", "esn", "auto"),
        ("rule=synergistic readout=pinv", "sigmoid", "pinv"),
        ("rule=inhibitory_balance", "balanced", "auto"),
        ("rule=hadsp model=esn readout.alpha=0.1", "esn", "auto"),
    ],
)
def test_on_own_data_a_rule_brings_its_model(line, model, readout):
    write_series(y=wave())
    groups = job(*SMALL, *line.split()).groups
    assert (groups["model"], groups["readout"]) == (model, readout)


def test_a_burst_unlike_the_training_span_does_not_throw_the_forecast_off():
    series = np.random.default_rng(18).normal(0, 0.4, 1100)
    for step in range(2, len(series)):
        series[step] += 1.6 * np.sin(1.2 * series[step - 1]) - 0.6 * series[step - 2]
    write_series(y=series[100:])
    given = "rule=hadsp", "model.units=100"
    alone, blended = (scores(*given, f"task.blend={blend}") for blend in ("false", "true"))
    assert alone["nrmse_h1"] > 5 * alone["naive_nrmse_h1"]
    assert blended["nrmse_h1"] < 1.5 * blended["naive_nrmse_h1"]
    assert blended["trust"] > 0.5
