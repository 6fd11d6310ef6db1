"""The MLflow UI, on loopback and without the workers that it does not need here."""

import contextlib
import http.client
import os
import socket
import subprocess
import sys
import time

from plastica.core.provenance import importing_this_package
from plastica.core.settings import InputError, at_most
from plastica.tracking import mirror
from plastica.tracking.database import follow_move, in_one_line, require_reachable

_LOOPBACK = "127.0.0.1"
_HIGHEST_PORT = 65535
_SECONDS_BETWEEN_TRIES = 0.2


def serve(uri: str | None, port: int) -> None:
    """Replace this process by the UI's server."""
    uri = mirror.resolve_uri(uri)
    if uri.startswith(("http://", "https://")):
        print(f"The tracking server has its own UI: {uri}")
        return
    _prepare_store(uri)
    _require_free(port)

    print("MLflow is starting. Ctrl-C stops it.", flush=True)
    announcer = [sys.executable, "-P", "-m", __name__, str(port), str(os.getpid())]
    subprocess.Popen(announcer, env=os.environ | importing_this_package())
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


def _announce(port: int, server: int) -> None:
    """Print the UI's address once it answers, unless the process ``server`` ends first."""
    while os.getppid() == server:
        if _answers(port):
            print(f"The MLflow UI is at http://{_LOOPBACK}:{port}/#/experiments")
            print("Choose 'Model training' at the top left to see the runs.", flush=True)
            return
        time.sleep(_SECONDS_BETWEEN_TRIES)


def _answers(port: int) -> bool:
    with contextlib.closing(http.client.HTTPConnection(_LOOPBACK, port, timeout=2)) as connection:
        try:
            connection.request("GET", "/health")
            return connection.getresponse().status == http.HTTPStatus.OK
        except (OSError, http.client.HTTPException):
            return False


if __name__ == "__main__":
    with contextlib.suppress(KeyboardInterrupt):
        _announce(int(sys.argv[1]), server=int(sys.argv[2]))
