"""Writing jobs to MLflow: in this process, or in one that runs this module."""

import contextlib
import json
import os
import subprocess
import sys
import threading
from pathlib import Path
from typing import TYPE_CHECKING

from filelock import FileLock

from plastica.core.provenance import importing_this_package
from plastica.study.record import Store
from plastica.tracking.database import (
    artifact_location,
    database_path,
    follow_move,
    in_one_line,
    require_reachable,
)

if TYPE_CHECKING:
    from plastica.tracking.runs import Writer

# Defaults only: nothing phones out, and a server that is down costs seconds, not minutes.
ENVIRONMENT = {
    "MLFLOW_DISABLE_TELEMETRY": "true",
    "MLFLOW_MODEL_CATALOG_URI": "",
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "1",
    "MLFLOW_HTTP_REQUEST_TIMEOUT": "10",
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",
}

WHOLE_RUN = "."
"""In place of a job's folder: the report and the descriptions, which come after all jobs."""


class Sender:
    """Adds the jobs of the run in ``out`` to the store at ``uri``. Connects on first use."""

    def __init__(self, out: Path, uri: str, log_models: bool) -> None:
        self._store = Store(out)
        self._uri = uri
        self._artifacts = artifact_location(uri)
        self._log_models = log_models
        self._writer: Writer | None = None
        self._error: OSError | None = None

    def send(self, folder: str | None) -> int:
        """Add what is missing of one job, or only connect. Returns how many trials were new."""
        if self._error:
            raise self._error
        database = database_path(self._uri)
        try:
            with _lock(database):
                if self._writer is None:
                    self._writer = self._connect(database)
                if folder == WHOLE_RUN:
                    self._writer.describe()
                elif folder:
                    return self._writer.add_folder(folder)
                return 0
        except Exception as error:  # from MLflow, its HTTP client or a database driver
            self._error = OSError(f"MLflow was not updated: {in_one_line(error)}")
            raise self._error from error

    def close(self) -> None:
        """There is nothing to end."""

    def _connect(self, database: Path | None) -> "Writer":
        for name, value in ENVIRONMENT.items():
            os.environ.setdefault(name, value)
        require_reachable(self._uri)
        if database:
            follow_move(database)
        from plastica.tracking.runs import Writer

        return Writer(self._store, self._uri, self._artifacts, self._log_models)


def _lock(database: Path | None) -> contextlib.AbstractContextManager[object]:
    """Processes that create an SQLite store or an experiment in it at the same moment crash."""
    if database is None:
        return contextlib.nullcontext()
    database.parent.mkdir(parents=True, exist_ok=True)
    return FileLock(f"{database}.lock")


class SenderApart:
    """A :class:`Sender` in a process of its own, which connects at once.

    They speak in lines of JSON. The process ends when this one closes the pipe or dies.
    """

    def __init__(self, out: Path, uri: str, log_models: bool) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | importing_this_package(),
            bufsize=0,
            start_new_session=True,  # Ctrl-C is for the main process, which lets a job be finished
        )
        self._say([str(out), uri, log_models])

    def _say(self, message: object) -> None:
        assert self._process.stdin
        with contextlib.suppress(BrokenPipeError):
            self._process.stdin.write(f"{json.dumps(message)}\n".encode())

    def send(self, folder: str) -> int:
        """As :meth:`Sender.send`."""
        assert self._process.stdout
        self._say(folder)
        line = self._process.stdout.readline()
        if not line:
            raise OSError("MLflow's process died")
        answer = json.loads(line)  # a count, or the message of an error
        if isinstance(answer, str):
            raise OSError(answer)
        return answer

    def close(self) -> None:
        """Let the process end. It is not waited for, as it may still be connecting."""
        for pipe in filter(None, (self._process.stdin, self._process.stdout)):
            pipe.close()
        threading.Thread(target=self._process.wait, daemon=True).start()


def _serve() -> None:
    """The other end of a :class:`SenderApart`."""
    # What libraries print must not be taken for an answer, so it goes to stderr.
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb", buffering=0)
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    out, uri, log_models = json.loads(sys.stdin.readline())
    sender = Sender(Path(out), uri, log_models)
    with contextlib.suppress(OSError):  # the first job gets the error
        sender.send(None)
    for line in sys.stdin:
        try:
            answer: int | str = sender.send(json.loads(line))
        except OSError as error:
            answer = str(error)
        answers.write(f"{json.dumps(answer)}\n".encode())


if __name__ == "__main__":
    with contextlib.suppress(BrokenPipeError):
        _serve()
    os._exit(0)  # all is committed, and MLflow takes long to unload
