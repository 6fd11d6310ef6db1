"""Echo state networks with any rule, as scikit-learn estimators."""

from plastica.estimators.base import Stream
from plastica.estimators.esn import ESNClassifier, ESNRegressor, load, save

__all__ = ["ESNClassifier", "ESNRegressor", "Stream", "load", "save"]
