import ast
import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
import yaml
from helpers import ROOT, SMALL, job, read_csv
from packaging.requirements import Requirement

from plastica.core.files import read_arrays
from plastica.core.provenance import CONF, config_options, hash_code
from plastica.papers.dvc_file import dvc_yaml, params_yaml

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
REQUIRED = PROJECT["dependencies"] + PROJECT["optional-dependencies"]["dev"]
_ROOT_FILES = ("run.py", "dvc.yaml", "params.yaml", "pyproject.toml", "README.md")
STAGES = yaml.safe_load((ROOT / "dvc.yaml").read_text())["stages"]
WITH_SCRIPTS = {
    **os.environ,
    "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
}


def test_the_conda_environment_lists_what_pyproject_does():
    listed = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert listed[0].startswith(f"python{PROJECT['requires-python']},<")
    assert [item for item in listed[-1]["pip"] if not item.startswith("--")] == REQUIRED


def test_every_requirement_is_pinned_within_its_range_and_without_an_address():
    text = (ROOT / "constraints.txt").read_text()
    pins = dict(re.findall(r"^(\S+)==(\S+)", text, re.MULTILINE))
    assert "://" not in text
    assert all(pins[own.name] in own.specifier for own in map(Requirement, REQUIRED))


@pytest.mark.parametrize(
    ("group", "option"),
    [
        (group, option)
        for group in ("model", "rule", "readout")
        for option in config_options(group)
        if option not in ("file", "rewired")
    ],  # those need a file
)
def test_every_model_rule_and_readout_runs(group, option):
    spiking = "spiking" in (CONF / group / f"{option}.yaml").read_text()
    base = (
        ["model=izhikevich", "rule=stdp", "task=constant"]
        if spiking
        else [*SMALL, "model=sigmoid", "rule=none"]
    )
    base = [line for line in base if option != "nvar" or not line.startswith("model.units")]
    if option == "simulated_changes":
        base.append("scenario=thresholds")
    made = job(*(line for line in base if not line.startswith(f"{group}=")), f"{group}={option}")
    if made.skipped:
        pytest.skip(made.skipped)
    trial = made.run_trial(0)
    assert trial.status == "ok", trial.message


def test_every_experiment_has_its_stages_and_every_dependency_exists():
    assert {
        name.removeprefix("simulate_") for name in STAGES if name.startswith("simulate_")
    } == set(config_options("experiment")) - {"compare", "drift", "rescue"}
    sources = {dep for stage in STAGES.values() for dep in stage["deps"]}
    assert all(
        (ROOT / dep).exists() for dep in sources if not dep.startswith(("results/", "datasets/"))
    )


@pytest.mark.slow
def test_dvc_yaml_is_in_step_with_the_configs():
    assert dvc_yaml() == (ROOT / "dvc.yaml").read_text(), "run python pipelines/write_dvc.py"


def test_params_yaml_changes_no_experiment():
    assert params_yaml() == (ROOT / "params.yaml").read_text()


def test_every_package_that_we_import_is_declared():
    extras = [item for own in PROJECT["optional-dependencies"].values() for item in own]
    declared = {Requirement(item).name.lower() for item in [*REQUIRED, *extras]}
    imported = set()
    for path in [*(ROOT / "src").rglob("*.py"), *(ROOT / "tests").rglob("*.py")]:
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                names = [node.module] if hasattr(node, "module") else [a.name for a in node.names]
                imported |= {name.partition(".")[0] for name in names}
    owners = packages_distributions()
    for name in imported & owners.keys() - {"plastica"}:
        assert {own.lower().replace("_", "-") for own in owners[name]} & declared, name


def test_simulations_depend_on_the_configs_of_their_own_rules():
    users = {
        name
        for name, stage in STAGES.items()
        if name.startswith("simulate_") and "conf/rule/ip.yaml" in stage["deps"]
    }
    assert {"simulate_morales_table1", "simulate_arena"} <= users
    assert not any("cazalets" in name or "nikitin" in name for name in users)


def test_the_code_hash_ignores_words_but_not_code():
    def hashed(source):
        Path("m.py").write_text(source)
        return hash_code([Path("m.py")])

    assert (
        hashed('"""Old."""\nx = 1')
        == hashed('"""New."""\n\nx = 1  # why')
        != hashed('"""Old."""\nx = 2')
    )


def test_the_code_hash_is_the_same_in_every_version_of_python():
    source = "class A:\n  def f(s, x=None, *, y):\n    return "
    source += 'f"{x:{y}}|{x!r:>{y}} é", {**s}, u"\\U0001fae8"'
    Path("m.py").write_text(source, encoding="utf-8")
    assert hash_code([Path("m.py")]) == "b16a1d7faffa"  # from Python 3.11, 3.12 and 3.13


@pytest.fixture
def checkout():
    """A copy without git, as a zip download is, in a path with a space and accents."""
    copy = Path("un dépôt").resolve()
    for name in ("src", "conf", "template", "pipelines", "data"):
        shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("*.arff", "*.ts"))
    for name in (*_ROOT_FILES, ".gitignore", ".dvcignore", ".dvc/config"):
        (copy / name).parent.mkdir(exist_ok=True)
        shutil.copy(ROOT / name, copy / name)
    return copy


def call(*command, cwd=None, **environment):
    done = subprocess.run(
        command, cwd=cwd, env=WITH_SCRIPTS | environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def keep_few_stages(checkout):
    """DVC takes seconds to read the whole pipeline, in every command."""
    few = ("henon", "mg17", "mg30", "shared_code", "cazalets_fig10")
    kept = {k: v for k, v in STAGES.items() if k.removeprefix("simulate_").startswith(few)}
    (checkout / "dvc.yaml").write_text(yaml.safe_dump({"stages": kept}))


@pytest.mark.slow
def test_an_experiment_of_ones_own_gets_its_stages_after_the_papers_and_the_arena(checkout):
    experiments = checkout / "conf/experiment"
    for path in experiments.glob("*.yaml"):
        path.unlink()
    for name in ("arena", "cazalets_table9", "big_sizes"):
        example = ROOT / "examples/my_experiments/experiment/sizes.yaml"
        shutil.copy(example, experiments / f"{name}.yaml")
    call(sys.executable, "pipelines/write_dvc.py", cwd=checkout)
    stages = yaml.safe_load((checkout / "dvc.yaml").read_text())["stages"]
    simulated = [name.removeprefix("simulate_") for name in stages if name.startswith("simulate_")]
    assert simulated == ["cazalets_table9", "arena", "big_sizes"]


@pytest.mark.slow
def test_dvc_reruns_only_what_changed(checkout):
    def repro():
        output = call("dvc", "repro", "mg30_band", "cazalets_fig10", cwd=checkout)
        return set(re.findall(r"Running stage '(\w+)'", output))

    def edit(name, old, new):
        (checkout / name).write_text((checkout / name).read_text().replace(old, new))

    call("dvc", "config", "--local", "core.no_scm", "true", cwd=checkout)
    keep_few_stages(checkout)
    assert len(repro()) == 7
    assert repro() == set()
    edit("conf/dataset/mg30.yaml", "delay: 30", "delay: 29")
    edit("src/plastica/report/figures/style.py", "#0072B2", "#0072B3")
    assert repro() == {"mg30", "mg30_band", "shared_code", "cazalets_fig10"}
    assert not (checkout / "datasets/variants").exists()
    edit("src/plastica/rules/intrinsic.py", "epochs: Whole = 100", "epochs: Whole = 99")
    edit("src/plastica/prediction/forecasting/blend.py", "import numpy", "import os\nimport numpy")
    edit("src/plastica/study/search_log.py", "return min(", "return max(")
    assert repro() == {"shared_code"}
    edit("src/plastica/tasks/bands.py", "np.arange(rows.start", "1 + np.arange(rows.start")
    assert repro() == {"shared_code", "simulate_cazalets_fig10", "cazalets_fig10"}


@pytest.mark.slow
def test_a_dvc_experiment_runs_in_its_own_copy_and_shows_its_numbers(checkout):
    checkout = checkout.rename(checkout.with_name("plain"))  # DVC's experiments need ASCII
    keep_few_stages(checkout)

    def run(*command):
        return call(*command, cwd=checkout, NUMBA_CACHE_DIR=str(checkout.parent / "kernels"))

    run("git", "init")
    for key, value in (("user.name", "test"), ("user.email", "test@localhost")):
        run("git", "config", key, value)
    run("git", "add", ".")
    run("git", "commit", "-m", "Start")
    run("dvc", "exp", "run", "--temp", "-n", "low", "-S", "conf/dataset/henon.yaml:a=1.2", "henon")
    stored = [path for path in checkout.glob(".dvc/cache/files/md5/*/*") if path.is_file()]
    assert [read_arrays(path)[0]["recipe"]["a"] for path in stored] == [1.2]

    changes = ("-S", "cazalets_fig10.trials=1", "-S", "+cazalets_fig10.task.shown=[3]")
    run("dvc", "exp", "run", "--temp", "-n", "changed", *changes, "cazalets_fig10")
    shown = json.loads(run("dvc", "exp", "show", "--json"))
    (changed,) = (e["revs"][0]["data"] for e in shown[1]["experiments"] if e["name"] == "changed")
    assert changed["params"]["params.yaml"]["data"]["cazalets_fig10"]["task"] == {"shown": [3]}
    assert changed["metrics"]["results/cazalets_fig10/headline.json"]["data"]["lost_trials"] == 0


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
    call(sys.executable, "-c", code, "new", "study", PYTHONPATH=str(site))
    assert Path("study/dvc.yaml").is_file()


@pytest.mark.slow
def test_a_worker_starts_without_the_heavy_libraries():
    code = "import sys, plastica.runner.worker; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"sklearn", "pandas", "matplotlib", "mlflow", "scipy.stats"} & set(loaded)
