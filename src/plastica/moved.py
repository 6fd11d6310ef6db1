"""Modules that an earlier release had under other names. The old name imports the module."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_FORECASTING = (
    "baselines",
    "blend",
    "closed_loop",
    "preparation",
    "season",
    "series",
    "training",
    "validation",
)

# From each old name to the present one, both without "plastica.".
_MOVES = {
    "settings": "core.settings",
    "streams": "core.streams",
    "files": "core.files",
    "spectrum": "core.spectrum",
    "least_squares": "core.least_squares",
    "network": "networks.contract",
    "reservoir": "networks.reservoir",
    "simulation": "networks.running",
    "wiring": "networks.wiring",
    "noise": "networks.noise",
    "predictor": "prediction.predictor",
    "summary": "prediction.pooling",
    "forecasting": "prediction.forecasting",
    **{f"forecasting.{name}": f"prediction.forecasting.{name}" for name in _FORECASTING},
    "evaluation.forecast_scores": "prediction.forecasting.scoring",
    "evaluation.refit": "prediction.forecasting.refitting",
    "evaluation.forecasting": "tasks.forecast.problem",
    "evaluation.forecasters": "tasks.forecast.direct",
    "evaluation.penalties": "readouts.together",
    "tasks.problem": "evaluation.problem",
    "tasks.supervised": "evaluation.supervised",
    "tasks.sequences": "evaluation.sequences",
    "estimators.kinds": "estimators.esn",  # named in pickled estimators
    "results": "study.record",
    "migrations": "study.migrations",
    "report.differences": "study.differences",
    "report.jobs": "study.results",
    "report.paired": "study.paired",
    "report.references": "study.rivals",
    "report.statistics": "study.statistics",
    "report.uncertainty": "study.uncertainty",
    "runner.limits": "study.limits",
    "runner.reuse": "study.reuse",
    "runner.search_space": "study.search_space",
    "runner.tuning": "study.search",
    "runner.cli": "interface.cli",  # named in installed scripts
    "tracking.bulk": "tracking.entries",
    "runner.pyfunc": "tracking.pyfunc",  # named in logged MLflow models
}
MOVED = {f"plastica.{old}": f"plastica.{new}" for old, new in _MOVES.items()}


class OldNames:
    """An import hook, which finds and loads the names in ``MOVED`` and no others."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])
