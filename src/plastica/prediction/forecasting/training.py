"""Fitting a :class:`Blend` on the training spans of some series."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from plastica.core.settings import InputError
from plastica.networks.contract import Network
from plastica.networks.noise import in_training
from plastica.networks.running import features_at
from plastica.prediction.forecasting import validation
from plastica.prediction.forecasting.blend import Blend, Inputs, Member, blended
from plastica.prediction.forecasting.preparation import SIMPLE_FORECASTS
from plastica.prediction.forecasting.series import Series
from plastica.readouts import Block, Readout, Ridge, linear_baseline
from plastica.readouts.online import OnlineReadout

_LARGEST_POOLED_OUTPUT = 8.0
_LEAST_GAIN = 0.02
_LEEWAY = 2.0  # times the largest gap to the linear member in training


class _Trained(NamedTuple):
    """A member with its outputs: ``held`` in validation, and ``own`` on all training rows."""

    member: Member
    held: np.ndarray
    own: np.ndarray

    def tied_to(self, linear: "_Trained") -> "_Trained":
        leeway = _LEEWAY * np.abs(self.own - linear.own).max(axis=0)
        return self._replace(member=replace(self.member, leeway=leeway))


class BlendFitter:
    """The training spans of some series, ready to fit a blend with any network."""

    def __init__(self, inputs: Inputs, series: Sequence[Series]) -> None:
        self.inputs, preparation = inputs, inputs.preparation
        self.reach = max(preparation.horizons)
        spans = [np.arange(inputs.washout, len(own.values) - self.reach) for own in series]
        self.fed, self.steps, origins, outputs = [], [], [], []
        for own, steps in zip(series, validation.thinned(spans), strict=True):
            known = ~np.isnan(own.targets).any(axis=1)
            steps = steps[known[steps[:, None] + np.array(preparation.horizons)].all(axis=1)]
            if len(steps):
                self.fed.append(inputs.fed(own.values))
                self.steps.append(steps)
                origins.append(preparation.at(own.values, steps))
                outputs.append(preparation.outputs(own.targets, steps, origins[-1]))
        if sum(map(len, self.steps)) < 2:
            raise InputError("task.target: too few steps are left to train on. Use fewer horizons")
        self._origins, self._wanted = origins, np.vstack(outputs)
        self._simple = np.concatenate([own.simple for own in origins], axis=1)
        self.folds = validation.rolling_folds(self.steps, self.reach)
        self._linear: dict[str, list[_Trained]] = {}

    @cached_property
    def targets(self) -> np.ndarray:
        """What the readouts are fitted to, one row for each of the ``steps``."""
        return self._bounded(self._wanted)

    def _bounded(self, outputs: np.ndarray) -> np.ndarray:
        limit = _LARGEST_POOLED_OUTPUT if self.inputs.preparation.pooled else np.inf
        return outputs.clip(-limit, limit)

    def fit(self, network: Network | None, readout: Readout, alone: bool = False) -> Blend:
        """The blend, or with ``alone`` the network's readout by itself. None is for no network."""
        linear = [] if alone else self._linear_members(readout)
        views = (self.inputs.views[-1:] if alone else self.inputs.views) if network else []
        fitted = [self._member(readout.seeing_inputs(), network, view) for view in views]
        if linear and not isinstance(readout, OnlineReadout):  # which may learn to go further
            fitted = list(map(_Trained.tied_to, fitted, linear))
        members, held, _ = zip(*linear, *fitted, strict=True)

        rows = validation.judged_rows(self.folds)
        weights = np.zeros((len(self._simple) + len(members), self._wanted.shape[1]))
        if len(rows):
            each = np.concatenate([self._simple[:, rows], held])
        else:  # too short to validate anything, but a simple forecast needs no fitting
            rows = np.arange(len(self._wanted))
            each = np.concatenate([self._simple, np.zeros((len(members), *self._wanted.shape))])
        fallback = min(SIMPLE_FORECASTS.index("theta"), len(self._simple) - 1)
        if alone or not self.folds:
            weights[-1 if alone else fallback] = 1
        else:
            errors = self._bounded(each) - self.targets[rows]
            if len(self.inputs.views) > 1:
                _drop_unless_better(errors[len(self._simple) :])
            horizons = np.repeat(
                self.inputs.preparation.horizons, len(self.inputs.preparation.centres)
            )
            for output, horizon in enumerate(horizons):
                independent = len(rows) / np.sqrt(horizon)
                weights[:, output] = validation.blend_weights(
                    errors[..., output], independent, len(self.steps), fallback
                )
        sizes = validation.error_sizes(blended(weights, each) - self._wanted[rows])
        return Blend(self.inputs, members, weights, sizes, alone)

    def _linear_members(self, readout: Readout) -> list[_Trained]:
        own = linear_baseline(readout) if isinstance(readout, OnlineReadout) else Ridge(alpha=None)
        if repr(own) not in self._linear:
            self._linear[repr(own)] = [self._member(own, None, view) for view in self.inputs.views]
        return self._linear[repr(own)]

    def _member(self, readout: Readout, network: Network | None, view: bool) -> _Trained:
        each = zip(self.fed, self.steps, self._origins, strict=True)
        features = np.vstack([self.inputs.lags(*own, view) for own in each])
        seen = [self.inputs.seen(own, view) for own in self.fed]
        if network:
            states = features_at(in_training(network), seen, self.steps, validation.MOST_ROWS)
            features = np.hstack([np.vstack(list(states)), features])
        present = np.vstack([own[at] for own, at in zip(seen, self.steps, strict=True)])
        block = Block(features, present, self.targets)
        fitted, held = validation.fit_validated(readout, block, self.folds)
        member = Member(fitted, network is not None, view)
        return _Trained(member, held, fitted.predict(features, present))


def _drop_unless_better(errors: np.ndarray) -> None:
    """Members come in pairs, of which the second sees the other inputs. It must gain by them."""
    for without, given in zip(errors[::2], errors[1::2], strict=True):
        gains = np.mean(given**2, axis=0) < (1 - _LEAST_GAIN) * np.mean(without**2, axis=0)
        given[:, ~gains] = np.inf
