"""Asking, telling and logging, and the fairness of what a search hands to the trials."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from helpers import TINY, cli, plan, run

from plastica import InputError, rules
from plastica.study import search
from plastica.study.job import Job
from plastica.study.record import Store
from plastica.study.search_log import SearchLog, winner
from plastica.study.searchers import Batch

STORED = Path(__file__).parents[1] / "fixtures/run-v2-tuned"
# The command that wrote it, for its job without a rule.
AS_STORED = (*TINY, "model.units=12", "tune=optuna", "tune.budget=13", "tune.searches=2")
SHORT = (*TINY, "task.train_steps=300", "task.test_steps=100", "tune=optuna")


def finish(study):
    for work in study.searches():
        work.run()
    return study.place.store.read_searches(study.jobs[0])


def assert_alike(searches, expected):
    for ours, theirs in zip(sum(searches, []), sum(expected, []), strict=True):  # noqa: RUF017
        assert ours.settings == pytest.approx(theirs.settings)
        assert ours.loss == pytest.approx(theirs.loss, rel=1e-5)


def test_a_search_of_the_last_release_goes_on_with_the_candidates_that_it_would_have_had():
    released = Store(STORED)
    (plain,) = (job for job in released.read_run().jobs if job.is_plain)
    old = json.loads((released.job_path(plain.folder) / "tuning.json").read_text())
    old["candidates"] = old["candidates"][:20]  # one search, and the other's random start
    old["candidates"][14]["message"] = "kept"

    study = plan(*AS_STORED).study
    folder = study.place.store.job_path(study.jobs[0].folder)
    folder.mkdir(parents=True)
    (folder / "tuning.json").write_text(json.dumps(old))
    searches = finish(study)
    assert searches[1][1].message == "kept"
    assert json.loads((folder / "tuning.json").read_text()) == old
    assert_alike(searches, released.read_searches(plain))


@pytest.mark.parametrize("only", ["null", "[readout.alpha]"])
def test_a_search_with_a_torn_log_goes_on_as_an_unbroken_one_and_only_appends(only):
    study = plan(*SHORT, "tune.budget=13", f"tune.only={only}").study
    whole = finish(study)
    (log,) = Path("out").glob("jobs/*/*.jsonl")
    torn = b"".join(log.read_bytes().splitlines(keepends=True)[:12])[:-30]
    log.write_bytes(torn)
    assert len(study.place.store.read_searches(study.jobs[0])[0]) == 11
    assert finish(study) == whole
    assert log.read_bytes().startswith(torn)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("tuning.json", "[]"),
        ("tuning.json", '{"format": 1, "candidates": [{"loss": 1}]}'),
        (
            "tuning.json",
            '{"format": 1, "candidates": [{"settings": 1, "loss": 1, "status": "ok"}]}',
        ),
        ("search-000.jsonl", "[1]\n"),
        ("search-000.jsonl", '{"format":2,"place":1,"settings":{},"loss":1,"status":"ok"}\n'),
    ],
)
def test_a_log_of_the_wrong_shape_is_refused(name, content):
    Path(name).write_text(content)
    with pytest.raises(InputError, match=f"{name} is not the log of a search"):
        SearchLog(Path(), number=0, budget=2).read()


def test_a_run_ends_on_such_a_log_with_one_message(capsys):
    arguments = (*SHORT, "tune.budget=2", "tracking.enabled=false")
    path = Path("out/jobs", plan(*arguments).record.jobs[0].folder, "tuning.json")
    path.parent.mkdir(parents=True)
    path.write_text("[]")
    assert cli(*arguments, "out=out") == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert f"{path} is not the log of a search" in message
    assert "Delete it" in message


def test_a_report_refuses_such_a_log_in_the_same_words(capsys):
    shutil.copytree(STORED, "run")
    next(Path("run").glob("jobs/*/tuning.json")).write_text('{"candidates": 3}')
    assert cli("report", "run") == 2
    assert "tuning.json is not the log of a search" in capsys.readouterr().err


def test_a_batch_is_scored_as_its_candidates_would_be_alone_and_on_the_networks_it_names():
    job = Job.of(plan(*SHORT).study.arms[0].arm)
    proposals = [{"model.leak": 0.4}, {"model.leak": 0.9}]
    together = search.Scorer(job).score(Batch(proposals, range(3, 5)))
    for proposal, candidate in zip(proposals, together, strict=True):
        alone = [search.Scorer(job).score(Batch([proposal], range(n, n + 1)))[0] for n in (3, 4)]
        assert alone[0].loss != alone[1].loss
        assert candidate.loss == pytest.approx(np.mean([each.loss for each in alone]))


def test_each_trial_runs_with_the_winner_of_its_own_search():
    """The report pairs trial n with search n modulo their number, so the workers must too."""
    space = (
        "tune.only=[model.spectral_radius]",
        "model.spectral_radius=3.0",
        "model.input_scaling=0.05",
    )
    ranges = "+tune.space.model.spectral_radius={low:0.5,high:1.0}"
    study = plan(*SHORT, *space, ranges, "tune.budget=2", "tune.searches=3", "trials=7").study
    radii = [winner(tried).settings["model.spectral_radius"] for tried in finish(study)]
    assert len(set(radii)) == 3
    for work in study.trials(shares=2):
        work.run()
    trials = study.place.store.read_trials(study.jobs[0])
    used = [trial.metrics["spectral_radius"] for trial in trials]
    assert used == pytest.approx([*radii, *radii, radii[0]])


def test_no_search_sees_a_network_that_is_tested_or_that_another_search_sees(monkeypatch):
    seen = []
    adapt = rules.GaussianIP.adapt

    def watched(self, reservoir, *given):
        seen.append(tuple(np.flatnonzero(reservoir.to_arrays()["input_weights"] > 0)))
        return adapt(self, reservoir, *given)

    monkeypatch.setattr(rules.GaussianIP, "adapt", watched)
    tuning = "tune.budget=1", "tune.repeats=2", "tune.searches=2"
    run(*SHORT, "rule=ip", "rule.epochs=1", *tuning, "trials=4")
    assert len(seen) == len(set(seen)) == 2 * 2 + 4
