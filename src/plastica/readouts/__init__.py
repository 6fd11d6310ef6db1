"""Readouts: what is fitted from a network's features to the targets."""

from plastica.readouts.base import Block, Degree, Fitted, FittedReadout, Readout
from plastica.readouts.ridge import Ridge, RidgeCV, linear_baseline

__all__ = [
    "Block",
    "Degree",
    "Fitted",
    "FittedReadout",
    "Readout",
    "Ridge",
    "RidgeCV",
    "linear_baseline",
]
