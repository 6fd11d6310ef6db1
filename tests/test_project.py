import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import yaml
from helpers import ROOT, SMALL, job, read_csv
from packaging.requirements import Requirement

from plastica.core.provenance import CONF, config_options, hash_code
from plastica.papers.dvc_file import dvc_yaml

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
REQUIRED = PROJECT["dependencies"] + PROJECT["optional-dependencies"]["dev"]
STAGES = yaml.safe_load((ROOT / "dvc.yaml").read_text())["stages"]
WITH_SCRIPTS = {
    **os.environ,
    "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
}


def test_the_conda_environment_lists_what_pyproject_does():
    listed = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert f"python{PROJECT['requires-python']}" in listed
    assert [item for item in listed[-1]["pip"] if not item.startswith("--")] == REQUIRED


def test_every_requirement_is_pinned_within_its_range_and_without_an_address():
    text = (ROOT / "constraints.txt").read_text()
    pins = dict(re.findall(r"^(\S+)==(\S+)", text, re.MULTILINE))
    assert "://" not in text
    assert all(pins[own.name] in own.specifier for own in map(Requirement, REQUIRED))


@pytest.mark.parametrize(
    ("group", "option"),
    [(group, option) for group in ("model", "rule", "readout") for option in config_options(group)],
)
def test_every_model_rule_and_readout_runs(group, option):
    spiking = "spiking" in (CONF / group / f"{option}.yaml").read_text()
    base = (
        ["model=izhikevich", "rule=stdp", "task=constant"]
        if spiking
        else [*SMALL, "model=sigmoid", "rule=none"]
    )
    made = job(*(line for line in base if not line.startswith(f"{group}=")), f"{group}={option}")
    if made.skipped:
        pytest.skip(made.skipped)
    trial = made.run_trial(0)
    assert trial.status == "ok", trial.message


def test_every_experiment_has_its_stages_and_every_dependency_exists():
    assert {
        name.removeprefix("simulate_") for name in STAGES if name.startswith("simulate_")
    } == set(config_options("experiment"))
    sources = {dep for stage in STAGES.values() for dep in stage["deps"]}
    assert all(
        (ROOT / dep).exists() for dep in sources if not dep.startswith(("results/", "datasets/"))
    )


@pytest.mark.slow
def test_dvc_yaml_is_in_step_with_the_configs():
    assert dvc_yaml() == (ROOT / "dvc.yaml").read_text(), "run python pipelines/write_dvc.py"


def test_simulations_depend_on_their_own_rules_and_on_no_figure():
    def users(path):
        return {
            name
            for name, stage in STAGES.items()
            if name.startswith("simulate_") and path in stage["deps"]
        }

    for path in ("src/plastica/rules/intrinsic.py", "conf/rule/ip.yaml"):
        assert {"simulate_morales_table1", "simulate_arena"} <= users(path)
        assert not any("cazalets" in name or "nikitin" in name for name in users(path))
    assert not users("src/plastica/report") | users("src/plastica/papers")
    assert not users("src/plastica")


def test_the_code_hash_ignores_words_but_not_code():
    def hashed(source):
        Path("m.py").write_text(source)
        return hash_code([Path("m.py")])

    assert (
        hashed('"""Old."""\nx = 1')
        == hashed('"""New."""\n\nx = 1  # why')
        != hashed('"""Old."""\nx = 2')
    )


@pytest.fixture
def checkout():
    """A copy without git, as a zip download is, in a path with a space and accents."""
    copy = Path("un dépôt").resolve()
    for name in ("src", "conf", "pipelines", "data"):
        shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("*.arff", "*.ts"))
    for name in ("run.py", "dvc.yaml", ".dvcignore", ".dvc/config", "pyproject.toml", "README.md"):
        (copy / name).parent.mkdir(exist_ok=True)
        shutil.copy(ROOT / name, copy / name)
    return copy


def call(*command, cwd=None, **environment):
    done = subprocess.run(
        command, cwd=cwd, env=WITH_SCRIPTS | environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.slow
def test_dvc_reruns_only_what_changed(checkout):
    def repro():
        output = call(
            "dvc",
            "repro",
            "mg30_band",
            "cazalets_fig10",
            cwd=checkout,
            PYTHONPATH=str(checkout / "src"),
        )
        return set(re.findall(r"Running stage '(\w+)'", output))

    def edit(name, old, new):
        (checkout / name).write_text((checkout / name).read_text().replace(old, new))

    call("dvc", "config", "--local", "core.no_scm", "true", cwd=checkout)
    assert len(repro()) == 7
    assert repro() == set()
    edit("conf/dataset/mg30.yaml", "delay: 30", "delay: 29")
    edit("src/plastica/report/figures/style.py", "#0072B2", "#0072B3")
    assert repro() == {"mg30", "mg30_band", "shared_code", "cazalets_fig10"}
    assert not (checkout / "datasets/variants").exists()
    edit("src/plastica/rules/intrinsic.py", "epochs: Whole = 100", "epochs: Whole = 99")
    assert repro() == {"shared_code"}
    edit("src/plastica/tasks/bands.py", "np.arange(rows.start", "1 + np.arange(rows.start")
    assert repro() == {"shared_code", "simulate_cazalets_fig10", "cazalets_fig10"}


@pytest.mark.slow
def test_a_wheel_carries_its_configs(checkout):
    call(
        sys.executable,
        "-m",
        "pip",
        "install",
        "--quiet",
        "--no-deps",
        "--target",
        "site",
        str(checkout),
    )
    shutil.rmtree(checkout)
    site = Path("site").resolve()
    code = "import plastica.interface.cli as c; assert '/site/' in c.__file__; c.main()"
    call(
        sys.executable,
        "-c",
        code,
        *SMALL,
        "rule=none",
        "out=out",
        "tracking.enabled=false",
        PYTHONPATH=str(site),
    )
    assert {row["status"] for row in read_csv("out/trials.csv")} == {"ok"}
