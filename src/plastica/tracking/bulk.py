"""New MLflow runs, written to a database in one transaction.

MLflow's client commits three times for each run, and has no call for many. This fills its own
tables instead, which are not public. Wherever that fails, the client is used as usual.
"""

import time
import uuid
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple


class Point(NamedTuple):
    """One value of a metric."""

    key: str
    value: float
    step: int = 0


class NewRun(NamedTuple):
    """A finished run, with a ``status`` in MLflow's words."""

    name: str
    status: str
    params: Mapping[str, str]
    tags: Mapping[str, str]
    points: Sequence[Point]


def insert(client: Any, experiment: Any, runs: Sequence[NewRun]) -> list[str] | None:
    """Write all of ``runs`` and return their ids, or write none and return None."""
    try:
        engine = client._tracking_client.store.engine
        ids = [uuid.uuid4().hex for _ in runs]
        with engine.begin() as connection:
            for table, rows in _rows(experiment, dict(zip(ids, runs, strict=True))).items():
                if rows:
                    connection.execute(table.__table__.insert(), rows)
    except Exception:  # a server, or tables that have changed
        return None
    return ids


def _rows(experiment: Any, runs: Mapping[str, NewRun]) -> dict[Any, list[dict[str, Any]]]:
    """The rows for each of MLflow's tables. The runs come first, as the others refer to them."""
    from mlflow.store.tracking.dbmodels import models

    now = int(1000 * time.time())  # in milliseconds
    rows: dict[Any, list[dict[str, Any]]] = {
        models.SqlRun: [],
        models.SqlParam: [],
        models.SqlTag: [],
        models.SqlMetric: [],
        models.SqlLatestMetric: [],
    }
    for run_id, run in runs.items():
        rows[models.SqlRun].append(_head(experiment, run_id, run, now))
        for key, value in run.params.items():
            rows[models.SqlParam].append({"run_uuid": run_id, "key": key, "value": value})
        for key, value in {**run.tags, "mlflow.runName": run.name}.items():
            rows[models.SqlTag].append({"run_uuid": run_id, "key": key, "value": value})
        latest = {}
        for point in sorted(run.points, key=lambda point: point.step):
            row = {"run_uuid": run_id, **point._asdict(), "timestamp": now, "is_nan": False}
            rows[models.SqlMetric].append(row)
            latest[point.key] = row
        rows[models.SqlLatestMetric] += latest.values()
    return rows


def _head(experiment: Any, run_id: str, run: NewRun, now: int) -> dict[str, Any]:
    """A run's own row, as MLflow's client would fill it."""
    return {
        "run_uuid": run_id,
        "name": run.name,
        "status": run.status,
        "start_time": now,
        "end_time": now,
        "experiment_id": int(experiment.experiment_id),
        "lifecycle_stage": "active",
        "artifact_uri": f"{experiment.artifact_location.rstrip('/')}/{run_id}/artifacts",
        "source_type": "UNKNOWN",
        "user_id": "unknown",
        "source_name": "",
        "entry_point_name": "",
        "source_version": "",
    }
