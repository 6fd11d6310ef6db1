"""The MLflow UI, on loopback and without the workers that it does not need here."""

import os
import socket
import sys

from plastica.core.settings import InputError, at_most
from plastica.tracking import mirror
from plastica.tracking.database import follow_move, in_one_line, require_reachable

_LOOPBACK = "127.0.0.1"
_HIGHEST_PORT = 65535


def serve(uri: str | None, port: int) -> None:
    """Replace this process by the UI's server."""
    uri = mirror.resolve_uri(uri)
    if uri.startswith(("http://", "https://")):
        print(f"The tracking server has its own UI: {uri}")
        return
    _prepare_store(uri)
    _require_free(port)

    print(f"MLflow UI at http://{_LOOPBACK}:{port} in a few seconds. Ctrl-C stops it.")
    print("Choose 'Model training' at the top left to see the runs.", flush=True)
    # With its default workers and jobs, the server takes 16 processes and 2.6 GB.
    defaults = {**mirror.ENVIRONMENT, "MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false"}
    options = ["--backend-store-uri", uri, "--host", _LOOPBACK, "--port", str(port)]
    command = [sys.executable, "-m", "mlflow", "ui", *options, "--workers", "1"]
    os.execve(sys.executable, command, {**defaults, **os.environ})


def _prepare_store(uri: str) -> None:
    database = mirror.database_path(uri)
    if database and not database.exists():
        raise InputError(f"{database} does not exist: run an experiment here first, or give --uri")
    try:
        require_reachable(uri)
    except Exception as error:  # from a database driver, or for the lack of one
        raise OSError(f"the store cannot be opened: {in_one_line(error)}") from None
    if database:
        follow_move(database)


def _require_free(port: int) -> None:
    at_most("--port", abs(port), _HIGHEST_PORT, "the highest port")
    try:
        socket.create_server((_LOOPBACK, port)).close()
    except (OSError, OverflowError) as error:
        raise InputError(f"port {port} cannot be used ({error}): choose another --port") from None
