"""Echo state networks with any rule, as scikit-learn estimators."""

from plastica.estimators.base import CautionWarning
from plastica.estimators.esn import ESNClassifier, ESNRegressor, load, refit, save
from plastica.estimators.simulator import ESNSimulator, SimulationStream
from plastica.estimators.stream import Stream
from plastica.prediction.checking import DataWarning

__all__ = [
    "CautionWarning",
    "DataWarning",
    "ESNClassifier",
    "ESNRegressor",
    "ESNSimulator",
    "SimulationStream",
    "Stream",
    "load",
    "refit",
    "save",
]
