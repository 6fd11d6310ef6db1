from pathlib import Path

import numpy as np
import pytest
from helpers import SMALL, TINY, cli, job, noise, read_csv, run, wave, write_series
from mlflow import MlflowClient

from plastica.core.streams import Streams
from plastica.networks import wiring
from plastica.study.record import Store
from plastica.study.search_log import winner
from plastica.tasks import Benchmark
from plastica.tracking.mirror import resolve_uri

TUNE = ("tune=optuna", "tune.budget=13", "model.units=15", "trials=2")
FORECAST = (*TUNE, "task=forecast", "task.path=series.csv", "task.horizons=[1,7]")


def candidates(out):
    store = Store(Path(out))
    return store.read_candidates(store.read_run().jobs[0].folder)


def test_the_test_span_cannot_change_the_choice_but_the_training_span_can():
    results = {}
    for name, changed in {
        "same": slice(0),
        "test": slice(240, 300),
        "training": slice(230, 240),
    }.items():
        y = wave()
        y[changed] *= 3
        write_series(y=y)
        results[name] = run(*FORECAST, "task.bands=2", out=name)[0]["value"], candidates(name)
    assert results["same"][1] == results["test"][1] != results["training"][1]
    assert results["same"][0] != results["test"][0]
    assert len({candidate.loss for candidate in results["same"][1]}) == 13


@pytest.mark.parametrize(
    ("overrides", "earliest_test"),
    [
        (["task=mg17", "task.random_start=true"], 9100),
        (["task=mg30_free"], 6001),
        (["task=narma10"], 2800),
    ],
)
def test_validation_uses_no_sample_that_any_trial_is_tested_on(overrides, earliest_test):
    made = job(*overrides, "model=esn", "model.units=60", "rule=none")
    series = made.data["series"].copy()
    series[earliest_test:] = noise(len(series) - earliest_test, series.shape[1])
    network = made.subject.model.build(1, Streams(0))
    before, after = (
        made.task.pose_validation(data, Streams(0, 5)).score(network, made.subject.readout).metrics
        for data in (made.data, {"series": series})
    )
    assert before == after


def test_the_winner_is_a_config_that_gives_the_same_trials():
    write_series(y=wave())
    tuned = run(
        *FORECAST, "model=esn", "rule=anti_hebbian_ip", "rule.intrinsic.epochs=2", "model.leak=0.9"
    )
    searched = set(candidates("out")[0].settings)
    assert {"rule.intrinsic.std", "rule.synaptic.learning_rate"} <= searched
    assert "model.leak" not in searched
    (config,) = Path("out/tuned/experiment").iterdir()
    again = run("--config-dir", "out/tuned", f"experiment={config.stem}", out="again")
    assert [row["value"] for row in again] == [row["value"] for row in tuned]


def test_lost_candidates_are_counted_and_never_win():
    space = "+tune.space.rule.learning_rate={low:1e-6,high:100.0,log:true}"
    rows = run(
        *SMALL,
        *TUNE,
        "model=esn",
        "rule=anti_oja",
        "rule.epochs=1",
        space,
        "tune.only=[rule.learning_rate]",
    )
    assert {candidate.status for candidate in candidates("out")} == {"ok", "diverged"}
    assert {row["status"] for row in rows} == {"ok"}
    assert "diverged" in read_csv("out/tables/tuning.csv")[0]["candidates"]
    assert np.isfinite(min(candidate.loss for candidate in candidates("out")))


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        (["task=ipc"], "no validation span"),
        (["+tune.space.model.leek={low:0.1,high:1.0}"], "Did you mean model.leak"),
        (["+tune.space.model.leak={low:0.1,high:2.0}"], "tune.space.model.leak=2.0"),
        (["tune.budget=0"], "tune.budget=0"),
    ],
)
def test_a_bad_search_is_refused(overrides, message, capsys):
    assert cli("task=mg17", "tune=optuna", *overrides) == 2
    assert message in capsys.readouterr().err


def test_candidates_share_the_data_and_the_wiring_with_its_eigenvalue(monkeypatch):
    solved, posed = [], []
    radius, pose = wiring.spectral_radius, Benchmark.pose_validation
    monkeypatch.setattr(wiring, "spectral_radius", lambda m: solved.append(1) or radius(m))
    monkeypatch.setattr(Benchmark, "pose_validation", lambda *a: posed.append(1) or pose(*a))
    run(*TINY, "trials=1", "seed=987", "tune=optuna", "tune.budget=6")
    assert len(solved) == len(posed) == 2  # once for the search, and once for the trial or check


def test_mlflow_has_the_settings_that_each_trial_ran_with():
    searches = "tune=optuna", "tune.budget=3", "tune.searches=2", "model.leak=0.01"
    space = "tune.only=[model.leak]", "+tune.space.model.leak={low:0.3,high:1.0}"
    assert cli(*TINY, *searches, *space, "trials=3", "report.enabled=false", "out=out") == 0
    tried = candidates("out")
    first, second = (winner(search).settings["model.leak"] for search in (tried[:3], tried[3:]))
    client = MlflowClient(resolve_uri(None))
    runs = client.search_runs([client.get_experiment_by_name("plastica").experiment_id])
    trials = [logged.data.params for logged in runs if "trial" in logged.data.params]
    leaks = {params["trial"]: float(params["model.leak"]) for params in trials}
    assert first != second
    assert [leaks[trial] for trial in "012"] == [first, second, first]


def test_a_search_of_the_penalty_alone_spreads_its_budget_over_the_range():
    space = "+tune.space.readout.alpha={low:1e-8,high:1.0,log:true}"
    run(*TINY, "tune=optuna", "tune.budget=4", "tune.only=[readout.alpha]", space)
    tried = [candidate.settings["readout.alpha"] for candidate in candidates("out")]
    assert tried == [1e-7, 1e-8, 1e-4, 1.0]


def test_a_winner_at_an_edge_is_reported_unless_the_range_could_not_be_wider(capsys):
    def said(key, low, high):
        space = f"+tune.space.{key}={{low:{low},high:{high}}}"
        run(
            *TINY,
            "tune=optuna",
            "tune.budget=30",
            f"tune.only=[{key}]",
            f"{key}={low}",
            space,
            out=str(high),
        )
        return " ".join(capsys.readouterr().out.split())

    assert "(its high end is 0.3)" in said("model.leak", 0.01, 0.3)
    assert "edge of a range" not in said("model.leak", 0.01, 1.0)
    assert sum(candidate.settings["model.leak"] == 1 for candidate in candidates("1.0")) > 1
