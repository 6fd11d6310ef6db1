"""Benchmark series made from their equations."""

import math
from dataclasses import dataclass

import numpy as np

from plastica.data.cache import Cache, Dataset
from plastica.kernels import mackey_glass
from plastica.settings import Count, Positive, SettingError, Whole


@dataclass(frozen=True, kw_only=True)
class MackeyGlass(Dataset):
    """``dx/dt = a x(t - tau) / (1 + x(t - tau)**n) - b x(t)``, sampled at t = 0, 1, 2, ...

    Args:
        delay: tau.
        production: a.
        decay: b.
        exponent: n.
        history: The value of x at and before t = 0.
        substeps: Runge-Kutta steps between samples.
        discard: Samples dropped from the start.
        length: Samples kept.
    """

    delay: Positive
    production: Positive
    decay: Positive
    exponent: Count
    history: Positive
    substeps: Count
    discard: Whole
    length: Count

    def __post_init__(self) -> None:
        super().__post_init__()
        lag = self.delay * self.substeps
        if lag < 2 or not math.isclose(lag, round(lag)):
            step = 1 / self.substeps
            raise SettingError("delay", self.delay, f"must be two or more whole steps of {step}")

    def generate(self, cache: Cache) -> np.ndarray:
        fine = mackey_glass.integrate(
            (self.discard + self.length - 1) * self.substeps,
            1 / self.substeps,
            round(self.delay * self.substeps),
            float(self.production),
            float(self.decay),
            self.exponent,
            float(self.history),
        )
        return fine[:: self.substeps][self.discard :, None].copy()
