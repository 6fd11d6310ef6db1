"""Plasticity rules for echo state networks, and fair tests of whether they help."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from plastica import models, readouts, rules
    from plastica.reservoir import Reservoir

__all__ = ["Reservoir", "models", "readouts", "rules"]


def __getattr__(name: str) -> Any:
    """Import on first use, so that ``plastica --help`` does not wait for Numba."""
    if name == "Reservoir":
        return import_module("plastica.reservoir").Reservoir
    if name in __all__:
        return import_module(f"plastica.{name}")
    raise AttributeError(f"module 'plastica' has no attribute {name!r}")
