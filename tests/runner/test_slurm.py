"""A run on a real Slurm with one node and no accounting, which the test starts on loopback."""

import getpass
import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import ExitStack
from pathlib import Path

import pytest
from helpers import TINY, run, wait_for

from plastica.study.record import Store

PATH = os.pathsep.join([os.environ["PATH"], "/usr/sbin"])
PROGRAMS = ("mungekey", "munged", "slurmctld", "slurmd", "sbatch", "sinfo")

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(
        not all(shutil.which(program, path=PATH) for program in PROGRAMS),
        reason="needs Slurm: apt-get install slurmctld slurmd slurm-client munge",
    ),
]

SLURM_CONF = """
ClusterName=one
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthInfo=socket={folder}/munge.sock,cred_expire=5
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
SlurmctldLogFile={folder}/slurmctld.log
SlurmdLogFile={folder}/slurmd.log
SlurmdParameters=config_overrides
SchedulerParameters=sched_interval=1,batch_sched_delay=0
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
NodeName={host} NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=cpu Nodes={host} Default=YES State=UP
"""

# On Slurm, its second candidate gets the warning of a time limit, unless it has been requeued.
RULE = """
import os, subprocess, time
from plastica import rules

class Warned:
    calls = 0

    def adapt(self, reservoir, inputs, rng=None):
        Warned.calls += 1
        job = os.environ.get("SLURM_JOB_ID")
        if job and Warned.calls == 2 and not os.path.exists("warned"):
            os.mkdir("warned")
            subprocess.run(["scancel", "--signal=USR2", job], check=True)
            time.sleep(60)
        return rules.Adaptation(reservoir)
"""


def free_ports(count):
    with ExitStack() as stack:
        servers = [
            stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)
        ]
        return [server.getsockname()[1] for server in servers]


@pytest.fixture
def slurm(monkeypatch):
    """Slurm's commands reach a cluster of this test's own."""
    host = socket.gethostname().partition(".")[0]
    try:
        is_on_loopback = socket.gethostbyname(host).startswith("127.")
    except OSError:
        is_on_loopback = False
    if not is_on_loopback:
        pytest.skip("Slurm listens at the address of the host's name, which is not on loopback")

    with ExitStack() as stack:
        # The path of a socket must be short, which that of the test's own folder is not.
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True)))
        (folder / "state").mkdir()
        (folder / "spool").mkdir()
        conf = SLURM_CONF.format(
            host=host, ports=free_ports(2), user=getpass.getuser(), folder=folder
        )
        (folder / "slurm.conf").write_text(conf)
        monkeypatch.setenv("SLURM_CONF", str(folder / "slurm.conf"))
        monkeypatch.setenv("PATH", PATH)

        def start(*command):
            quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
            daemon = stack.enter_context(subprocess.Popen(command, **quiet))
            stack.callback(daemon.terminate)

        subprocess.run(["mungekey", "--create", f"--keyfile={folder}/munge.key"], check=True)
        files = [f"--{kind}-file={folder}/munge.{kind}" for kind in ("key", "pid", "log", "seed")]
        start("munged", "--foreground", "--force", f"--socket={folder}/munge.sock", *files)
        wait_for((folder / "munge.sock").exists, seconds=20)
        start("slurmctld", "-D")
        start("slurmd", "-D")
        wait_for(lambda: "idle" in subprocess.getoutput("sinfo --noheader --format=%T"), seconds=30)
        yield


def candidates(out):
    store = Store(Path(out))
    return store.read_searches(store.read_run().jobs[0])


def test_a_search_that_reaches_its_time_limit_is_requeued_and_ends_as_an_unbroken_one(slurm, capfd):
    Path("warned_rule.py").write_text(RULE)
    tuned = (*TINY, "rule._target_=warned_rule.Warned", "tune=optuna", "tune.budget=3", "trials=1")
    # With ten minutes or less, submitit takes any such signal for the time limit.
    rows = run(*tuned, "hydra/launcher=slurm", "hydra.launcher.timeout_min=10")

    logs = "".join(path.read_text() for path in Path("out").rglob("*_log.out"))
    assert "this job is timed-out" in logs
    assert "Requeued job" in logs
    assert rows == run(*tuned, out="unbroken")
    assert candidates("out") == candidates("unbroken")
    assert "acct" not in capfd.readouterr().err
