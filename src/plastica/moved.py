"""Modules that an earlier release had under other names. The old name imports the module."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

MOVED = {
    "plastica.settings": "plastica.core.settings",
    "plastica.streams": "plastica.core.streams",
    "plastica.files": "plastica.core.files",
    "plastica.spectrum": "plastica.core.spectrum",
    "plastica.least_squares": "plastica.core.least_squares",
    "plastica.estimators.kinds": "plastica.estimators.esn",  # named in pickled estimators
    "plastica.tasks.problem": "plastica.evaluation.problem",
    "plastica.tasks.supervised": "plastica.evaluation.supervised",
    "plastica.tasks.sequences": "plastica.evaluation.sequences",
    "plastica.runner.cli": "plastica.interface.cli",  # named in installed scripts
    "plastica.runner.pyfunc": "plastica.tracking.pyfunc",  # named in logged MLflow models
    "plastica.network": "plastica.networks.contract",
    "plastica.reservoir": "plastica.networks.reservoir",
    "plastica.simulation": "plastica.networks.running",
    "plastica.wiring": "plastica.networks.wiring",
    "plastica.noise": "plastica.networks.noise",
    "plastica.predictor": "plastica.prediction.predictor",
    "plastica.summary": "plastica.prediction.pooling",
    "plastica.forecasting": "plastica.prediction.forecasting",
    "plastica.results": "plastica.study.record",
    "plastica.evaluation.penalties": "plastica.readouts.together",
    "plastica.report.statistics": "plastica.study.statistics",
    "plastica.report.uncertainty": "plastica.study.uncertainty",
    "plastica.report.paired": "plastica.study.paired",
    "plastica.report.differences": "plastica.study.differences",
    "plastica.report.jobs": "plastica.study.results",
    "plastica.report.references": "plastica.study.rivals",
    "plastica.evaluation.forecasting": "plastica.tasks.forecast.problem",
    "plastica.evaluation.forecasters": "plastica.tasks.forecast.direct",
    "plastica.evaluation.forecast_scores": "plastica.prediction.forecasting.scoring",
    "plastica.evaluation.refit": "plastica.prediction.forecasting.refitting",
    "plastica.migrations": "plastica.study.migrations",
    "plastica.forecasting.baselines": "plastica.prediction.forecasting.baselines",
    "plastica.forecasting.blend": "plastica.prediction.forecasting.blend",
    "plastica.forecasting.closed_loop": "plastica.prediction.forecasting.closed_loop",
    "plastica.forecasting.preparation": "plastica.prediction.forecasting.preparation",
    "plastica.forecasting.season": "plastica.prediction.forecasting.season",
    "plastica.forecasting.series": "plastica.prediction.forecasting.series",
    "plastica.forecasting.training": "plastica.prediction.forecasting.training",
    "plastica.forecasting.validation": "plastica.prediction.forecasting.validation",
}


class OldNames:
    """An import hook, which finds and loads the names in ``MOVED`` and no others."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])
