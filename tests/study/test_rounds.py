"""A comparison grows by the width of its intervals alone, and fairly."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from helpers import LOADER, cli, plan, run
from mlflow import MlflowClient

from plastica.core.settings import InputError
from plastica.runner import execute
from plastica.runner.job import Job, arm_of
from plastica.study.arm import Arm
from plastica.study.record import Store, Trial
from plastica.study.rounds import Rounds
from plastica.study.search_log import winner
from plastica.tracking.mirror import resolve_uri

COMPARE = ("experiment=compare", "task=narma10", "model.units=10", "rivals.fixed=[]", "workers=1")
SMALL = (
    *COMPARE,
    "rule=sham",
    "task.train_steps=300",
    "task.test_steps=200",
    "tune.budget=3",
    "stopping={least:2,most:5,step:2,half_width:0.0,trials_per_search:2}",
)


@pytest.fixture(scope="module")
def planned_once():
    return {}


@pytest.fixture
def study(planned_once):
    """Two rules and two fixed networks, under the default stopping rule, with nothing stored."""
    if not planned_once:
        planned_once["study"] = plan(*COMPARE, "rule=ip,oja", "rivals.fixed=['model=es2n']").study
    found = planned_once["study"]
    shutil.rmtree(found.place.out, ignore_errors=True)
    return found


def grown(study, effects, spreads, parts=None):
    """The study at its end, if each rule has this log ratio, and this spread between searches."""
    shutil.rmtree(study.place.out, ignore_errors=True)
    rounds = Rounds(study)
    while True:
        before = rounds.study
        for job in before.jobs:
            rule = job.groups["rule"]
            luck = np.random.default_rng(0).normal(size=48) * spreads.get(rule, 0)
            for number in range(before.place.store.count(job), job.trials):
                error = 0.2 * np.exp(effects.get(rule, 0) + luck[job.search_of(number)])
                arrays = parts(rule, error) if parts else {}
                trial = Trial(number, "ok", {"nrmse": error}, arrays)
                before.place.store.write_trial(job.folder, trial)
        rounds.advance()
        if rounds.study is before:
            return {job.name.replace(" narma10", ""): job for job in before.jobs}


def test_stopping_never_looks_at_the_verdict(study):
    ends = []
    for effect in (0, -0.7, 0.7):
        job = grown(study, {"ip": effect}, {"ip": 0.14})["ip"]
        ends.append((job.searches, job.stopped))
    assert ends[0] == ends[1] == ends[2]
    assert 12 < ends[0][0] < 48
    assert ends[0][1] == "precise"


def test_only_a_wide_comparison_grows_and_only_a_winner_gets_a_tuned_control(study):
    jobs = grown(study, {"ip": 0.7, "oja": -0.7}, {"ip": 1.0, "oja": 0.01})
    assert {name: (job.searches, job.stopped) for name, job in jobs.items()} == {
        "ip": (48, "limit"),
        "oja": (12, "precise"),
        "none model=esn": (48, ""),
        "none model=es2n": (12, ""),
        "oja_matched_control": (12, ""),
    }
    controls = [reference for reference in jobs["oja"].references if reference.kind == "control"]
    assert [(found.arms, found.prefix) for found in controls] == [
        ((jobs["oja_matched_control"].folder,), "")
    ]
    assert {job.folder for job in study.jobs} < {job.folder for job in jobs.values()}


def test_a_comparison_that_the_data_limits_stops_and_records_it(study):
    def parts(rule, error):
        uneven = np.random.default_rng(1).normal(size=40) * (rule == "ip")
        return {"shares/nrmse": error * (1 + uneven - uneven.mean())}

    job = grown(study, {}, {"ip": 0.01}, parts)["ip"]
    assert (job.searches, job.stopped) == (12, "data")


def test_a_comparison_waits_for_a_trial_that_failed(study):
    jobs = grown(study, {}, {"ip": 1.0, "oja": 1.0})
    study.place.store.write_trial(jobs["ip"].folder, Trial(5, "failed"))
    rounds = Rounds(study)
    rounds.advance()
    assert [job.searches for job in rounds.study.jobs[:2]] == [12, 48]


def test_a_tuned_control_deals_out_the_changes_of_its_rule(study):
    ip = study.arms[0]
    control = study.reserve[ip.record.folder]
    assert Job.of(control.arm).subject.rule.rule == Job.of(ip.arm).subject.rule
    assert control.arm.config["tune"] == ip.arm.config["tune"]


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    """The folder of a real comparison that went through three rounds."""
    folder = tmp_path_factory.mktemp("unbroken")
    run(*SMALL, "cache=null", out=folder / "out")
    return folder / "out"


def numbers(out):
    files = [(Path(out) / name).read_text() for name in ("trials.csv", "differences.csv")]
    return files, json.loads((Path(out) / "run.json").read_text())["jobs"]


def test_a_trial_uses_the_winner_of_its_own_search(unbroken):
    store = Store(unbroken)
    record = store.read_run().jobs[0]
    assert (record.searches, record.trials) == (5, 10)
    job = Job.of(Arm(record.groups, record.config, record.trials))
    winners = [winner(candidates).settings for candidates in store.read_searches(record)]
    for number, search in [(1, 0), (2, 1), (9, 4)]:
        expected = job.with_settings(winners[search]).run_trial(number)
        assert store.read_trial(record.folder, number).metrics == expected.metrics


def test_only_the_first_trial_of_each_search_is_diagnosed(unbroken):
    store = Store(unbroken)
    trials = store.read_trials(store.read_run().jobs[0])
    diagnosed = [trial.number for trial in trials if "lyapunov_after" in trial.metrics]
    assert diagnosed == [0, 2, 4, 6, 8]


@pytest.mark.slow
def test_the_worker_count_changes_no_number(unbroken):
    run(*SMALL, "workers=2")
    assert numbers("out") == numbers(unbroken)


def test_an_interrupted_comparison_resumes_to_the_same_result(unbroken, monkeypatch, capsys):
    launch = execute.launch

    def stop_within_the_second_round(plan, pieces):
        if pieces and pieces[0].number == 2:
            launch(plan, pieces[:1])
            raise KeyboardInterrupt
        return launch(plan, pieces)

    with monkeypatch.context() as patch:
        patch.setattr(execute, "launch", stop_within_the_second_round)
        assert cli(*SMALL, "tracking.enabled=false", "report.figures=[]", "out=out") == 130
    stored = {path: path.stat().st_mtime_ns for path in Path("out/jobs").glob("*/*")}
    assert "sham narma10, after 2 searches: error ratio" in capsys.readouterr().err

    assert cli(*SMALL, "report.figures=[]", "out=out") == 0
    assert "Resuming: 10 of 16 trials" in capsys.readouterr().err
    assert numbers("out") == numbers(unbroken)
    assert {path: path.stat().st_mtime_ns for path in stored} == stored

    client = MlflowClient(resolve_uri(None))
    tracked = client.search_runs([client.get_experiment_by_name("compare").experiment_id])
    searches = [found for found in tracked if "search" in found.data.params]
    assert (len(searches), len(tracked)) == (2 * 5, 2 * (1 + 5 + 10))
    curve = client.get_metric_history(searches[0].info.run_id, "curve/validation_loss")
    assert len(curve) == 3


def test_a_lost_trial_of_the_first_round_is_mended_in_place(unbroken):
    shutil.copytree(unbroken, "out")
    next(Path("out/jobs").glob("*/trial-0001.npz")).unlink()
    run(*SMALL)
    assert numbers("out") == numbers(unbroken)
    assert not Path("out/earlier").exists()


@pytest.mark.parametrize(
    ("given", "searches", "trials"),
    [("trials=20", 3, 20), ("tune.searches=2", 2, 9), ("tune.searches=16", 16, 64)],
)
def test_trials_or_searches_fix_the_design(given, searches, trials):
    config = LOADER.compose([*COMPARE, "rule=none", given])
    arm = arm_of(config, config.hydra)
    assert (arm.config["tune"]["searches"], arm.trials) == (searches, trials)
    assert "trials_per_search" not in arm.config


@pytest.mark.parametrize(("budget", "method"), [(39, "optuna"), (40, "cmaes")])
def test_a_small_budget_goes_to_optuna_with_a_note(budget, method):
    study = plan(*COMPARE, "rule=none", f"tune.budget={budget}").study
    assert study.jobs[0].config["tune"]["method"] == method
    assert any("use Optuna" in note for note in study.notes) == (method == "optuna")


def test_the_sham_joins_on_a_whole_network_and_a_rule_without_ranges_is_noted():
    study = plan(*COMPARE, "rule=nothing", "model=excitatory", "sham=true").study
    assert [(job.groups["rule"], job.groups["model"]) for job in study.jobs] == [
        ("nothing", "excitatory"),
        ("sham", "excitatory_random"),
        ("none", "excitatory_random"),
    ]
    assert [note.split()[4] for note in study.notes if "has a range" in note] == ["nothing"]


def test_a_search_without_a_winner_fails_its_trials_and_leaves_no_tuned_config(capsys):
    unstable = "+tune.space.rule.learning_rate={low:1e5,high:1e6}"
    fixed = ("rule=anti_oja", "tune=cmaes", "tune.budget=9", "trials=1", "report.enabled=false")
    small = ("task=narma10", "model.units=10", "tracking.enabled=false", "out=out")
    assert cli(*fixed, *small, unstable) == 1
    assert "the search has no winner" in capsys.readouterr().err
    assert not Path("out/tuned").exists()


def test_a_stopping_rule_that_cannot_hold_is_refused():
    with pytest.raises(InputError, match=r"stopping\.least=60.*stopping\.most"):
        plan(*COMPARE, "rule=none", "stopping.least=60")
