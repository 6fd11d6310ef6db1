"""Launching through submitit, on Slurm or on this machine.

Hydra's own launch puts all tasks in one array, starts all local ones at once, and gives up on the
rest when one dies. This one takes the launcher's settings and its task, and does none of that.
"""

import contextlib
import re
import subprocess
import time
from collections.abc import Sequence
from getpass import getuser
from typing import Any

from hydra.core.singleton import Singleton
from hydra.core.utils import JobReturn, JobStatus
from omegaconf import OmegaConf

from plastica.runner.guardian import guardian

SECONDS_BETWEEN_LOOKS = 30.0
"""How often Slurm's queue is asked for tasks that died without a result."""

_SLURM_DEFAULT_ARRAY_SIZE = 1001
_SECONDS_FOR_AN_ANSWER = 30
_LEAST_PAUSE = 0.1  # in seconds, between looks for the tasks' result files
_PAUSE_FOR_EACH_TASK = 0.005


def is_submitit(launcher: Any) -> bool:
    """Whether a launcher is one of the submitit plug-in's."""
    return getattr(launcher, "_EXECUTOR", None) in ("local", "slurm")


def raised_by(result: JobReturn) -> BaseException | None:
    """What a job raised, if anything. Hydra's own way to ask also prints all its overrides."""
    return result._return_value if result.status == JobStatus.FAILED else None


def largest_array() -> int:
    """The most tasks that this cluster allows in an array. 1 if it allows no arrays."""
    config = _output("scontrol", "show", "config") or ""
    limits = re.findall(r"(?:MaxArraySize\s*=\s*|max_array_tasks=)(\d+)", config)
    return max(1, min(map(int, limits), default=_SLURM_DEFAULT_ARRAY_SIZE))


def launch(launcher: Any, jobs: Sequence[Sequence[str]], workers: int) -> list[BaseException]:
    """Run all ``jobs`` and wait for each of them. Returns what was raised, or what died."""
    executor = _executor(launcher)
    machine = _Slurm(workers) if launcher._EXECUTOR == "slurm" else _ThisMachine(workers)
    state = Singleton.get_state()
    # The arguments with which the plug-in calls its launcher in each task.
    waiting = [(list(job), "hydra.sweep.dir", n, str(n), state) for n, job in enumerate(jobs)]
    running: list[Any] = []
    errors: list[BaseException] = []
    try:
        while waiting or running:
            while waiting and machine.has_room(running):
                batch = waiting[: machine.array_size]
                del waiting[: machine.array_size]
                running += executor.map_array(launcher, *zip(*batch, strict=True))
                guardian().answer_for(machine.to_cancel(running))
            time.sleep(_LEAST_PAUSE + _PAUSE_FOR_EACH_TASK * len(running))
            for task in machine.ended(running):
                running.remove(task)
                if error := _error_of(task):
                    errors.append(error)
    finally:
        for task in running:
            task.cancel(check=False)
        guardian().answer_for(())
    return errors


class _ThisMachine:
    """Local processes, ``workers`` at a time."""

    array_size = 1

    def __init__(self, workers: int) -> None:
        self._most_running = workers

    def has_room(self, running: Sequence[Any]) -> bool:
        return len(running) < self._most_running

    def to_cancel(self, running: Sequence[Any]) -> set[str]:
        """The Slurm jobs that must not outlive this process."""
        return set()

    def ended(self, running: Sequence[Any]) -> list[Any]:
        return [task for task in running if task.done()]


class _Slurm(_ThisMachine):
    """Slurm's queue.

    submitit would ask ``sacct`` about each task. On a cluster that keeps no accounts, that prints a
    warning each time and never learns of a death, so this asks ``squeue`` instead.
    """

    def __init__(self, workers: int) -> None:
        self.array_size = largest_array()
        # One array at a time keeps to array_parallelism, and to any limit on queued jobs.
        super().__init__(1 if self.array_size > 1 else workers)
        self._last_look = time.monotonic()
        self._absent: set[str] = set()

    def to_cancel(self, running: Sequence[Any]) -> set[str]:
        return {_array_of(task) for task in running}

    def ended(self, running: Sequence[Any]) -> list[Any]:
        gone = self._gone(self.to_cancel(running))
        return [task for task in running if _has_result(task) or _array_of(task) in gone]

    def _gone(self, arrays: set[str]) -> set[str]:
        """Those that were absent at two looks, between which their files had time to arrive."""
        if time.monotonic() < self._last_look + SECONDS_BETWEEN_LOOKS:
            return set()
        self._last_look = time.monotonic()
        absent_before = self._absent
        listed = _output("squeue", "--all", "--noheader", "--format=%F", f"--user={getuser()}")
        self._absent = set() if listed is None else arrays - set(listed.split())
        return absent_before & self._absent


def _executor(launcher: Any) -> Any:
    """The executor of submitit, set up as Hydra's plug-in would."""
    import submitit
    from hydra_plugins.hydra_submitit_launcher.config import BaseQueueConf

    general_keys = OmegaConf.structured(BaseQueueConf).keys()
    at_creation = {}
    settings = {}
    for key, value in launcher.params.items():
        name = key if key in general_keys else f"{launcher._EXECUTOR}_{key}"
        if key == "max_num_timeout":
            at_creation[name] = value
        else:
            settings[name] = value
    folder = settings.pop("submitit_folder")
    executor = submitit.AutoExecutor(folder, launcher._EXECUTOR, **at_creation)
    executor.update_parameters(**settings)
    return executor


def _array_of(task: Any) -> str:
    return str(task.job_id).partition("_")[0]


def _has_result(task: Any) -> bool:
    folder = task.paths.folder
    with contextlib.suppress(OSError):
        folder.chmod(folder.stat().st_mode)  # makes a network file system look again
    return task.paths.result_pickle.exists()


def _error_of(task: Any) -> BaseException | None:
    """What stopped a task that has ended, if anything did."""
    from submitit.core.utils import UncompletedJobError

    log = f"Its log is {task.paths.stderr}"
    if not _has_result(task):
        return RuntimeError(f"the task {task.job_id} died. {log}")
    try:
        error = raised_by(task.results()[0])
    except Exception as raised_outside_the_job:
        error = raised_outside_the_job
    if isinstance(error, UncompletedJobError):
        fix = "Raise hydra.launcher.timeout_min or hydra.launcher.max_num_timeout"
        return RuntimeError(f"the task {task.job_id} ran out of time. {fix}. {log}")
    return error


def _output(*command: str) -> str | None:
    """What a command of Slurm prints, or None if it fails."""
    try:
        done = subprocess.run(
            command, capture_output=True, text=True, timeout=_SECONDS_FOR_AN_ANSWER, check=True
        )
    except (OSError, subprocess.SubprocessError):
        return None
    return done.stdout
