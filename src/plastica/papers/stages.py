"""What the DVC stages before the reports do."""

import json
from pathlib import Path

import yaml

from plastica.runner.job import Job
from plastica.runner.sweep import Sweeper
from plastica.study.record import flatten

_AS_A_STAGE = ("workers=all", "reuse=results/reuse", "report.enabled=false")


def generate_datasets(task: str) -> None:
    """Put the datasets of ``task`` into the cache that ``run.py`` reads."""
    config = Sweeper().compose([f"task={task}"])
    Job.from_config(config, config.hydra)


def simulation_arguments(experiment: str, params: Path) -> list[str]:
    """The command line of an experiment's stage, with the changes that DVC's ``params`` list."""
    listed = flatten(yaml.safe_load(params.read_bytes())[experiment] or {})
    changes = [f"{key}={_as_override(value)}" for key, value in listed.items() if value is not None]
    return [f"experiment={experiment}", *_AS_A_STAGE, *changes, f"out=results/{experiment}"]


def _as_override(value: object) -> str:
    """Text stays as it is, so that ``rule: hadsp,ip`` is a sweep."""
    return value if isinstance(value, str) else json.dumps(value)
