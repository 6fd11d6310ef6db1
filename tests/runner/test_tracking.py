"""What a reader finds in MLflow."""

import os
import shutil
import signal
import socket
import subprocess
from pathlib import Path

import pytest
from browser import browser, open_page  # noqa: F401
from helpers import RUN, TINY, cli, read_csv
from mlflow import MlflowClient

from plastica.measures.metrics import NRMSE
from plastica.study.meanings import meaning_of
from plastica.tracking import mirror, notes
from plastica.tracking.database import artifact_location

DESCRIPTION = "mlflow.note.content"


def tracked_run(*overrides):
    """Run into ``out``. Returns the jobs in MLflow's own order, and the other runs."""
    cli(*TINY, "report.figures=[]", "out=out", *overrides)
    runs = client().search_runs([client().get_experiment_by_name("plastica").experiment_id])
    jobs = [run for run in runs if "mlflow.parentRunId" not in run.data.tags]
    return jobs, [run for run in runs if run not in jobs]


def client():
    return MlflowClient(mirror.resolve_uri(None))


def files_of(run, folder=None):
    return {Path(item.path).name for item in client().list_artifacts(run.info.run_id, folder)}


def test_a_sweep_shows_its_jobs_first_with_the_answer_the_report_and_real_times():
    jobs, trials = tracked_run("rule=anti_oja", "rule.epochs=1", "rule.learning_rate=1e-5,10")
    good, diverged = jobs
    assert good.info.run_name == "1e-05 (rule.learning_rate) anti_oja narma10"
    assert (good.info.status, diverged.info.status) == ("FINISHED", "FAILED")
    assert min(job.info.start_time for job in jobs) > max(run.info.start_time for run in trials)
    assert all(run.info.end_time > run.info.start_time for run in [*jobs, *trials])

    assert {"report.html", "summary.csv", "tables"} <= files_of(good, "report")
    assert files_of(diverged) == {"config.yaml", "README.md"}
    for job in jobs:
        assert f"{good.info.run_id}/artifacts/report/report.html" in job.data.tags[DESCRIPTION]

    description = good.data.tags[DESCRIPTION]
    mean = next(row for row in read_csv("out/summary.csv") if row["metric"] == "nrmse")
    assert f"is {float(mean['mean']):.3g} (95% interval: {float(mean['ci_low']):.3g}" in description
    assert all(f"`{name}`" in description for name in ("mean_nrmse", "output_weight_log10"))
    assert "Lost trials: 2 diverged" in diverged.data.tags[DESCRIPTION]


def test_mlflow_follows_the_folder_when_trials_come_and_go():
    for trials in (2, 4, 2, 3):
        (job,), children = tracked_run(f"trials={trials}")
        mean = next(row for row in read_csv("out/summary.csv") if row["metric"] == "nrmse")
        assert job.data.metrics["n"] == len(children) == trials
        assert job.data.metrics["nrmse"] == pytest.approx(float(mean["mean"]))
        assert f"is {float(mean['mean']):.3g} " in job.data.tags[DESCRIPTION]

    (job,), _ = tracked_run("trials=4", "report.enabled=false")
    assert "Open the report" not in job.data.tags[DESCRIPTION]  # it is of three trials

    client().set_tag(job.info.run_id, DESCRIPTION, "My own words.")
    tracked_run("model.leak=0.5")
    jobs, _ = tracked_run("model.leak=0.6")
    assert [job.data.tags[DESCRIPTION] for job in jobs[1:]] == [notes.SUPERSEDED, "My own words."]


@pytest.mark.parametrize("searches", [1, 2])
def test_a_tuned_job_does_not_show_its_untuned_defaults(searches):
    tuning = ("tune=cmaes", "tune.budget=9", f"tune.searches={searches}")
    (job,), children = tracked_run(*tuning, "report.enabled=false")
    leaks = {run.data.params["model.leak"] for run in children}
    assert len(leaks) == searches
    assert job.data.params["model.leak"] == (leaks.pop() if searches == 1 else "tuned")
    assert job.data.params["model.units"] == "20"


def test_a_run_without_stored_times_is_sent_all_the_same():
    cli(*TINY, "report.enabled=false", "tracking.enabled=false", "out=out")
    shutil.rmtree("out/durations")
    _, trials = tracked_run("report.enabled=false")
    assert [run.info.end_time - run.info.start_time for run in trials] == [0, 0]


def test_a_database_server_keeps_its_artifacts_in_the_working_folder():
    assert artifact_location("postgresql://host/db") == (Path.cwd() / "mlflow-artifacts").as_uri()
    assert artifact_location("http://host") is None


def test_a_baseline_is_not_taken_for_a_mean():
    assert meaning_of("mean_nrmse", {}).startswith('the baseline "training mean"')
    assert meaning_of("calm_off_nrmse_h2", {}).count("(") == 3
    assert meaning_of("mine", {"mine": NRMSE}) == "NRMSE"
    assert meaning_of("mean_free_path", {}) == ""


@pytest.mark.slow
def test_results_reach_a_server_that_was_down_and_show_in_its_ui(browser, capsys, monkeypatch):  # noqa: F811
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    uri = f"http://127.0.0.1:{port}"
    assert cli(*TINY, "report.figures=[]", f"tracking.uri={uri}", "out=out") == 0
    assert "plastica sync out" in capsys.readouterr().err

    MlflowClient(mirror.resolve_uri("server.db")).search_experiments()
    command = [*RUN, "ui", "--uri", "server.db", "--port", str(port)]
    options = {"stdout": subprocess.PIPE, "text": True, "start_new_session": True}
    with subprocess.Popen(command, **options) as server:
        try:
            assert any(uri in line for line in server.stdout)  # it answers by then
            assert cli("sync", "out", "--uri", uri) == cli("sync", "out", "--uri", uri) == 0
            runs = MlflowClient(uri).search_runs(["1"])
            assert [run.info.status for run in runs] == ["FINISHED"] * 3

            job = f"{uri}/#/experiments/1/runs/{runs[0].info.run_id}"
            page = open_page(browser, f"{job}?workflowType=machine_learning")
            page.set_default_timeout(120_000)
            link = page.get_by_text("Open the report").get_attribute("href")
            page.goto(f"{uri}/{link}")
            assert "narma10" in page.frame_locator("iframe").first.locator("body").inner_text()
        finally:
            os.killpg(server.pid, signal.SIGKILL)
