"""Forecasting a user's series: the forecasters, how they are fitted, their rivals and their scores.

| Module | Job |
| --- | --- |
| ``series``, ``season`` | A series with its targets, and the length of its season |
| ``preparation`` | Taking growth, season and trend out of it |
| ``levels`` | Noticing that its level has shifted |
| ``inputs``, ``rows`` | What the network and the readouts then see |
| ``blend`` | The direct forecaster, which weighs readouts against simple forecasts |
| ``training``, ``validation``, ``weights`` | Fitting a blend, on folds in time |
| ``closed_loop`` | Fitting a readout that is fed its own outputs |
| ``intervals`` | How wide a prediction interval is |
| ``predictors``, ``refitting`` | Both forecasters as models that are saved, and fitted again |
| ``baselines``, ``autoregression`` | Forecasts with no network |
| ``scoring`` | MASE, NRMSE, RMSE and coverage |

:mod:`plastica.tasks.forecast` reads a file, splits it, and poses the problem to a trial.
"""
