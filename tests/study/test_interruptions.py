"""No signal, lack of memory or full disk is stored as a result."""

import contextlib
import errno
import os
import signal
from pathlib import Path

import pytest
from helpers import TINY, cli, read_csv, run

from plastica import rules
from plastica.core import files
from plastica.study.record import Store

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")

IP = (*TINY, "rule=ip", "rule.epochs=1", "task.train_steps=300", "task.test_steps=100")
TUNED = (*IP, "tune=optuna", "tune.budget=3")
QUIET = ("tracking.enabled=false", "report.figures=[]", "out=out")


def out_of_memory():
    raise MemoryError("Unable to allocate 7 GiB")


def wrapped_full_disk():
    try:
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
    except OSError as error:
        raise ValueError("could not keep the weights") from error


def signalled():
    signal.raise_signal(signal.SIGUSR2)


def signalled_and_swallowed():
    with contextlib.suppress(Exception):
        signalled()


@pytest.fixture
def time_limit():
    """A handler that raises in whatever code is running, as submitit's does."""

    def handler(number, frame):
        raise RuntimeError("Job not requeued")

    before = signal.signal(signal.SIGUSR2, handler)
    yield
    assert signal.signal(signal.SIGUSR2, before) is handler


@pytest.fixture(scope="module")
def unbroken():
    return {}


@pytest.mark.parametrize(
    ("mishap", "call"),
    [
        (out_of_memory, 2),  # in the search
        (wrapped_full_disk, 2),
        (signalled_and_swallowed, 2),
        (signalled, 5),  # in the second trial
    ],
)
def test_a_mishap_stops_the_run_and_leaves_no_trace(
    mishap, call, time_limit, unbroken, monkeypatch
):
    adapt = rules.GaussianIP.adapt
    calls = []

    def unlucky(self, reservoir, *given):
        calls.append(1)
        if len(calls) == call:
            mishap()
            return rules.Adaptation(reservoir)  # what a rule that was cut short would leave
        return adapt(self, reservoir, *given)

    if not unbroken:
        unbroken["rows"] = run(*TUNED, out="unbroken")
    with monkeypatch.context() as patch:
        patch.setattr(rules.GaussianIP, "adapt", unlucky)
        assert cli(*TUNED, *QUIET, "reuse=shelf") == 1

    store = Store(Path("out"))
    (record,) = store.read_run().jobs
    stored = [*store.read_candidates(record.folder), *store.read_trials(record)]
    assert [item.status for item in stored if item.status != "skipped"] == ["ok"] * (call - 1)
    assert run(*TUNED, "reuse=shelf") == unbroken["rows"]


def test_a_fault_of_the_rule_itself_is_a_lost_candidate(monkeypatch):
    adapt = rules.GaussianIP.adapt
    monkeypatch.setattr(
        rules.GaussianIP,
        "adapt",
        lambda self, *given: adapt(self, *given) if self.std == 0.5 else 1 / 0,
    )
    run(*TUNED)
    assert read_csv("out/tables/tuning.csv")[0]["candidates"] == "1 ok, 2 failed"


@pytest.mark.parametrize("unwritable", ["run.json", "trial-0001.npz", "trials.csv"])
def test_a_full_disk_ends_in_one_message(unwritable, monkeypatch, capsys):
    replace = Path.replace

    def no_room(temporary, path):
        if path.name == unwritable:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), str(temporary))
        return replace(temporary, path)

    monkeypatch.setattr(Path, "replace", no_room)
    assert cli(*TINY, *QUIET) == 1
    (message,) = (line for line in capsys.readouterr().err.splitlines() if "trials]" not in line)
    assert message.startswith("error: there is no room to write ")
    assert f"{unwritable} (No space left on device)" in message
    assert message.endswith("repeat the command with out=out")


def test_lines_are_appended_after_a_torn_one():
    Path("log").write_text("whole\ntor")
    files.append_lines(Path("log"), ["next", "last"])
    assert Path("log").read_text() == "whole\ntor\nnext\nlast\n"
