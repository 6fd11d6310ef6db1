"""Keeping MLflow up to date with a run's files, without holding the run up.

There is one writer for a run. It adds what is missing, so sending a run again does no harm.
"""

import os
import re
import shlex
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from urllib.parse import quote, unquote

from plastica.core.settings import SettingError
from plastica.study.record import JobRecord, Store
from plastica.tracking.database import SQLITE, database_path
from plastica.tracking.sender import ENVIRONMENT, WHOLE_RUN, Sender, SenderApart

__all__ = ["ENVIRONMENT", "Mirror", "database_path", "resolve_uri", "uri_option"]

DEFAULT_DATABASE = "mlflow.db"
_USER_AND_PASSWORD = re.compile(r"(://[^/:@]*):[^/]*@")


def resolve_uri(uri: str | None) -> str:
    """``uri``, else ``MLFLOW_TRACKING_URI``, else an SQLite file in the working folder."""
    uri = uri or os.environ.get("MLFLOW_TRACKING_URI") or DEFAULT_DATABASE
    is_bare = "://" not in uri
    if uri.startswith(SQLITE):
        return _sqlite_uri(unquote(uri.removeprefix(SQLITE)))
    if is_bare and uri.endswith((".db", ".sqlite")):
        return _sqlite_uri(uri)
    if uri.startswith("file:") or (is_bare and uri != "databricks"):
        problem = "must be a file ending in .db, a database URI or an http(s) address"
        raise SettingError("tracking.uri", uri, problem)
    return uri


def _sqlite_uri(path: str) -> str:
    """Quoted, because a ``?`` or ``%20`` in the path would silently open another database."""
    return SQLITE + quote(Path(path).expanduser().resolve().as_posix(), safe="/:")


def uri_option(uri: str) -> str:
    """What a hint must add to a command to reach the resolved ``uri``, less any password."""
    if uri == resolve_uri(DEFAULT_DATABASE) == resolve_uri(None):
        return ""
    shown = _USER_AND_PASSWORD.sub(r"\1:PASSWORD@", uri)
    return f" --uri {shlex.quote(shown)}"


class Mirror:
    """Sends a stored run's jobs to MLflow in the background.

    Args:
        apart: Work in another process, so that MLflow's seconds of start-up overlap the trials.
    """

    def __init__(
        self, store: Store, uri: str, log_models: bool = False, apart: bool = False
    ) -> None:
        self._store = store
        self.uri = uri
        kind_of_sender = SenderApart if apart else Sender
        self._sender = kind_of_sender(store.out, uri, log_models)
        self._thread = ThreadPoolExecutor(1)
        self._sent: dict[str, Future[int]] = {}

    def send(self, job: JobRecord) -> None:
        """Start to send a job whose trials have ended."""
        if job.folder not in self._sent:
            self._sent[job.folder] = self._thread.submit(self._sender.send, job.folder)

    def finish(self) -> int:
        """Send all other jobs and the report, and wait. Returns how many trials were new."""
        try:
            for job in self._store.read_run().jobs:
                self.send(job)
            added = sum(future.result() for future in self._sent.values())
            self._sender.send(WHOLE_RUN)
            return added
        finally:
            self.cancel()

    def cancel(self) -> None:
        """Stop after the job that is being sent."""
        self._thread.shutdown(cancel_futures=True)
        self._sender.close()
