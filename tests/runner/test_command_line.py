import os
import subprocess
from pathlib import Path

import pytest
from helpers import ROOT, RUN, SMALL, cli, process, read_csv, run, wave, write_series

from plastica.runner.plan import job_overrides
from plastica.runner.sweep import Sweeper

KEYS = ["experiment", "model", "rule", "task", "readout", "overrides"]


def values(rows):
    return sorted((row["rule"], row["trial"], row["metric"], row["value"]) for row in rows)


def test_a_multirun_writes_the_public_columns_and_prints_the_comparison(capsys):
    rows = run("-m", *SMALL, "rule=hadsp,random", "readout.alpha=1e-7,1e-3")
    assert list(rows[0]) == [*KEYS, "trial", "metric", "value", "status"]
    assert {row["overrides"] for row in rows} == {"readout.alpha=1e-07", "readout.alpha=0.001"}
    assert {"nrmse_h1", "nrmse_h100", "spectral_radius", "density"} <= {
        row["metric"] for row in rows
    }
    statistics = ["n", "mean", "std", "median", "ci_low", "ci_high", "published", "verdict"]
    assert list(read_csv("out/summary.csv")[0]) == [*KEYS, "metric", *statistics]
    printed = capsys.readouterr()
    assert "] vs random" in printed.out
    assert "[12/12 trials]" in printed.err
    assert "\r" not in printed.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["rule.target_rat=0.5"], "rule.target_rat=0.5: no such key. Did you mean target_rate?"),
        (["+rule.target_rat=0.5"], "rule.target_rat=0.5: no such key. Did you mean target_rate?"),
        (["trails=3"], "trails=3: no such key. Did you mean trials?"),
        (["scenario.size=0.3"], "as no scenario is chosen. Add scenario=NAME"),
        (["report=[scores]"], "report=[scores]: takes no list. Set its keys: report.enabled"),
        (["rule=hadps"], "rule=hadps: no such rule. Did you mean hadsp?"),
        (["experiment=cazalets_table9"], "no such experiment"),
        (["model.units=[1,2]"], "model.units=[1, 2]: must be a whole number in [1, 20000]"),
        (["-m", "model.units=20,-5"], "model.units=-5: must be a whole number in [1, 20000]"),
        (["model.units=10000000"], "model.units=10000000: must be a whole number in [1, 20000]"),
        (["readout.alpha=nan"], "readout.alpha=nan: must be a number in [0, inf)"),
        (["trials=0"], "trials=0: must be a whole number in [1, 100000]"),
        (["task.horizons=30"], "task.horizons=30: must be a non-empty list"),
        (["task.horizons=[50000]"], "task.horizons=[50000]: must be at most 3998"),
        (["task.washout=50000"], "task.washout=50000: must be at most 10600"),
        (["rule.window=50000"], "rule.window=50000: must be at most 5000"),
        (["model=excitatory", "rule=anti_oja"], "use model=esn"),
        (["model=esn", "rule=ip_exponential"], "use model=sigmoid"),
        (["task=forecast"], "task.path is required"),
        (["task=forecast", "task.path=a,b.csv"], "If the name has a comma, quote it"),
        (["model.activation=a (b)"], "Quote text that has special characters"),
        (["tracking.uri=./mlruns"], "tracking.uri=./mlruns: must be a file ending in .db"),
        (["workers=0"], "workers=0: must be"),
        (["task=memory", "save_model=true"], "save_model=true needs"),
        (["report.leaderbord=true"], "no such key. Did you mean leaderboard?"),
        (["+report.figure=[scores]"], "report.figure=['scores']: no such key"),
        (["report.leaderboard=maybe"], "report.leaderboard=maybe: must be true or false"),
        (["report.figures=[scoers]"], "no such figure. Did you mean scores?"),
        (["report.published=3"], "report.published=3: must be a dict or null"),
        (["cases=5"], "cases=5: must be a non-empty list, each item text"),
        (["reprot"], "expected key=value or a command"),
    ],
)
def test_bad_input_is_refused_in_two_lines_before_any_work(arguments, message, capsys):
    assert cli("task=mg17", *arguments) == 2
    error = capsys.readouterr().err
    assert message in error
    assert len(error.splitlines()) <= 2
    assert not Path("outputs").exists()


@pytest.mark.parametrize("name", ["my données (1).csv", "a,b.csv", "k=v.csv"])
def test_awkward_paths_need_no_quoting(name):
    write_series(name, y=wave())
    rows = run(
        "task=forecast", f"task.path={name}", "model.units=10", "trials=1", out="ré sults (2)"
    )
    assert {row["status"] for row in rows} == {"ok"}


def test_a_key_that_only_the_swept_rules_have_can_be_set():
    assert {row["rule"] for row in run(*SMALL, "model=esn", "rule=ip,oja", "rule.epochs=1")} == {
        "ip",
        "oja",
    }


def test_cases_need_no_experiment():
    rows = run(*SMALL, "cases=['rule=none','rule=hadsp rule.window=10']")
    assert {(row["rule"], row["overrides"]) for row in rows} == {
        ("none", ""),
        ("hadsp", "rule.window=10"),
    }


def test_a_key_applies_to_the_jobs_that_have_it():
    rows = run(*SMALL, "model=esn", "rule=none,oja", "rule.epochs=1")
    assert {(row["rule"], row["overrides"]) for row in rows} == {
        ("none", ""),
        ("oja", "rule.epochs=1"),
    }


@pytest.mark.parametrize(
    ("given", "count", "absent"),
    [
        (["rule=ip"], 2, "rule.synaptic"),
        (["rule=bcm"], 2, "rule.learning_rate"),
        (["task=mg30_free", "trials=3"], 5, "mg17"),
    ],
)
def test_the_command_line_narrows_or_replaces_an_experiments_axis(given, count, absent):
    jobs = job_overrides(Sweeper(), ["experiment=morales_table1", *given])
    assert len(jobs) == count
    assert all(set(given) <= set(job) and absent not in " ".join(job) for job in jobs)


@pytest.mark.slow
@pytest.mark.parametrize(
    "how",
    [["hydra/launcher=joblib"], ["workers=2"], ["hydra/launcher=submitit_local"], ["reuse=shelf"]],
)
def test_no_launcher_or_order_changes_a_number(how):
    own_rule = (
        "--config-dir",
        str(ROOT / "examples/my_rules"),
        "model=esn",
        "tracking.enabled=false",
    )
    serial = run(*SMALL, *own_rule, "rule=hadsp,scaling")
    done = process(*SMALL, *own_rule, "rule=scaling,hadsp", "report.figures=[]", "out=other", *how)
    assert done.returncode == 0, done.stderr
    assert values(read_csv("other/trials.csv")) == values(serial)
    assert values(run(*SMALL, *own_rule, "rule=hadsp,scaling", "seed=1", out="seed")) != values(
        serial
    )


@pytest.mark.parametrize("every", [0, 3])
def test_runs_that_share_a_shelf_adapt_once(monkeypatch, every):
    base = (*SMALL, "model=esn", "rule=anti_hebbian_ip", "rule.intrinsic.epochs=2")
    alone = run(*base, "readout.alpha=0.1", out="alone")
    run(*base, "reuse=shelf", f"probe.every={every}", out="first")
    monkeypatch.delattr("plastica.kernels.plasticity.epoch")
    assert run(*base, "reuse=shelf", "readout.alpha=0.1", out="second") == alone


FLAKY = """
from plastica import rules
from plastica.networks.reservoir import DivergenceError

class Flaky:
    def adapt(self, reservoir, inputs, rng):
        trial = rng.bit_generator.seed_seq.spawn_key[0]
        if trial < 2:
            raise [KeyError("oops"), DivergenceError("blew up")][trial]
        return rules.Adaptation(reservoir)
"""


def test_a_lost_trial_is_recorded_and_costs_no_other(capsys):
    Path("flaky.py").write_text(FLAKY)
    assert (
        cli(*SMALL, "rule=none", "rule._target_=flaky.Flaky", "tracking.enabled=false", "out=out")
        == 1
    )
    rows = [row for row in read_csv("out/trials.csv") if row["metric"] == "nrmse_h1"]
    assert [(row["status"], bool(row["value"])) for row in rows] == [
        ("failed", False),
        ("diverged", False),
        ("ok", True),
    ]
    assert "1 (1 failed, 1 diverged)" in Path("out/summary.md").read_text()
    assert "KeyError: 'oops'" in capsys.readouterr().err


@pytest.mark.slow
def test_a_terminal_gets_a_progress_bar():
    pty, termios = pytest.importorskip("pty"), pytest.importorskip("termios")
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 100))
    quiet = ("tracking.enabled=false", "report.enabled=false")
    subprocess.run([*RUN, *SMALL, *quiet], stderr=theirs, check=True)
    assert "0/3 [" in os.read(ours, 10_000).decode()
