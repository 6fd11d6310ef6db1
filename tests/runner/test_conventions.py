"""What users of Hydra and of a shell expect, and the limits of a run."""

import json
import os
import shutil
from pathlib import Path

import pytest
from helpers import LOADER, TINY, cli, job, process, run, wave, write_series
from hypothesis import given
from hypothesis import strategies as st

from plastica.config.changes import Change
from plastica.runner import execute, overrides
from plastica.runner.plan import job_overrides
from plastica.runner.sweep import Sweeper


@pytest.mark.parametrize("name", ["2026_12_20", "1.50", "007", "true", "a${b}", "Größe (1), x=[2]"])
def test_a_path_is_text(name):
    run(*TINY, f"reuse={name} shelf", f"cache={name}", out=name)
    assert Path(name, "narma10.npz").exists()
    assert Path(f"{name} shelf", "jobs").is_dir()


def test_a_tilde_is_the_home_folder(monkeypatch):
    monkeypatch.setenv("HOME", str(Path("home").resolve()))
    assert (
        cli(
            *TINY,
            "out=~/x",
            "reuse=~/y",
            "cache=~/z",
            "tracking.enabled=false",
            "report.enabled=false",
        )
        == 0
    )
    assert [path.name for path in Path().iterdir()] == ["home"]
    assert {"x", "y", "z"} <= {path.name for path in Path("home").iterdir()}


@pytest.mark.parametrize("name", ["cost ${USD}", "1.50", "1e3", "true", "2026_1", "温度 (°C, min)"])
def test_a_column_name_is_text(name):
    write_series(**{name: wave(), "y": wave(seed=1)})
    for target in (name, f"[{name},y]"):
        line = overrides.parse(f"task.target={target}").line
        assert job("task=forecast", "task.path=series.csv", line).data["target_names"][0] == name


@pytest.mark.slow
@given(st.text("a1_ .,'\\${}=()é", min_size=1).filter(str.strip))
def test_any_text_is_spelt_so_that_it_is_read_back_as_it_is(text):
    assert LOADER.compose([Change.of("out", text).line]).out == text


def test_sweeps_and_lookups_in_paths_keep_their_meaning(monkeypatch):
    monkeypatch.setenv("FOLDER", "data")
    jobs = job_overrides(Sweeper(), ["task=forecast", "task.path=${oc.env:FOLDER}/a.csv,1.5"])
    assert [LOADER.compose(lines).task.path for lines in jobs] == ["data/a.csv", "1.5"]


@pytest.mark.parametrize(
    ("argument", "message"),
    [
        ("trials=1000000000", "must be a whole number in [1, 100000]"),
        ("seed=range(0,1000000000)", "makes 1,000,000,000 jobs, and the limit is 10,000"),
        ("seed=shuffle(range(1000000000))", "the limit is 10,000"),
        ("seed=range(200) model.units=range(1,200)", "makes 39,800 jobs"),
        ("seed=range(100) trials=50000", "5,000,000 trials, and the limit is 1,000,000"),
        ("seed=range(5,1)", "the sweep has no values"),
        ("task.series.length=10000000000", "in [1, 100000000]"),
        ("tune=optuna tune.budget=1000000000", "in [1, 100000]"),
        ("rule=glob(zzz*)", "the sweep has no values. Valid here: anti_hebbian"),
        ("tune=optuna +tune.space.model.units={low:10.5,high:20}", "must be whole"),
        ("tune=optuna +tune.space.model.activation={low:0,high:1}", "a key that takes numbers"),
    ],
)
def test_what_is_too_large_or_empty_is_refused_with_nothing_written(argument, message, capsys):
    assert cli(*TINY, *argument.split(), "out=out", "cache=null") == 2
    assert message in capsys.readouterr().err
    assert not list(Path().iterdir())


def test_a_folder_that_an_endless_run_left_can_be_used():
    run(*TINY)
    record = json.loads(Path("out/run.json").read_text())
    record["jobs"][0]["trials"] = 10**9
    Path("out/run.json").write_text(json.dumps(record))
    assert {row["status"] for row in run(*TINY)} == {"ok"}


def test_predict_limits_its_steps(capsys):
    assert cli("predict", "model.npz", "a.csv", "--steps", 10**10) == 2
    assert "--steps=10000000000: must be a whole number in [1, 1000000]" in capsys.readouterr().err


def test_a_huge_network_states_its_cost():
    assert job(*TINY).subject.model.cost_notes == []
    (note,) = job(*TINY, "model.units=20000").subject.model.cost_notes
    assert "40,000,000 connections" in note
    assert "model.density=0.0005" in note


CALLBACK = """
from hydra.experimental.callback import Callback

class Noting(Callback):
    def on_job_end(self, config, job_return, **more):
        with open(f"{config.hydra.job.num}.note", "w") as file:
            choice = config.hydra.runtime.choices.rule
            print(choice, config.rule.get("std"), job_return.status.name, file=file)
"""


@pytest.mark.parametrize("workers", [1, pytest.param(2, marks=pytest.mark.slow)])
def test_a_callback_sees_each_jobs_config_though_no_worker_composes_one(workers, monkeypatch):
    def without_the_configs(*arguments):
        shutil.rmtree("mine/rule")
        return carry_out(*arguments)

    carry_out = execute.execute
    monkeypatch.setattr(execute, "execute", without_the_configs)
    Path("mine/rule").mkdir(parents=True)
    Path("mine/rule/narrow.yaml").write_text("defaults: [ip, _self_]\nstd: 0.2\nepochs: 1")
    Path("mine/noting.py").write_text(CALLBACK)
    callback = "+hydra.callbacks.noting._target_=noting.Noting"
    jobs = "rule=none,narrow", "trials=1", f"workers={workers}"
    run("--config-dir", "mine", *TINY, *jobs, callback)
    notes = [Path(f"{number}.note").read_text() for number in (0, 1)]
    assert notes == ["none None COMPLETED\n", "narrow 0.2 COMPLETED\n"]


def test_a_glob_sweeps_the_matching_options():
    jobs = job_overrides(Sweeper(), ["rule=glob(anti_*,exclude=*_ip)"])
    assert [job[-1] for job in jobs] == ["rule=anti_hebbian", "rule=anti_oja"]


def test_a_key_of_some_rules_applies_to_those_rules():
    run(*TINY, "rule=none,ip", "rule.learning_rate=1e-3", "rule.epochs=1")
    jobs = json.loads(Path("out/run.json").read_text())["jobs"]
    assert [stored["config"]["rule"].get("learning_rate") for stored in jobs] == [None, 1e-3]


@pytest.mark.parametrize(
    ("key", "space", "kind"),
    [("readout.alpha", "{low:0,high:1}", float), ("model.units", "{low:1e1,high:3e1}", int)],
)
def test_a_keys_type_chooses_its_distribution(key, space, kind):
    run(*TINY, "tune=optuna", "tune.budget=3", f"tune.only=[{key}]", f"+tune.space.{key}={space}")
    tried = map(json.loads, next(Path("out").glob("jobs/*/*.jsonl")).read_text().splitlines())
    assert [type(candidate["settings"][key]) for candidate in tried] == [kind] * 3


@pytest.mark.parametrize(
    ("arguments", "line", "expected"),
    [
        (["--version"], "", "plastica 0."),
        (["--info", "defaults-tree", "rule=ip"], "", "rule: ip"),
        (["-sc", "install=bash"], "", "hydra_bash_completion"),
        (["-sc", "query=bash"], "plastica rule=had", "rule=hadsp rule=hadsp_ip"),
        (["-sc", "query=bash"], "plastica model.uni", "model.units="),
    ],
)
def test_hydras_flags_work(arguments, line, expected):
    done = process(*arguments, env=os.environ | {"COMP_LINE": line})
    assert (done.returncode, expected in done.stdout) == (0, True), done.stdout + done.stderr


@pytest.mark.slow
def test_output_survives_a_narrow_encoding():
    write_series(温度=wave())
    narrow = {"env": os.environ | {"PYTHONIOENCODING": "ascii"}, "encoding": "utf-8"}
    options = ("trials=2", "save_model=true", "tracking.enabled=false", "report.figures=[]")
    done = process(
        "task=forecast", "task.path=series.csv", "model.units=10", *options, "out=out", **narrow
    )
    assert (done.returncode, "+-" in done.stdout, "WenDu" in done.stderr) == (0, True, True)
    model = next(Path("out").glob("models/*/*"))
    assert process("predict", model, "series.csv", **narrow).stdout.startswith(
        "origin,horizon,time,温度"
    )
