"""What earlier releases stored still opens. The fixtures are never regenerated."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from helpers import cli, read_csv
from mlflow import MlflowClient

from plastica.data import Henon
from plastica.data.cache import Cache
from plastica.tracking import mirror
from plastica.tracking.runs import run_key

FIXTURES = Path(__file__).parent / "fixtures"


@pytest.fixture
def stored_run():
    return shutil.copytree(FIXTURES / "run-v1", Path("run").resolve())


def test_a_version_1_run(stored_run):
    assert cli("report", stored_run) == 0
    assert read_csv(stored_run / "trials.csv") == read_csv(FIXTURES / "run-v1/trials.csv")
    assert read_csv(stored_run / "tables/tuning.csv")[0]["candidates"] == "2 ok"


def test_a_run_from_a_later_release_is_refused(stored_run, capsys):
    record = stored_run / "run.json"
    record.write_text(record.read_text().replace('"format": 1', '"format": 2'))
    assert cli("report", stored_run) == 2
    assert "upgrade plastica" in capsys.readouterr().err


def test_a_version_1_model():
    assert (
        cli("predict", FIXTURES / "model-v1.npz", FIXTURES / "model-v1-input.csv", "-o", "now.csv")
        == 0
    )
    now, then = read_csv("now.csv"), read_csv(FIXTURES / "model-v1-output.csv")
    assert [row["time"] for row in now] == [row["time"] for row in then]
    np.testing.assert_allclose(
        *([float(row["y"]) for row in rows] for rows in (now, then)), rtol=1e-6
    )


def test_a_version_1_dataset(monkeypatch):
    dataset = Henon(name="henon", a=1.4, b=0.3, length=20)
    expected = dataset.generate(Cache())
    monkeypatch.delattr(Henon, "generate")
    np.testing.assert_array_equal(
        Cache(shutil.copytree(FIXTURES / "datasets-v1", Path("c"))).get(dataset), expected
    )


def test_version_1_mlflow_runs_are_recognised_and_not_sent_twice(stored_run):
    client = MlflowClient(mirror.resolve_uri(None))
    experiment = client.create_experiment("plastica")
    stored = json.loads((FIXTURES / "mlflow-v1.json").read_text())
    for tags in stored:
        run = client.create_run(experiment, tags={**tags, "plastica.run": run_key(stored_run)})
        client.set_terminated(run.info.run_id)
    assert cli("sync", stored_run) == 0
    assert len(client.search_runs([experiment])) == len(stored) == 5
