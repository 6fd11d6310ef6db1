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
from plastica.study.record import Store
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
    record.write_text(record.read_text().replace('"format": 1', '"format": 99'))
    assert cli("report", stored_run) == 2
    assert "upgrade plastica" in capsys.readouterr().err


def test_a_version_1_run_gains_what_its_names_implied(stored_run):
    record = json.loads((stored_run / "run.json").read_text())
    record["jobs"][0]["headline"] += ["balanced_accuracy", "fpp"]
    record["report"]["published"] = {"claims": [{"text": "Our check: it helps"}, {"text": "So"}]}
    (stored_run / "run.json").write_text(json.dumps(record))
    run = Store(stored_run).read_run()
    assert run.report["published"]["claims"] == [{"text": "it helps", "ours": True}, {"text": "So"}]
    (job,) = run.jobs
    assert job.ranked_by == "nrmse_h3"
    meanings = [job.metrics[name] for name in ("nrmse_h3", "balanced_accuracy", "fpp")]
    assert [(own.better, own.perfect, own.horizon) for own in meanings] == [
        ("lower", None, 3),
        ("higher", 1.0, None),
        ("higher", None, None),
    ]


def test_a_version_2_run():
    stored = shutil.copytree(FIXTURES / "run-v2", Path("run"))
    assert cli("report", stored) == 0
    assert read_csv(stored / "trials.csv") == read_csv(FIXTURES / "run-v2/trials.csv")
    assert Store(stored).read_run().jobs[0].metrics["nrmse_h3"].label == "NRMSE, 3 ahead"


@pytest.mark.parametrize("version", [1, 2, 3])
def test_a_saved_model(version):
    model, given = FIXTURES / f"model-v{version}.npz", FIXTURES / "model-v1-input.csv"
    assert cli("predict", model, given, "-o", "now.csv") == 0
    now, then = read_csv("now.csv"), read_csv(FIXTURES / f"model-v{version}-output.csv")
    assert [row["time"] for row in now] == [row["time"] for row in then]
    blank = sum(not row["y"] for row in now)  # the rows with too little history
    assert 0 < blank < len(now) / 2
    for column in set(then[0]) - {"origin", "horizon", "time"}:
        ours, theirs = ([float(row[column]) for row in rows[blank:]] for rows in (now, then))
        np.testing.assert_allclose(ours, theirs, rtol=1e-6)
    assert cli("predict", model, given, "--refit", "--future", "-o", "refitted.csv") == 0
    last, spread = (
        float(read_csv("refitted.csv")[-1]["y"]),
        np.std([float(row["y"]) for row in now[blank:]]),
    )
    assert 0 < abs(last - float(now[-1]["y"])) < spread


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
