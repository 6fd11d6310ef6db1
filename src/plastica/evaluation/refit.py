"""Fitting a trained forecaster again, on all of the data."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from plastica.core.settings import InputError
from plastica.evaluation.fitting import Stretch, fit_steps
from plastica.evaluation.splits import default_washout
from plastica.evaluation.supervised import ahead
from plastica.networks.running import Simulation
from plastica.prediction.forecasting.closed_loop import fit_closed_loop
from plastica.prediction.forecasting.series import Series
from plastica.prediction.forecasting.training import BlendFitter
from plastica.prediction.predictor import Predictor
from plastica.readouts import FittedReadout, Readout, Ridge


def refit(predictor: Predictor, series: Sequence[Series]) -> Predictor:
    """The network and the scaling stay. The readouts, their blend and the intervals are new."""
    schema, blueprint, network = predictor.schema, predictor.blueprint, predictor.reservoir
    if schema.kind not in ("forecast", "closed_loop"):
        raise InputError("only a forecasting model can be refitted. Train this one on all the data")
    readout = _recipe(predictor)
    if blend := predictor.blend:
        blend = BlendFitter(blend.inputs, series).fit(network, readout, blend.alone)
        return replace(predictor, readout=blend.members[-1].readout, blend=blend)
    if len(series) > 1:
        raise InputError(f"this model takes one series, and was given {len(series):,}")

    (values, targets), scaler = series[0], blueprint.output_scaler
    inputs, washout = blueprint.features.apply(values), default_washout(len(values))
    if schema.kind == "closed_loop":
        scaled = blueprint.features.scaler.apply(targets)
        fitted, sizes = fit_closed_loop(network, readout, inputs, scaled, washout, schema.horizons)
        return replace(predictor, readout=fitted, error_sizes=sizes)
    wanted = ahead(targets, schema.horizons) - blueprint.levels(values)
    wanted = scaler.apply(wanted) if scaler else wanted
    steps = washout + np.flatnonzero(~np.isnan(wanted[washout:]).any(axis=1))
    return replace(
        predictor, readout=fit_steps(readout, [Stretch(Simulation(network, inputs), wanted, steps)])
    )


def _recipe(predictor: Predictor) -> Readout:
    if predictor.recipe:
        return predictor.recipe
    if type(own := predictor.readout) is not FittedReadout:
        raise InputError("a model with a readout of your own cannot be refitted: train it again")
    return Ridge(alpha=own.alpha, input_degree=own.input_degree, squares=bool(own.squares))
