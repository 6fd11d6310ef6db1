"""Interruptions, with real processes and a real tracking server on loopback."""

import signal
import subprocess
from pathlib import Path

import pytest
from helpers import RUN, SMALL, cli, process, read_csv, run, wait_for, wave, write_series
from mlflow import MlflowClient

from plastica.tracking import mirror

resource = pytest.importorskip("resource", reason="these tests need POSIX signals and limits")

LONG = (*SMALL, "trials=30", "model.units=200", "report.figures=[]", "out=out")


def trial_files():
    return {path: path.stat().st_mtime_ns for path in Path("out").glob("jobs/*/trial-*.npz")}


def tracked(uri=None, experiment="plastica"):
    client = MlflowClient(mirror.resolve_uri(uri))
    return client.search_runs([client.get_experiment_by_name(experiment).experiment_id])


def assert_complete(runs, count):
    assert len({logged.info.run_name for logged in runs}) == len(runs) == count
    assert {logged.info.status for logged in runs} == {"FINISHED"}


@pytest.mark.slow
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_run_does_only_what_is_missing(stop):
    def heed_ctrl_c():  # a shell's background jobs inherit the order to ignore it
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    options = {"stderr": subprocess.PIPE, "text": True, "preexec_fn": heed_ctrl_c}
    with subprocess.Popen([*RUN, *LONG], **options) as child:
        wait_for(lambda: len(trial_files()) >= 3)
        child.send_signal(stop)
        assert "Traceback" not in child.communicate()[1]
    before = trial_files()
    assert len(before) < 30
    assert cli(*LONG) == 0
    assert before.items() <= trial_files().items()
    assert read_csv("out/trials.csv") == run(*LONG, out="unbroken")
    assert_complete(tracked(), 31)


@pytest.mark.slow
def test_a_kill_in_the_middle_of_tracking_leaves_no_run_twice_or_running():
    run(*LONG)
    die = (
        "import os, mlflow; from plastica.interface.cli import main; calls = iter(range(5)); "
        "end = mlflow.MlflowClient.set_terminated; "
        "mlflow.MlflowClient.set_terminated = "
        "lambda *a: os.kill(os.getpid(), 9) if next(calls, None) is None else end(*a); "
        "main(['sync', 'out'])"
    )
    assert subprocess.run([RUN[0], "-c", die]).returncode == -signal.SIGKILL
    assert [logged.info.status for logged in tracked()].count("RUNNING") == 1
    assert cli(*LONG) == 0
    assert_complete(tracked(), 31)


@pytest.mark.slow
def test_a_run_that_cannot_write_says_so_and_resumes():
    unbroken = run(*SMALL, out="unbroken")

    def no_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (8000, 8000))

    done = process(*SMALL, "out=out", "tracking.enabled=false", preexec_fn=no_room)
    assert done.returncode == 1
    assert "repeat the command with out=out" in done.stderr
    assert "Traceback" not in done.stderr
    assert run(*SMALL) == unbroken


def test_changed_settings_data_or_code_never_reuse_a_trial_and_lose_none(capsys, monkeypatch):
    base = ("task=forecast", "task.path=series.csv", "model.units=10", "trials=1")
    write_series(y=wave())
    results = [run(*base), run(*base, "model.leak=0.5")]
    write_series(y=wave(seed=1))
    results.append(run(*base))
    files = set(trial_files())
    monkeypatch.setattr("plastica.core.provenance.code_version", lambda: "changed")
    run(*base)
    assert files.isdisjoint(trial_files())
    assert len({rows[0]["value"] for rows in results}) == 3
    assert [read_csv(f"out/earlier/{n}/trials.csv") for n in (1, 2, 3)] == results
    assert capsys.readouterr().err.count("They are now in out/earlier/") == 3


def test_someone_elses_files_are_not_overwritten(capsys):
    Path("summary.csv").write_text("mine")
    assert cli(*SMALL, "out=.") == 2
    assert "has summary.csv but no run.json" in capsys.readouterr().err
    assert Path("summary.csv").read_text() == "mine"


def test_a_damaged_trial_is_run_again():
    whole = run(*SMALL)
    next(iter(trial_files())).write_bytes(b"PK")
    assert run(*SMALL) == whole


@pytest.mark.slow
def test_two_sweeps_started_together_in_a_fresh_folder_both_finish():
    command = [*RUN, *SMALL, "report.figures=[]"]
    children = [subprocess.Popen([*command, f"rule={rule}"]) for rule in ("hadsp", "random")]
    assert [child.wait() for child in children] == [0, 0]
    assert_complete(tracked(), 8)


def test_each_trial_is_a_child_run_with_what_repeats_it(monkeypatch):
    Path("odd ?%20 é").mkdir()
    monkeypatch.chdir("odd ?%20 é")
    base = (*SMALL, "model=esn", "rule=ip", "rule.epochs=2", "probe.every=1", "report.figures=[]")
    assert cli(*base, "out=out") == 0
    assert Path("mlflow.db").exists()
    runs = {logged.info.run_name: logged for logged in tracked()}
    parent, child = runs["ip mg17"], runs["ip mg17 #1"]
    assert child.data.tags["mlflow.parentRunId"] == parent.info.run_id
    assert {"config", "code_version"} <= set(child.data.tags)
    assert {
        "rule": "ip",
        "seed": "0",
        "trial": "1",
        "rule.std": "0.5",
    }.items() <= child.data.params.items()
    assert len(child.data.params["dataset_hash"]) == 16
    stored = {
        row["metric"]: float(row["value"])
        for row in read_csv("out/trials.csv")
        if row["trial"] == "1"
    }
    assert stored.items() <= child.data.metrics.items()
    client = MlflowClient(mirror.resolve_uri(None))
    assert sorted(
        m.step for m in client.get_metric_history(child.info.run_id, "curve/nrmse_h1")
    ) == [0, 1, 2]

    client.delete_experiment(child.info.experiment_id)
    assert cli("sync", "out") == 0
    assert len(tracked(experiment="plastica-2")) == 4
