import runpy
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from helpers import cli, plan


def test_the_study_is_valid_and_its_stage_depends_on_all_of_it(monkeypatch):
    assert cli("new", "my study") == 0
    monkeypatch.chdir("my study")
    (stage,) = yaml.safe_load(Path("dvc.yaml").read_text())["stages"].values()
    _, _, config_dir, experiment = stage["cmd"].split()
    made = plan(experiment, config_dir=config_dir)
    assert [job.label for job in made.study.jobs] == ["full", "no_gain", "no_bias", ""]
    assert len(made.study.main) == 3
    modules = {path.name for arm in made.study.arms for path in arm.user_code.modules.values()}
    assert {config_dir, *modules} == set(stage["deps"])


@pytest.mark.parametrize("obstacle", ["README.md", "conf", ".dvc/config"])
def test_it_overwrites_nothing_and_then_writes_nothing(obstacle, capsys):
    mine = Path("study", obstacle)
    mine.parent.mkdir(parents=True)
    mine.write_text("mine")
    assert cli("new", "study") == 2
    assert f"{mine} exists already" in capsys.readouterr().err
    assert [path for path in Path("study").rglob("*") if path.is_file()] == [mine]
    assert mine.read_text() == "mine"


@pytest.mark.slow
def test_its_own_tests_pass_and_dvc_finds_its_stage_without_git(monkeypatch):
    """The tutorial runs the experiment itself."""
    assert cli("new", "study") == 0
    monkeypatch.chdir("study")
    monkeypatch.syspath_prepend(Path.cwd())
    monkeypatch.setenv("DVC_SITE_CACHE_DIR", str(Path("../dvc").resolve()))
    tests = [
        test for name, test in runpy.run_path("test_self_tuning.py").items() if "test_" in name
    ]
    assert len(tests) == 2
    for test in tests:
        test()
    command = [sys.executable, "-m", "dvc", "repro", "--dry"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert "> plastica --config-dir conf experiment=ablation" in done.stdout, done.stderr
