"""A study of a researcher: their network, their reference, transfer, and printed commands."""

import re
import shlex
import shutil
from pathlib import Path

import numpy as np
import pytest
from helpers import LOADER, ROOT, cli, good_trial, job, noise, random_reservoir, read_csv, run

import plastica
from plastica import InputError, models, rules
from plastica.core.streams import Streams
from plastica.interface import comparing
from plastica.runner.plan import make_plan
from plastica.runner.sweep import Sweeper
from plastica.study import search
from plastica.study.job import Job

NARMA = ["task=narma10", "task.washout=50", "task.train_steps=300", "task.test_steps=100"]
SMALL = [*NARMA, "model.units=15", "trials=2"]
IP = ["rule=ip", "rule.epochs=1", "rule.learning_rate=1e-3"]
UNTRACKED = ["tracking.enabled=false", "report.figures=[]"]


def plan(*overrides):
    return make_plan(LOADER, [*overrides, "cache=null", "out=out"])


def carry_out(made):
    for work in made.study.trials():
        work.run()


def main_pairs(made):
    """The names of both sides of each main comparison, less the task."""
    names = {job.folder: job.name.replace(" narma10", "") for job in made.study.jobs}
    return {names[main.arm]: names[main.reference.arms[0]] for main in made.study.main}


@pytest.fixture
def from_file():
    np.save("w.npy", random_reservoir(units=17).weights.toarray())
    return [*NARMA, "model=file", "model.path=w.npy"]


def test_the_weights_of_a_drawn_network_score_the_same_from_a_file():
    drawn = job(*SMALL, "model=esn", *IP)
    np.save("w.npy", drawn.subject.model.build(1, Streams(0)).weights.toarray())
    given = job(*NARMA, "model=file", "model.path=w.npy", *IP)
    assert good_trial(given).metrics == good_trial(drawn).metrics


def test_an_edited_file_gives_new_trials_and_a_touched_one_does_not(from_file):
    def folder_and_error():
        made = plan(*from_file, "rule=none", "trials=1", "reuse=shelf")
        assert "from neuron j to neuron i" in made.study.notes[0]
        carry_out(made)
        folder = made.study.jobs[0].folder
        return folder, made.study.place.store.read_trial(folder, 0).metrics["nrmse"]

    first = folder_and_error()
    np.save("w.npy", np.load("w.npy"))
    assert folder_and_error() == first
    np.save("w.npy", np.load("w.npy").T)
    assert not set(folder_and_error()) & set(first)


def test_a_file_that_is_edited_during_a_search_stops_it(from_file, monkeypatch):
    (work,) = plan(*from_file, "rule=none", "tune=cmaes", "tune.budget=40").study.searches()
    monkeypatch.setattr(
        "plastica.study.search_log.SearchLog.append",
        lambda *_: np.save("w.npy", np.load("w.npy").T),
    )
    with pytest.raises(RuntimeError, match=r"the model's file.*changed after the run began"):
        work.run()


def test_a_comparison_gives_a_files_network_its_control_and_rivals_of_its_size(from_file):
    made = plan("experiment=compare", *from_file, "rule=ip")
    assert main_pairs(made) == {
        "ip": "none model=file",
        "none model=file": "none model=rewired",
    }
    jobs = {job.groups["model"]: job for job in made.study.jobs}
    assert jobs["esn"].config["model"]["units"] == 17
    assert jobs["rewired"].config["tune"] == jobs["file"].config["tune"]
    assert "model.spectral_radius" in jobs["file"].config["tune"]["space"]


@pytest.mark.parametrize("task", [NARMA, ["task=growth", "task.steps=400"]])
def test_the_network_that_is_kept_is_the_one_that_was_scored(task):
    rule = ["rule=hadsp"] if "task=growth" in task else IP
    arguments = [*task, *rule, "model.units=15", "trials=1"]
    carry_out(plan(*arguments))
    carry_out(plan(*arguments, "save_network=true"))
    (path,) = Path("out/networks").glob("*/trial-0000.npz")
    kept = plastica.load(path)
    scored = good_trial(job(*arguments)).metrics
    felt = kept.gain[:, None] * kept.weights.toarray()
    assert scored["effective_spectral_radius"] == pytest.approx(max(abs(np.linalg.eigvals(felt))))
    if rule == IP:
        assert scored["effective_spectral_radius"] != pytest.approx(scored["spectral_radius"])
        again = job(*task, "rule=none", "model=file", f"model.path={path}")
        assert good_trial(again).metrics.items() <= scored.items()


def test_transfer_scores_the_network_that_the_other_task_adapts():
    source = job("task=mg17", "task.adapt_steps=300", "model.units=15", *IP)
    source.run_trial(0, network_path=Path("adapted.npz"))
    by_hand = job(*NARMA, "rule=none", "model=file", "model.path=adapted.npz")
    transferred = job(*SMALL, *IP, "adapt_on=mg17", "adapt_on.adapt_steps=300")
    error = good_trial(transferred).metrics["nrmse"]
    assert error == good_trial(by_hand).metrics["nrmse"]
    assert error != good_trial(job(*SMALL, *IP)).metrics["nrmse"]


@pytest.mark.parametrize(
    "tune", [["tune=cmaes", "tune.budget=40"], ["tune=optuna", "tune.budget=2"]]
)
def test_a_search_adapts_on_the_other_task_too(tune):
    def first_losses(*more):
        made = plan(*SMALL, *IP, "rule.learning_rate=1e-5", *tune, *more)
        tuned = Job.of(made.study.arms[0].arm)
        (log,) = made.study.place.store.search_logs(made.study.jobs[0])
        candidates = search.Scorer(tuned).score(search.resume(tuned, log).ask())
        return [candidate.loss for candidate in candidates]

    on_short_span = ["adapt_on=mg17", "adapt_on.adapt_steps=200"]
    assert first_losses(*on_short_span) != first_losses(*on_short_span, "adapt_on.adapt_steps=300")


def test_an_edited_file_to_adapt_on_makes_another_job():
    folders = set()
    np.savetxt("scored.csv", noise(300, 1, seed=2))
    for seed in (0, 1):
        np.savetxt("series.csv", noise(300, 1, seed))
        source = ["adapt_on=forecast", "adapt_on.path=series.csv"]
        made = plan("task=forecast", "task.path=scored.csv", "model.units=15", *IP, *source)
        folders.add(made.study.jobs[0].folder)
    assert len(folders) == 2


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (["adapt_on=mg71"], "adapt_on=mg71: no such task. Did you mean mg17"),
        (["adapt_on=lorenz"], r"feeds \d+ channels, and the one that is scored feeds 1"),
        (["adapt_on=growth"], "no training span"),
        (["adapt_on=mg17", "adapt_on.adapt_steps=0"], "adapt_on.adapt_steps=0: must be"),
        (["report.reference=oja"], "no job has that name. The jobs are: 'ip narma10'"),
        (["report.reference=ip"], "none is left to compare"),
        (["rule=ip,none", "rule.std=0.1,0.2", "report.reference=ip"], "several jobs"),
        (["cases=['name=a','name=b']"], "same settings as a"),
        (["rivals={fixed:[1]}"], "rivals.fixed"),
    ],
)
def test_what_cannot_be_asked_is_refused_before_any_work(arguments, reason):
    with pytest.raises(InputError, match=reason):
        plan(*SMALL, "rule=ip", *arguments)


@pytest.mark.parametrize(
    ("arguments", "pairs"),
    [
        (["rule=none,ip,oja", "report.reference=ip"], {"none": "ip", "oja": "ip"}),
        (
            ["rule=ip", "rule.std=0.1,0.2", "report.reference=rule.std=.2"],
            {"ip rule.std=0.1": "ip rule.std=0.2"},
        ),
        (
            ["rule=ip,oja", "model.leak=0.5,1", "report.reference=oja"],
            {"ip model.leak=0.5": "oja model.leak=0.5", "ip model.leak=1": "oja model.leak=1"},
        ),
    ],
)
def test_every_other_job_is_held_against_the_reference(arguments, pairs):
    assert main_pairs(plan(*SMALL, *arguments)) == pairs


def test_rivals_need_no_list_of_stand_ins():
    made = plan(*SMALL, "rule=hadsp", "rivals={fixed:['model=esn']}")
    assert [job.groups["model"] for job in made.study.jobs] == [
        "excitatory",
        "excitatory_random",
        "esn",
    ]


def test_arms_have_their_own_model_rule_and_settings(monkeypatch):
    def plan_only(request):
        sweeper = Sweeper(None, {rule.name: rule.config for rule in request.given_rules})
        objects = {rule.name: rule.rule_object for rule in request.given_rules}
        return make_plan(sweeper, request.arguments, objects)

    monkeypatch.setattr(comparing, "carry_out", plan_only)
    made = plastica.compare(
        task="narma10",
        model=random_reservoir(channels=1),
        model__leak=0.5,
        rivals="null",
        arms={
            'mine, as "it\'s"': {},
            "full": {"rule": rules.GaussianIP(), "model__leak": 0.7},
            "ring": {"model": "cycle", "rule": "ip", "settings": {"rule.std": 0.2}},
            "small": {"model": models.Signed(**SIGNED)},
        },
        reference="full",
    )
    jobs = {job.label: job.settings for job in made.study.jobs if job.label}
    assert next(iter(jobs)) == 'mine, as "it\'s"'
    assert [(job["model"], job["model.leak"]) for job in jobs.values()] == [
        ("file", 0.5),
        ("file", 0.7),
        ("cycle", 1.0),
        ("esn", 1.0),
    ]
    assert (jobs["ring"]["rule.std"], jobs["small"]["model.units"]) == (0.2, 12)
    assert {name.split()[0] for name in main_pairs(made).values()} == {"full"}


SIGNED = {
    "units": 12,
    "density": 0.3,
    "spectral_radius": 0.95,
    "input_scaling": 1.0,
    "constant_input": 1.0,
    "leak": 1.0,
    "activation": "tanh",
}


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ({"model": object()}, "must be a model's name, a Reservoir"),
        ({"arms": {"a": {"workers": 2}}}, "the same for all arms"),
        ({"arms": {"a": {}}, "rules": ["ip"]}, "either rules or arms"),
        ({"model": random_reservoir(), "arms": {}}, "must be a dict by name"),
    ],
)
def test_a_refused_call_leaves_no_folder(settings, reason):
    with pytest.raises(InputError, match=reason):
        plastica.compare(task="narma10", out="out", **settings)
    assert not Path("out").exists()


@pytest.mark.slow
def test_each_command_that_is_printed_works_when_pasted(capsys):
    shutil.copytree(ROOT / "examples/my_rules", "my rules")
    tuned = ["tune=optuna", "tune.budget=2", "report.effects=true", "model=esn", "name=mine"]
    first = run("--config-dir", "my rules", "rule=scaling", *SMALL, *tuned, *UNTRACKED, out="a b")
    (config,) = Path("a b/tuned/experiment").iterdir()
    written = config.read_text() + Path("a b/summary.md").read_text()
    commands = re.findall(r"plastica (-[^`\n]*)", written)
    assert len(commands) >= 3
    for number, command in enumerate(commands):
        assert cli(*shlex.split(command), *UNTRACKED, f"out=again{number}") == 0, command
        errors = [row["value"] for row in read_csv(f"again{number}/trials.csv")]
        assert errors[0] == first[0]["value"]
