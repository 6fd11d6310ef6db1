"""What must be done to a tracking database before MLflow opens it."""

import contextlib
import sqlite3
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

SQLITE = "sqlite:///"
ARTIFACTS = "mlflow-artifacts"
_COLUMNS_WITH_PATHS = {"experiments": "artifact_location", "runs": "artifact_uri"}
_SERVERS = ("postgresql", "mysql", "mssql")
_SECONDS_TO_CONNECT = 10
_LONGEST_MESSAGE = 200


def database_path(uri: str) -> Path | None:
    """The file behind a resolved SQLite URI."""
    return Path(unquote(uri.removeprefix(SQLITE))) if uri.startswith(SQLITE) else None


def artifact_location(uri: str) -> str | None:
    """Where a new experiment keeps its files: beside an SQLite file, else in the working folder.

    A database server holds no files. A tracking server chooses for itself, which is None.
    """
    if database := database_path(uri):
        return (database.parent / ARTIFACTS).as_uri()
    if uri.startswith(_SERVERS):
        return (Path.cwd() / ARTIFACTS).as_uri()
    return None


def require_reachable(uri: str) -> None:
    """Try a database once. MLflow would try ten times, for nearly two minutes."""
    if not uri.startswith(("sqlite", *_SERVERS)):
        return
    import sqlalchemy

    options = {}
    takes_a_timeout = uri.startswith(("postgresql", "mysql"))
    if takes_a_timeout and "pg8000" not in urlsplit(uri).scheme:  # that driver refuses the option
        options["connect_timeout"] = _SECONDS_TO_CONNECT
    engine = sqlalchemy.create_engine(uri, connect_args=options)
    try:
        engine.connect().close()
    finally:
        engine.dispose()


def follow_move(database: Path) -> None:
    """Point an SQLite store at the artifacts beside it, if its folder has moved.

    MLflow keeps their absolute path, and has no call to change it. It would list old artifacts as
    empty, and make the old folder again for new ones.
    """
    here = database.parent / ARTIFACTS
    with contextlib.closing(sqlite3.connect(database)) as connection, connection:
        is_set_up = connection.execute("SELECT 1 FROM sqlite_master WHERE name = 'runs'").fetchone()
        if not is_set_up:
            return
        places = connection.execute("SELECT DISTINCT artifact_location FROM experiments").fetchall()
        for (old,) in places:
            if _has_moved(old, here):
                _replace_prefix(connection, old, here.as_uri())


def _has_moved(old: str, here: Path) -> bool:
    """Whether the artifacts that were at the URI ``old`` are now to be looked for ``here``."""
    is_ours = old.startswith("file:") and old.endswith(f"/{ARTIFACTS}")
    if not is_ours or old == here.as_uri():
        return False
    were_left_behind = not here.exists() and Path(url2pathname(urlsplit(old).path)).exists()
    return not were_left_behind


def _replace_prefix(connection: sqlite3.Connection, old: str, new: str) -> None:
    for table, column in _COLUMNS_WITH_PATHS.items():
        connection.execute(
            f"UPDATE {table} SET {column} = :new || substr({column}, length(:old) + 1) "
            f"WHERE substr({column} || '/', 1, length(:old) + 1) = :old || '/'",
            {"old": old, "new": new},
        )


def in_one_line(error: Exception) -> str:
    """The start of a message from MLflow or a database driver, which can run to pages."""
    return " ".join(str(error).split())[:_LONGEST_MESSAGE]
