"""Ends a run's workers when its main process is gone, even after ``kill -9``.

Workers inherit a mark in their environment. This file runs as a small process of its own, and reads
from a pipe that only the main process holds. When the pipe closes, it stops every process with the
mark, and cancels the Slurm jobs on the last line that it was sent.
"""

import contextlib
import functools
import os
import subprocess
import sys
import uuid
from collections.abc import Iterable

MARK = "PLASTICA_WORKER_OF"
_GRACE_SECONDS = 2


class Guardian:
    """One serves a process for its whole life, since joblib keeps its workers between runs."""

    def __init__(self) -> None:
        self.mark = uuid.uuid4().hex
        self._process = subprocess.Popen(
            [sys.executable, "-P", __file__, self.mark],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            bufsize=0,
            start_new_session=True,  # so that Ctrl-C and a closed terminal do not reach it
        )

    def answer_for(self, slurm_jobs: Iterable[str]) -> None:
        """Name the jobs to cancel if this process dies. They replace those named before."""
        assert self._process.stdin
        with contextlib.suppress(BrokenPipeError):
            self._process.stdin.write(f"{' '.join(slurm_jobs)}\n".encode())


@functools.cache
def guardian() -> Guardian:
    """This process's guardian, started on first use."""
    return Guardian()


def _clear_up(mark: str, slurm_jobs: list[str]) -> None:
    import psutil

    if slurm_jobs:
        with contextlib.suppress(OSError):
            subprocess.run(["scancel", *slurm_jobs], check=False)
    # Asking first lets joblib's tracker free its semaphores. A worker may be starting meanwhile.
    for stop in (psutil.Process.terminate, psutil.Process.kill, psutil.Process.kill):
        workers = []
        for process in psutil.process_iter():
            with contextlib.suppress(psutil.Error):
                if process.pid != os.getpid() and process.environ().get(MARK) == mark:
                    stop(process)
                    workers.append(process)
        psutil.wait_procs(workers, _GRACE_SECONDS)


if __name__ == "__main__":
    lines = sys.stdin.readlines()  # returns once the main process is gone
    _clear_up(mark=sys.argv[1], slurm_jobs=lines[-1].split() if lines else [])
