"""What the DVC stages before the reports do, and which target an experiment belongs to."""

import json
from pathlib import Path

import yaml

from plastica.core import files, provenance
from plastica.core.provenance import PACKAGE
from plastica.runner.job import Job
from plastica.runner.sweep import Sweeper
from plastica.study.record import flatten

# Code that only some rules and models use. Each stage lists its own, and all list the rest's hash.
_OWN_CODE = (
    "rules/",
    "spiking/",
    "kernels/spiking/",
    "kernels/structural",
    "kernels/plasticity",
    "kernels/dense_plasticity",
    "kernels/stepwise",
    "kernels/lane_maths",
)
_SHARED_ANYWAY = ("rules/base.py", "rules/__init__.py", "spiking/stimulus.py")

READINGS = "readings"
_STUDIES_OF_OPEN_SETTINGS = ("_readings", "_epochs", "_scaling", "_gap")


def target_of(experiment: str) -> str:
    """``READINGS`` if it varies what a paper leaves open. Otherwise its paper, or ``arena``."""
    is_study = experiment.endswith(_STUDIES_OF_OPEN_SETTINGS)
    return READINGS if is_study else experiment.partition("_")[0]


def is_own_code(name: str) -> bool:
    """Whether the package's file ``name`` matters only to the experiments that use it."""
    return name.startswith(_OWN_CODE) and name not in _SHARED_ANYWAY


def generate_datasets(task: str) -> None:
    """Put the datasets of ``task`` into the cache that ``run.py`` reads."""
    config = Sweeper().compose([f"task={task}"])
    Job.from_config(config, config.hydra)


def simulation_arguments(experiment: str, params: Path) -> list[str]:
    """The command line of an experiment's stage, with the changes that DVC's ``params`` list."""
    changes = flatten(yaml.safe_load(params.read_bytes())[experiment] or {})
    return [
        f"experiment={experiment}",
        *("workers=all", "reuse=results/reuse", "report.enabled=false"),
        *(f"{key}={_as_override(value)}" for key, value in changes.items() if value is not None),
        f"out=results/{experiment}",
    ]


def _as_override(value: object) -> str:
    """Text stays as it is, so that ``rule: hadsp,ip`` is a sweep."""
    return value if isinstance(value, str) else json.dumps(value)


def write_shared_code_hash(path: Path) -> None:
    """Write a hash that changes with any code that all experiments' trials depend on."""
    sources = provenance.trial_sources()
    shared = [
        source for source in sources if not is_own_code(source.relative_to(PACKAGE).as_posix())
    ]
    files.write_text(path, provenance.hash_code(shared) + "\n")
