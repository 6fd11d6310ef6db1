"""Tasks: what is fed to a network, and how it is split, fitted and scored."""

from plastica.tasks.bands import BandExamples
from plastica.tasks.capacity import Capacity
from plastica.tasks.direct import DirectPrediction
from plastica.tasks.forecast import Forecast
from plastica.tasks.growth import Assembly, Growth

__all__ = ["Assembly", "BandExamples", "Capacity", "DirectPrediction", "Forecast", "Growth"]
