"""The earlier home of :func:`plastica.prediction.forecasting.refitting.refit`."""

from plastica.prediction.forecasting.refitting import refit

__all__ = ["refit"]
