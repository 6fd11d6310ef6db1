"""The task ``forecast``, which poses a problem for :mod:`plastica.prediction.forecasting`."""

from plastica.tasks.forecast.task import Forecast

__all__ = ["Forecast"]
