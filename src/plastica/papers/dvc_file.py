"""``dvc.yaml``, derived from the config files that each experiment's jobs compose."""

import functools
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import yaml

from plastica.config.resolving import resolve
from plastica.core.provenance import hash_data, stored_experiments
from plastica.papers.headlines import HEADLINES
from plastica.papers.scoreboard import PAPERS, READINGS, target_of
from plastica.papers.stage_code import CODE_FOLDER, SIMULATE, code_file
from plastica.runner.plan import job_overrides
from plastica.runner.sweep import Sweeper
from plastica.study.record import GROUPS, flatten

Stage = dict[str, Any]

_HEADER = "# Written by `python pipelines/write_dvc.py` from the files in conf/. Do not edit.\n"
_PARAMS_HEADER = """\
# Changes to each experiment's settings, for `dvc exp run -S`. null keeps the value in conf/.
# Any key of the command line can be added: dvc exp run -S +cazalets_table3.rule.window=10
"""
_REPORT_TEMPLATES = "src/plastica/report/templates"
_PAGE_TEMPLATES = "src/plastica/papers/templates"
_REPORTED = (
    "trials.csv",
    "summary.csv",
    "differences.csv",
    "answer.json",
    "summary.md",
    "report.html",
    "tables",
    "figures",
    "methods",
)
_TARGETS_IN_ORDER = (*PAPERS, READINGS, "arena")
_CONFIG_GROUPS = (*GROUPS, "tune", "experiment")
_FILTERED = "_band"


def dvc_yaml() -> str:
    """The datasets, then for each experiment a stage that simulates and one that reports.

    The pages come last.
    """
    sweeper = Sweeper()
    experiments = sorted(stored_experiments(), key=_place_of_target)
    simulations = {name: _simulation(sweeper, name) for name in experiments}
    inputs = {path for simulation in simulations.values() for path in simulation["deps"]}
    datasets = sorted(Path(path).stem for path in inputs if path.startswith("datasets/"))

    stages = {name: _dataset(name) for name in datasets}
    for name, simulation in simulations.items():
        stages[SIMULATE + name] = simulation
        stages[name] = _report(name)
    for target in (*PAPERS, READINGS):
        stages[target] = _page(target, [name for name in experiments if target_of(name) == target])
    stages["overview"] = _overview(experiments)
    stages = {"shared_code": _shared_code(stages), **stages}
    text = yaml.safe_dump({"stages": stages}, sort_keys=False, default_flow_style=None, width=90)
    return _HEADER + text


def params_yaml() -> str:
    """An entry for each experiment, with no change in it."""
    lines = [f"{name}: {{trials: null, seed: null}}\n" for name in stored_experiments()]
    return _PARAMS_HEADER + "".join(lines)


def _place_of_target(experiment: str) -> int:
    """A user's own experiments come last."""
    target = target_of(experiment)
    if target not in _TARGETS_IN_ORDER:
        return len(_TARGETS_IN_ORDER)
    return _TARGETS_IN_ORDER.index(target)


def _uncached(paths: Iterable[str], **options: bool) -> list[dict[str, Any]]:
    return [{path: {"cache": False, **options}} for path in paths]


def _shared_code(others: Mapping[str, Stage]) -> Stage:
    """This stage reads the ``others`` from ``dvc.yaml``, which DVC refuses as a dependency.

    A hash of them in its command makes it rerun when they change.
    """
    return {
        "cmd": f"python pipelines/shared_code.py {hash_data(others)}",
        "deps": ["src/plastica", "conf", "params.yaml"],
        "outs": _uncached([CODE_FOLDER]),
    }


def _dataset(name: str) -> Stage:
    """A generated series, or the bands that are filtered out of one."""
    deps = [code_file(name)]
    recipe = name
    if name.endswith(_FILTERED):
        deps.append(f"datasets/{name.removesuffix(_FILTERED)}.npz")
        recipe = "bands130"
    return {
        "cmd": f"python pipelines/dataset.py {name}",
        "deps": deps,
        "params": [{f"conf/dataset/{recipe}.yaml": None}],
        "outs": [f"datasets/{name}.npz"],
    }


def _simulation(sweeper: Sweeper, experiment: str) -> Stage:
    deps = {code_file(SIMULATE + experiment)}
    for choices in _distinct_choices(sweeper, experiment):
        used, chosen = sweeper.config_files(choices)
        # A dataset's recipe reaches this stage through the dataset's own.
        deps |= {f"conf/{path}" for path in used if not path.startswith("dataset/")}
        deps |= set(_data_of_task(sweeper, chosen["task"]))
    stored = [f"results/{experiment}/run.json", f"results/{experiment}/jobs"]
    return {
        "cmd": f"python pipelines/simulate.py {experiment}",
        "deps": sorted(deps),
        "params": [experiment],
        "outs": _uncached(stored, persist=True),
    }


def _distinct_choices(sweeper: Sweeper, experiment: str) -> Iterator[list[str]]:
    """The overrides that choose config files, for enough jobs that every choice occurs once.

    Composing a config is slow, and a choice brings the same files whatever the others are.
    """
    jobs = [_choices(job) for job in job_overrides(sweeper, [f"experiment={experiment}"])]
    # The jobs of a study of readings are those of other experiments. Its own files count too.
    jobs.append({**jobs[0], "experiment": experiment})
    seen: set[tuple[str, str | None]] = set()
    for job in jobs:
        options = {(group, job.get(group)) for group in _CONFIG_GROUPS}  # None is the default
        if not options <= seen:
            seen |= options
            yield [f"{group}={option}" for group, option in job.items()]


def _choices(overrides: Iterable[str]) -> dict[str, str]:
    """The option that some overrides choose in each config group."""
    parts = [override.partition("=") for override in overrides]
    return {key: option for key, _, option in parts if key in _CONFIG_GROUPS}


@functools.cache
def _data_of_task(sweeper: Sweeper, task: str) -> list[str]:
    """The folder of public data or the generated datasets that a task reads."""
    settings = flatten(resolve(sweeper.compose([f"task={task}"]), ["task"]))
    paths = []
    if "task.dataset" in settings:
        paths.append("data")
    series = settings.get("task.series.name")
    if series:
        paths.append(f"datasets/{series}.npz")
        if "task.bands._target_" in settings:
            paths.append(f"datasets/{series}{_FILTERED}.npz")
    return paths


def _report(experiment: str) -> Stage:
    folder = f"results/{experiment}"
    return {
        "cmd": f"python run.py report {folder}",
        "deps": [f"{folder}/run.json", f"{folder}/jobs", code_file(experiment), _REPORT_TEMPLATES],
        "outs": _uncached(f"{folder}/{name}" for name in _REPORTED),
        "metrics": [f"{folder}/headline.json"],  # cached, for experiments out of git
    }


def _page(target: str, experiments: Iterable[str]) -> Stage:
    return {
        "cmd": f"python pipelines/overview.py results docs {target}",
        "deps": _needs_of_page(target, experiments),
        "outs": _uncached([f"results/{target}.html"]),
    }


def _overview(experiments: Iterable[str]) -> Stage:
    return {
        "cmd": "python pipelines/overview.py results docs",
        "deps": _needs_of_page("overview", experiments),
        "outs": _uncached(["results/report.html"]),
        "metrics": _uncached(f"docs/results/{part}.json" for part in HEADLINES),
    }


def _needs_of_page(stage: str, experiments: Iterable[str]) -> list[str]:
    deps = [code_file(stage), _REPORT_TEMPLATES, _PAGE_TEMPLATES]
    for name in experiments:
        deps += [f"results/{name}/summary.md", f"results/{name}/figures"]
    return deps
