from pathlib import Path

import numpy as np
import pytest
from helpers import SMALL, cached_job, cli, noise, process, read_csv, run, wave, write_series

import plastica
from plastica.core import files
from plastica.study.record import Store

MONTHS = np.arange("2000-01", "2025-01", dtype="datetime64[M]")
FORECAST = ("task=forecast", "task.path=series.csv", "task.target=y", "model.units=20", "trials=1")


def saved(*overrides):
    """The first trial's model file, and the trial."""
    run(*overrides, "save_model=true")
    store = Store(Path("out"))
    folder = store.read_run().jobs[0].folder
    return store.model_path(folder, 0), store.read_trial(folder, 0)


@pytest.mark.slow
@pytest.mark.parametrize("option", ["task.bands=3", "task.closed_loop=true"])
def test_a_fresh_process_repeats_the_forecasts_and_goes_past_the_end(option):
    y = wave()
    y[250] = np.nan
    write_series(month=MONTHS, x=noise(300, 1)[:, 0], y=y)
    model, trial = saved(*FORECAST, "task.horizons=[1,12]", option)
    assert process("predict", str(model), "series.csv", "-o", "forecasts.csv").returncode == 0
    rows = read_csv("forecasts.csv")
    forecasts = np.array([float(row["y"] or "nan") for row in rows]).reshape(300, 2)
    np.testing.assert_allclose(forecasts[240:-1], trial.arrays["predictions"], rtol=1e-9)
    assert list(rows[-1].values())[:3] == ["2024-12", "12", "2025-12"]

    columns = {"x": noise(300, 1)[:, 0], "y": y}
    predictor = plastica.load(model)
    values = np.column_stack([columns[name] for name in predictor.schema.inputs])
    first = predictor.warm_up(values)
    assert np.isnan(forecasts[:, 0]).sum() == first < 60
    np.testing.assert_allclose(predictor.predict(values)[first:], forecasts[first:], rtol=1e-9)


def test_a_closed_loop_model_runs_on(capsys):
    write_series(y=np.sin(np.arange(300) / 4))
    model, _ = saved(*FORECAST, "task.closed_loop=true")
    assert cli("predict", model, "series.csv", "--steps", 30, "-o", "more.csv") == 0
    more = [float(row["y"]) for row in read_csv("more.csv")]
    np.testing.assert_allclose(more, np.sin(np.arange(300, 330) / 4), atol=0.15)
    assert cli("predict", model, "series.csv", "-o", "series.csv") == 2
    assert "would overwrite an input" in capsys.readouterr().err


def test_a_benchmark_model_holds_its_filters():
    model, trial = saved(*SMALL[1:], "task=mg17_band", "task.adapt_steps=20", "task.washout=600")
    predictions = plastica.load(model).predict(cached_job("task=mg17").data["series"][:1420])
    np.testing.assert_allclose(predictions[1120:], trial.arrays["predictions"], atol=1e-6)


def test_labels_are_predicted_for_a_file_without_them():
    x = noise(300, 1)[:, 0]
    write_series(x=x, kind=np.where(x > 0, "=up", "down"))
    model, _ = saved(
        "task=classify", "task.path=series.csv", "rule=none", "model.units=20", "trials=1"
    )
    write_series("new.csv", other=[1, 5, 2] * 40, X=[0.8, -0.7, 0.5] * 40)
    assert cli("predict", model, "new.csv", "-o", "labels.csv") == 0
    assert [row["label"] for row in read_csv("labels.csv")][-3:] == ["'=up", "down", "'=up"]


def test_truncated_newer_and_foreign_files_get_clear_errors(capsys):
    write_series(y=wave())
    model, _ = saved(*FORECAST)
    header, arrays = files.read_arrays(model)
    files.write_arrays(Path("newer"), {**header, "format": 99}, arrays)
    Path("cut").write_bytes(model.read_bytes()[:-200])
    expected = {
        "newer": "upgrade plastica",
        "cut": "truncated",
        "series.csv": "not a plastica model",
        "no": "no such",
    }
    for name, message in expected.items():
        assert cli("predict", name, "series.csv") == 2
        assert message in capsys.readouterr().err


@pytest.mark.slow
def test_a_model_is_logged_as_a_pyfunc():
    import mlflow
    import pandas as pd

    write_series(y=wave())
    uri = f"sqlite:///{Path('m.db').resolve()}"
    model, _ = saved(*FORECAST)
    assert (
        cli(
            *FORECAST, "out=out", "save_model=true", "tracking.log_models=true", "tracking.uri=m.db"
        )
        == 0
    )
    mlflow.set_tracking_uri(uri)
    runs = mlflow.search_runs(experiment_names=["plastica"], filter_string="params.trial = '0'")
    logged = mlflow.pyfunc.load_model(f"runs:/{runs.run_id[0]}/model")
    mlflow.set_tracking_uri(None)
    np.testing.assert_array_equal(
        logged.predict(pd.read_csv("series.csv")), plastica.load(model).predict(wave())
    )
