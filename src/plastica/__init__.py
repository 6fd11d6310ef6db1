"""Plasticity rules for echo state networks, and fair tests of whether they help."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from plastica import models, readouts, rules
    from plastica.estimators import ESNClassifier, ESNRegressor, load, save
    from plastica.reservoir import Reservoir

__all__ = [
    "ESNClassifier",
    "ESNRegressor",
    "Reservoir",
    "load",
    "models",
    "readouts",
    "rules",
    "save",
]


def __getattr__(name: str) -> Any:
    """Import on first use, so that ``plastica --help`` does not wait for Numba."""
    if name == "Reservoir":
        return import_module("plastica.reservoir").Reservoir
    if name in ("models", "readouts", "rules"):
        return import_module(f"plastica.{name}")
    if name in __all__:
        return getattr(import_module("plastica.estimators"), name)
    raise AttributeError(f"module 'plastica' has no attribute {name!r}")
