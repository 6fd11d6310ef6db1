"""``dvc.yaml``, derived from the configs and from the imports of each rule."""

import functools
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import yaml

from plastica.config.build import locate, resolve
from plastica.core.provenance import stored_experiments
from plastica.papers.headlines import HEADLINES
from plastica.papers.scoreboard import PAPERS
from plastica.papers.stages import READINGS, is_own_code, target_of
from plastica.runner.plan import job_overrides
from plastica.runner.sweep import Sweeper
from plastica.study.record import GROUPS, flatten

_SOURCE = "src/plastica"
_REPORTING = (f"{_SOURCE}/report", f"{_SOURCE}/papers")
_HEADER = "# Written by `python pipelines/write_dvc.py` from the files in conf/. Do not edit.\n"
_PARAMS_HEADER = """\
# Changes to each experiment's settings, for `dvc exp run -S`. null keeps the value in conf/.
# Any key of the command line can be added: dvc exp run -S +cazalets_table3.rule.window=10
"""
_REPORTED = (
    "trials.csv",
    "summary.csv",
    "differences.csv",
    "summary.md",
    "report.html",
    "tables",
    "figures",
)


def dvc_yaml() -> str:
    """For each experiment, a stage that simulates and one that reports. Then the pages."""
    sweeper = Sweeper()
    places = {target: place for place, target in enumerate([*PAPERS, READINGS, "arena"])}
    experiments = sorted(
        stored_experiments(), key=lambda name: places.get(target_of(name), len(places))
    )
    simulations = {name: _simulation(sweeper, name) for name in experiments}
    needed = {Path(d).stem for s in simulations.values() for d in s["deps"] if d.endswith(".npz")}
    stages = {name: _dataset(name) for name in sorted(needed)}
    stages["shared_code"] = {
        "cmd": "python pipelines/shared_code.py results/shared_code.txt",
        "deps": [_SOURCE],
        "outs": _uncached(["results/shared_code.txt"]),
    }
    for name, simulation in simulations.items():
        stages[f"simulate_{name}"] = simulation
        stages[name] = {
            "cmd": f"python run.py report results/{name}",
            "deps": [f"results/{name}/run.json", f"results/{name}/jobs", *_REPORTING],
            "outs": _uncached(f"results/{name}/{out}" for out in _REPORTED),
            "metrics": [f"results/{name}/headline.json"],  # cached, for experiments out of git
        }
    for target in (*PAPERS, READINGS):
        stages[target] = {
            "cmd": f"python pipelines/overview.py results docs {target}",
            "deps": _reports([name for name in experiments if target_of(name) == target]),
            "outs": _uncached([f"results/{target}.html"]),
        }
    stages["overview"] = {
        "cmd": "python pipelines/overview.py results docs",
        "deps": _reports(experiments),
        "outs": _uncached(["results/report.html"]),
        "metrics": _uncached(f"docs/results/{part}.json" for part in HEADLINES),
    }
    text = yaml.safe_dump({"stages": stages}, sort_keys=False, default_flow_style=None, width=90)
    return _HEADER + text


def params_yaml() -> str:
    """An entry for each experiment, with no change in it."""
    lines = [f"{name}: {{trials: null, seed: null}}\n" for name in stored_experiments()]
    return _PARAMS_HEADER + "".join(lines)


def _reports(experiments: Iterable[str]) -> list[str]:
    reports = [f"results/{name}/{out}" for name in experiments for out in ("summary.md", "figures")]
    return [*_REPORTING, *reports]


def _uncached(paths: Iterable[str], **options: bool) -> list[dict[str, Any]]:
    return [{path: {"cache": False, **options}} for path in paths]


def _dataset(name: str) -> dict[str, Any]:
    series = name.removesuffix("_band")
    code = [f"{_SOURCE}/data/generators.py", f"{_SOURCE}/kernels/mackey_glass.py"]
    return {
        "cmd": f"python pipelines/dataset.py {name}",
        "deps": code if name == series else [f"datasets/{series}.npz", f"{_SOURCE}/data/bands.py"],
        "params": [{f"conf/dataset/{name if name == series else 'bands130'}.yaml": None}],
        "outs": [f"datasets/{name}.npz"],
    }


def _simulation(sweeper: Sweeper, name: str) -> dict[str, Any]:
    keys = tuple(f"{group}=" for group in (*GROUPS, "tune", "experiment"))
    jobs = job_overrides(sweeper, [f"experiment={name}"])
    deps = {"results/shared_code.txt"}
    jobs.append([f"experiment={name}", *(line for line in jobs[0] if line.startswith(keys[:-1]))])
    seen: set[str] = set()
    for choices in [[line for line in job if line.startswith(keys)] for job in jobs]:
        unchosen = [key for key in keys if not any(line.startswith(key) for line in choices)]
        if seen >= {*choices, *unchosen}:  # each choice brings the same files, whatever the others
            continue
        seen |= {*choices, *unchosen}
        used, chosen = sweeper.config_files(choices)
        deps |= {f"conf/{path}" for path in used if not path.startswith("dataset/")}
        for group in ("model", "rule", "task"):
            deps |= set(_inputs(sweeper, group, chosen[group]))
    return {
        "cmd": f"python pipelines/simulate.py {name}",
        "deps": sorted(deps),
        "params": [name],
        "outs": _uncached([f"results/{name}/run.json", f"results/{name}/jobs"], persist=True),
    }


@functools.cache
def _inputs(sweeper: Sweeper, group: str, option: str) -> list[str]:
    """The datasets and the rule-specific code that one choice of a group brings in."""
    settings = flatten(resolve(sweeper.compose([f"{group}={option}"]), [group]))
    inputs = ["data", f"{_SOURCE}/io"] if "task.dataset" in settings else []
    if series := settings.get("task.series.name"):
        stems = [series, f"{series}_band"] if "task.bands._target_" in settings else [series]
        inputs += [f"datasets/{stem}.npz" for stem in stems]
    for key, target in settings.items():
        if key.endswith("._target_") and group != "task":
            module = locate(target).__module__
            used = {module, *_imports().find_upstream_modules(module)}
            paths = [f"{name.removeprefix('plastica.').replace('.', '/')}.py" for name in used]
            inputs += [f"{_SOURCE}/{path}" for path in paths if is_own_code(path)]
    return inputs


@functools.cache
def _imports() -> Any:
    import grimp  # comes with import-linter, in the dev extra

    return grimp.build_graph("plastica", cache_dir=None)
