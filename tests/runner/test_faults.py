"""Files that change under a run, processes that die, and stores that are down or have moved."""

import contextlib
import os
import re
import shlex
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import psutil
import pytest
from helpers import RUN, TINY, cli, process, read_csv, run, wait_for, wave, write_series
from mlflow import MlflowClient, pyfunc

from plastica.prediction.predictor import Predictor
from plastica.runner import cluster, execute
from plastica.tracking import mirror

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and scripts")

FORECAST = ("task=forecast", "task.path=series.csv", "model.units=10", "trials=2")
QUIET = ("tracking.enabled=false", "report.figures=[]", "out=out")
WATCHED_RULE = """
import os, pathlib, time
from plastica import rules

class Watched:
    def __init__(self, fate):
        self.fate = fate

    def adapt(self, reservoir, inputs, rng=None):
        mark = pathlib.Path(f"{os.getpid()}.pid")
        mark.touch()
        if self.fate == "die":
            mark.unlink()
            os.kill(os.getpid(), 9)
        time.sleep(600 if self.fate == "hang" else 0.5)
        others = len(list(pathlib.Path().glob("*.pid")))
        mark.unlink()
        return rules.Adaptation(reservoir, metrics={"running": others})
"""


@pytest.fixture
def watched():
    """The overrides for a rule that marks its process, and then ends, hangs or dies."""
    Path("mine/rule").mkdir(parents=True)
    Path("mine/watched.py").write_text(WATCHED_RULE)
    Path("mine/rule/watched.yaml").write_text("_target_: watched.Watched\nfate: end")
    return ("--config-dir", "mine", *TINY, "rule=watched", *QUIET)


@pytest.mark.slow
@pytest.mark.parametrize("change", ["edited", "deleted"])
def test_data_that_changes_after_planning_fails_the_run(change, monkeypatch, capsys):
    def then_change(*arguments):
        write_series(y=wave(seed=1)) if change == "edited" else Path("series.csv").unlink()
        return carry_out(*arguments)

    carry_out = execute.execute
    monkeypatch.setattr(execute, "execute", then_change)
    write_series(y=wave())
    assert cli(*FORECAST, *QUIET, "workers=2") == 1
    reason = "the data in series.csv changed after the run began|series.csv: no such file"
    assert re.search(reason, capsys.readouterr().err)


@pytest.mark.parametrize("workers", [1, pytest.param(2, marks=pytest.mark.slow)])
def test_relative_paths_survive_a_change_of_folder(workers):
    write_series(y=wave())
    moving = ("hydra.job.chdir=true", f"workers={workers}", "reuse=shelf")
    assert run(*FORECAST, *moving) == run(*FORECAST, out="plain")
    assert Path("shelf/jobs").is_dir()


@pytest.mark.slow
def test_workers_that_outlive_a_run_read_the_next_runs_data():
    for seed in (0, 1):
        write_series(y=wave(seed=seed))
        assert run(*FORECAST, "workers=2") == run(*FORECAST, out="plain")


@pytest.mark.slow
def test_workers_can_be_used_again_after_their_folder_is_deleted():
    for _ in range(2):
        with tempfile.TemporaryDirectory(dir=Path.cwd()) as folder, contextlib.chdir(folder):
            assert {row["status"] for row in run(*TINY, "workers=2")} == {"ok"}


def test_models_are_those_of_the_data_and_are_whole():
    for seed in (0, 1):
        write_series(y=wave(seed=seed))
        run(*FORECAST, "save_model=true")
    models, earlier = (sorted(Path(out).glob("models/*/*.npz")) for out in ("out", "out/earlier/1"))
    assert len(models) == len(earlier) == 2
    assert models[0].parent.name != earlier[0].parent.name
    whole = models[0].read_bytes()
    models[0].write_bytes(whole[: len(whole) // 2])
    run(*FORECAST, "save_model=true")
    assert models[0].read_bytes() == whole


@pytest.mark.slow
@pytest.mark.parametrize(
    ("stop", "launcher"), [(signal.SIGTERM, "joblib"), (signal.SIGKILL, "submitit_local")]
)
def test_workers_end_with_the_main_process(watched, stop, launcher):
    command = [*RUN, *watched, "rule.fate=hang", "workers=2", f"hydra/launcher={launcher}"]
    with subprocess.Popen(command) as main:
        wait_for(lambda: len(list(Path().glob("*.pid"))) == 2)
        family = psutil.Process(main.pid).children(recursive=True)
        main.send_signal(stop)

    def is_alive(member):
        with contextlib.suppress(psutil.NoSuchProcess):
            return member.status() != psutil.STATUS_ZOMBIE

    assert len(family) > 2
    wait_for(lambda: not any(map(is_alive, family)), seconds=30)


@pytest.mark.slow
def test_a_dead_submitit_task_loses_only_its_own_trials(watched):
    done = process(*watched, "rule.fate=die,end", "trials=4", "hydra/launcher=submitit_local")
    assert done.returncode == 1
    assert re.search(r"the task \d+ died\. Its log is ", done.stderr)
    rows = [row for row in read_csv("out/trials.csv") if row["metric"] == "nrmse"]
    assert Counter((row["overrides"][:13], row["status"]) for row in rows) == {
        ("rule.fate=die", "skipped"): 4,
        ("rule.fate=end", "ok"): 4,
    }
    running = {row["value"] for row in read_csv("out/trials.csv") if row["metric"] == "running"}
    assert running == {"1.0"}  # as there is one worker


FAKE_SBATCH = """
import os, re, subprocess, sys
script = open(sys.argv[-1]).read()
size = 1 + int(re.search(r"--array=0-(\\d+)", script)[1]) if "--array" in script else 1
print(size, file=open("arrays.txt", "a"))
for task in range(size):
    ids = {"SLURM_JOB_ID": str(os.getpid()), "SLURM_JOB_NODELIST": "localhost"}
    if "--array" in script:
        ids |= {"SLURM_ARRAY_JOB_ID": str(os.getpid()), "SLURM_ARRAY_TASK_ID": str(task)}
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    subprocess.Popen(["bash", "-c", script], env=os.environ | ids, **quiet)
print("Submitted batch job", os.getpid())
"""


def fake_commands(monkeypatch, **scripts):
    Path("bin").mkdir()
    for name, script in scripts.items():
        Path("bin", name).write_text(script)
        Path("bin", name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{Path('bin').resolve()}{os.pathsep}{os.environ['PATH']}")


@pytest.mark.parametrize(
    ("config", "size"),
    [
        ("MaxArraySize    = 4096", 4096),
        ("MaxArraySize = 9001\nSchedulerParameters = bf_continue,max_array_tasks=50", 50),
        ("MaxArraySize = 0", 1),
        ("", 1001),
    ],
)
def test_the_largest_array_is_the_clusters(config, size, monkeypatch):
    fake_commands(monkeypatch, scontrol=f"#!/bin/sh\necho '{config}'")
    assert cluster.largest_array() == size


@pytest.mark.slow
def test_slurm_gets_arrays_no_larger_than_it_allows(monkeypatch):
    fake_commands(
        monkeypatch,
        scontrol="#!/bin/sh\necho 'MaxArraySize = 2'",
        sbatch=f"#!{sys.executable}{FAKE_SBATCH}",
        srun='#!/bin/bash\nwhile [[ $1 != */python* ]]; do shift; done; exec "$@"',
        sacct="#!/bin/sh",
        squeue="#!/bin/sh",
    )
    assert run(*TINY, "trials=3", "workers=3", "hydra/launcher=slurm") == run(
        *TINY, "trials=3", out="here"
    )
    assert Path("arrays.txt").read_text().split() == ["2", "1"]

    Path("bin/srun").write_text("#!/bin/sh")  # the task ends without a result
    monkeypatch.setattr(cluster, "SECONDS_BETWEEN_LOOKS", 0.1)
    assert cli(*TINY, *QUIET, "trials=4", "hydra/launcher=slurm") == 1


def closed_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def test_a_database_that_is_down_is_tried_once(monkeypatch, capsys):
    monkeypatch.setattr(time, "sleep", lambda seconds: pytest.fail("MLflow began to retry"))
    Path("store.db").mkdir()
    run(*TINY)
    down = f"postgresql://me:secret@127.0.0.1:{closed_port()}/db"
    for uri in ("store.db", down):
        assert cli("sync", "out", "--uri", uri) == 1
    assert "secret" not in capsys.readouterr().err + mirror.uri_option(down)


@pytest.mark.slow
def test_the_hints_reach_the_same_store_and_sync_sends_the_models(capsys):
    write_series(y=wave())
    Path("my store.db").mkdir()
    wanted = ("save_model=true", "tracking.log_models=true", "tracking.uri=my store.db")
    assert cli(*FORECAST, *wanted, "report.figures=[]", "out=out") == 0
    hint = shlex.split(re.search(r"plastica (sync .*)", capsys.readouterr().err)[1])
    Path("my store.db").rmdir()
    assert cli(*hint) == 0
    assert f"plastica ui --uri {hint[-1]}" in capsys.readouterr().out
    assert not Path("mlflow.db").exists()
    assert len(logged_models("my store.db")) == 2


def logged_models(store):
    client = MlflowClient(mirror.resolve_uri(store))
    runs = client.search_runs([client.get_experiment_by_name("plastica").experiment_id])
    ids = [logged.info.run_id for logged in runs if "trial" in logged.data.params]
    return [pyfunc.load_model(client.download_artifacts(run_id, "model")) for run_id in ids]


@pytest.mark.slow
def test_a_moved_project_keeps_its_old_models_and_logs_new_ones():
    command = (
        *FORECAST,
        "trials=1",
        "save_model=true",
        "tracking.log_models=true",
        "report.figures=[]",
    )
    Path("old place").mkdir()
    write_series("old place/series.csv", y=wave())
    assert process(*command, "out=first", cwd="old place").returncode == 0
    Path("old place").rename("new place")
    assert process(*command, "out=second", cwd="new place").returncode == 0
    assert not Path("old place").exists()
    expected = Predictor.load(next(Path("new place/second").glob("models/*/*"))).predict(wave())
    models = logged_models("new place/mlflow.db")
    assert [(model.predict(wave()) == expected).all() for model in models] == [True, True]
