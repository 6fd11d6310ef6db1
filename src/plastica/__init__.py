"""Plasticity rules for echo state networks, and fair tests of whether they help."""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from plastica.moved import MOVED, OldNames

if TYPE_CHECKING:
    from plastica import evaluation, models, readouts, rules, tasks
    from plastica.core.errors import DivergenceError
    from plastica.core.settings import InputError
    from plastica.estimators import ESNClassifier, ESNRegressor, ESNSimulator, load, refit, save
    from plastica.interface.api import Result, RunError, run
    from plastica.interface.comparing import compare
    from plastica.networks.contract import Network
    from plastica.networks.reservoir import Reservoir
    from plastica.rules.contract import check_rule

__all__ = [
    "DivergenceError",
    "ESNClassifier",
    "ESNRegressor",
    "ESNSimulator",
    "InputError",
    "Network",
    "Reservoir",
    "Result",
    "RunError",
    "check_rule",
    "compare",
    "evaluation",
    "load",
    "models",
    "readouts",
    "refit",
    "rules",
    "run",
    "save",
    "tasks",
]

_HOMES = {
    **dict.fromkeys(("ESNClassifier", "ESNRegressor", "ESNSimulator"), "estimators"),
    **dict.fromkeys(("load", "refit", "save"), "estimators"),
    **dict.fromkeys(("Result", "RunError", "run"), "interface.api"),
    "DivergenceError": "core.errors",
    "InputError": "core.settings",
    "compare": "interface.comparing",
    "Network": "networks.contract",
    "Reservoir": "networks.reservoir",
    "check_rule": "rules.contract",
}

sys.meta_path.insert(0, OldNames())  # first, or a module of a moved package would load twice


def __getattr__(name: str) -> Any:
    """Import on first use, so that ``plastica --help`` does not wait for Numba."""
    if name in _HOMES:
        return getattr(import_module(f"plastica.{_HOMES[name]}"), name)
    if name in __all__ or f"plastica.{name}" in MOVED:
        return import_module(f"plastica.{name}")
    raise AttributeError(f"module 'plastica' has no attribute {name!r}")
