"""What a metric means. A task declares it, and nothing is guessed from a metric's name."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from plastica.core.settings import Settings

_LEAST_ERROR = 1e-300  # in place of 0, which has no logarithm


@dataclass(frozen=True)
class Metric(Settings):
    """A number that a trial reports.

    Args:
        name: Its name in the results.
        label: Its name on an axis.
        better: Which way is better. None is for a number that only describes.
        perfect: The best value that it can take, if it has one: 0 for an error, 1 for R².
        horizon: How many steps ahead it scores, if it is one of several such.
    """

    name: str
    label: str
    better: Literal["lower", "higher"] | None
    perfect: float | None = None
    horizon: int | None = None

    def ahead(self, horizon: int, of: str = "") -> "Metric":
        """The same score ``horizon`` steps ahead, and for one of several targets if ``of`` it."""
        name = f"{self.name}_h{horizon}"
        label = f"{self.label}, {horizon} ahead"
        if of:
            return replace(self, name=f"{name}_{of}", label=f"{label}, {of}")
        return replace(self, name=name, label=label, horizon=horizon)

    @property
    def worst(self) -> float:
        """The value that a diverged trial ranks as."""
        return -np.inf if self.better == "higher" else np.inf

    def loss(self, value: float) -> float:
        """``value`` as what a search minimises. It is infinite unless the value is finite.

        An error that ends at 0 counts by its logarithm, so that small and large ones weigh alike.
        """
        if not math.isfinite(value):
            return math.inf
        if self.better == "higher":
            return -value
        if self.perfect == 0:
            return math.log(max(value, _LEAST_ERROR))
        return value

    def shortfall(self, values: np.ndarray) -> np.ndarray:
        """``values`` as sizes of which less is better, so that their ratios can be compared.

        That is the distance from ``perfect``. Without one, a merit is inverted.
        """
        if self.better != "higher":
            return values - (self.perfect or 0.0)
        if self.perfect is None:
            return 1 / np.maximum(values, 1e-12)
        return self.perfect - values


NRMSE = Metric("nrmse", "NRMSE", "lower", 0.0)
RMSE = Metric("rmse", "RMSE", "lower", 0.0)
MASE = Metric("mase", "MASE", "lower", 0.0)
FPP = Metric("fpp", "furthest predicted point", "higher")
ACCURACY = Metric("accuracy", "accuracy", "higher", 1.0)
BALANCED_ACCURACY = Metric("balanced_accuracy", "balanced accuracy", "higher", 1.0)
OUTPUT_ERROR = Metric("output_error", "squared error of the outputs", "lower", 0.0)
MEMORY = Metric("mc", "memory capacity", "higher")

STANDARD = {
    metric.name: metric for metric in (NRMSE, RMSE, MASE, FPP, ACCURACY, BALANCED_ACCURACY, MEMORY)
}

CALM = "calm"
SHIFTED = "shifted"
"""Prefixes of an arm's scores without its scenario: with no change, and after a real shift."""

OFF = "off"
"""The further prefix of those scores, with the arm's rule switched off."""

LABELS_ARE_FREE = "labels_are_free"
"""The metric that marks a trial under drift whose targets are later values of its input."""

ONLINE = "online"
"""The metric that marks a trial whose readout went on learning through the test span."""

CHOSEN = "chosen"
"""The array of a trial that lists the settings which its task chose, each as ``key=value``."""
