"""The code that each DVC stage can run, as a hash in a file on which the stage depends.

The stage ``shared_code`` writes these files whenever any source has changed. DVC then reruns the
stages whose file differs. A stage's code is all that is reachable by imports from its entry points
and from the classes that its config files name. Every import counts, except the few below.
"""

import functools
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import yaml

from plastica.core import files, provenance
from plastica.papers.imports import ImportGraph, names_in_text
from plastica.study.record import flatten

CODE_FOLDER = "results/code"
SIMULATE = "simulate_"
"""Before the name of an experiment, this names the stage that runs its trials."""

_NO_SEARCH = "conf/tune/none.yaml"
_KEYS_THAT_NAME_NO_CODE = ("trials", "seed")

_OF_DATASETS = ("plastica.data.cache",)
_OF_SIMULATIONS = ("plastica.runner.plan", "plastica.runner.execute", "plastica.papers.stages")
_OF_REPORTS = ("plastica.papers.assessment",)
_OF_PAGES = ("plastica.papers.overview",)

_ONLY_FOR_A_SEARCH = "plastica.study.search"
"""The modules whose names begin so are imported by every run, and used only by a tuned one."""

_GROWING = ("plastica.study.rounds", "plastica.runner.progress")
_STATISTICS = ("plastica.study.differences", "plastica.study.precision", "plastica.study.results")
_KEYS_OF_GROWTH = ("stopping", "tune_controls")
"""With one of these keys, the statistics decide which further trials a run gets."""

_IDLE_IMPORTS = {
    # MLflow only mirrors the files that a stage writes.
    "plastica.runner": ("plastica.tracking",),
    # A rule that is an object comes only from Python, and no stage has one.
    "plastica.study.rule_object": ("plastica.estimators",),
    # To load a saved model takes every kind. A trial that trains a kind imports it itself.
    "plastica.prediction.predictor": ("plastica.prediction.forecasting",),
    # These are for a user's data, and the model's file. A task that reads a file imports them too.
    "plastica.prediction": ("plastica.io",),
}
"""For the modules whose names begin with a key: what they import, but never call in a stage."""


def code_file(stage: str) -> str:
    """The file that holds the hash of a stage's code."""
    return f"{CODE_FOLDER}/{stage}.txt"


class Pipeline:
    """The stages of the checkout in ``root``, and the modules that each of them can run."""

    def __init__(self, root: Path, stages: Mapping[str, Any], params: Mapping[str, Any]) -> None:
        self._root = root
        self._stages = stages
        self._params = params
        self.graph = ImportGraph(root / "src/plastica")
        self._names_in = functools.cache(self._read_names)
        self._has_growth = functools.cache(self._read_has_growth)
        self._hash_of = functools.cache(self._hash_module)

    @classmethod
    def read(cls, root: Path) -> "Pipeline":
        """From the checkout's ``dvc.yaml`` and ``params.yaml``."""
        stages = yaml.safe_load((root / "dvc.yaml").read_bytes())["stages"]
        return cls(root, stages, yaml.safe_load((root / "params.yaml").read_bytes()))

    def write_hashes(self) -> None:
        """Write the code file of each stage that depends on one."""
        for stage, settings in self._stages.items():
            if code_file(stage) in settings["deps"]:
                files.write_text(self._root / code_file(stage), self.hash(stage) + "\n")

    def hash(self, stage: str) -> str:
        """A hash of a stage's modules that ignores their comments, docstrings and layout."""
        modules = sorted(self.modules(stage))
        return provenance.hash_data({module: self._hash_of(module) for module in modules})

    def modules(self, stage: str) -> set[str]:
        """The modules whose code can change what a stage writes."""
        if stage.startswith(SIMULATE):
            return self._of_simulation(stage.removeprefix(SIMULATE))
        if SIMULATE + stage in self._stages:
            return self._reachable(list(_OF_REPORTS), self._is_tuned(stage))
        configs = self._config_files(stage)
        if configs:
            return self._reachable([*_OF_DATASETS, *self._named_by(configs)], is_tuned=False)
        return self._reachable(list(_OF_PAGES), is_tuned=True)

    def _of_simulation(self, experiment: str) -> set[str]:
        if self._is_changed(experiment):  # the change may ask for any option, or name a class
            configs = [str(path) for path in self._root.glob("conf/**/*.yaml")]
        else:
            configs = self._config_files(SIMULATE + experiment)
            for path in self._stages[SIMULATE + experiment]["deps"]:
                if path.startswith("datasets/"):  # the task holds its generator, and may call it
                    configs += self._config_files(Path(path).stem)
        names = [*_OF_SIMULATIONS, *self._named_by(configs)]
        names += _names_in_settings(self._params.get(experiment))
        grows = any(map(self._has_growth, configs))
        return self._reachable(names, self._is_tuned(experiment), grows)

    def _reachable(self, names: list[str], is_tuned: bool, grows: bool = False) -> set[str]:
        def is_idle(user: str, used: str) -> bool:
            if used.startswith(_ONLY_FOR_A_SEARCH) and not is_tuned:
                return True
            if user in _GROWING and used in _STATISTICS and not grows:
                return True
            return any(
                user.startswith(users) and used.startswith(idle)
                for users, idle in _IDLE_IMPORTS.items()
            )

        return self.graph.reachable(names, is_idle)

    def _is_changed(self, experiment: str) -> bool:
        """Whether ``params.yaml`` gives the experiment settings that could bring in other code."""
        changes = flatten(self._params.get(experiment) or {})
        return any(key not in _KEYS_THAT_NAME_NO_CODE for key in changes)

    def _is_tuned(self, experiment: str) -> bool:
        configs = self._config_files(SIMULATE + experiment)
        searches = [path for path in configs if path.startswith("conf/tune/")]
        return searches != [_NO_SEARCH] or self._is_changed(experiment)

    def _config_files(self, stage: str) -> list[str]:
        """Those among a stage's dependencies, and those whose values it takes as parameters."""
        settings = self._stages[stage]
        paths = list(settings["deps"])
        for entry in settings.get("params", []):
            if isinstance(entry, Mapping):
                paths += list(entry)
        return [path for path in paths if path.startswith("conf/")]

    def _named_by(self, configs: list[str]) -> list[str]:
        return [name for path in configs for name in self._names_in(path)]

    def _read_names(self, config: str) -> list[str]:
        return list(_names_in_settings(yaml.safe_load((self._root / config).read_bytes())))

    def _read_has_growth(self, config: str) -> bool:
        settings = yaml.safe_load((self._root / config).read_bytes())
        return isinstance(settings, Mapping) and any(map(settings.get, _KEYS_OF_GROWTH))

    def _hash_module(self, module: str) -> str:
        return provenance.hash_code([self.graph.path(module)])


def _names_in_settings(node: object) -> Iterator[str]:
    """The package's dotted names in any value: a ``_target_``, or an override that sets one."""
    if isinstance(node, str):
        yield from names_in_text(node)
    elif isinstance(node, Mapping):
        yield from _names_in_settings(list(node.values()))
    elif isinstance(node, list):
        for item in node:
            yield from _names_in_settings(item)
