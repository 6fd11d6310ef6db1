"""Fitting a :class:`Blend` on the training spans of some series."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from plastica.core.settings import InputError
from plastica.networks.contract import Network
from plastica.networks.noise import TrainingNoise
from plastica.networks.running import BLOCK_STEPS
from plastica.prediction import refits
from plastica.prediction.forecasting import intervals, validation
from plastica.prediction.forecasting.blend import Blend, Member, weighted_sum
from plastica.prediction.forecasting.inputs import Inputs
from plastica.prediction.forecasting.preparation import SIMPLE_FORECASTS
from plastica.prediction.forecasting.rows import KeptRows, SeriesRows
from plastica.prediction.forecasting.series import Series, as_unit
from plastica.prediction.forecasting.weights import blend_weights
from plastica.readouts import Block, Fitted, Readout, Ridge, choosing, linear_baseline
from plastica.readouts.online import OnlineReadout
from plastica.readouts.penalty import choose_penalties, fit_with_penalties
from plastica.readouts.together import fit_in_time, fit_to_block

_LEAST_GAIN = 0.02  # the share of the squared error that the other inputs must save
_LEEWAY = 2.0  # times the largest gap to the linear member in training
_ROWS_FOR_THE_SWAY = 1000


class _Trained(NamedTuple):
    """A member with its outputs, each of shape (rows, outputs).

    Attributes:
        member: Fitted on all training rows.
        held_out: At the rows that validation judges, by fits to their past.
        in_sample: At all training rows.
    """

    member: Member
    held_out: np.ndarray
    in_sample: np.ndarray

    def tied_to(self, linear: "_Trained") -> "_Trained":
        """With a leeway, so that it cannot stray much further from ``linear`` than it has yet."""
        leeway = _LEEWAY * np.abs(self.in_sample - linear.in_sample).max(axis=0)
        return self._replace(member=replace(self.member, leeway=leeway))


class BlendFitter:
    """The training spans of some series, ready to fit a blend with any network.

    Attributes:
        rows: The series that have something to fit, with the origins that are fitted.
        targets: What the readouts are fitted to, as (rows, outputs), series after series.
    """

    def __init__(self, inputs: Inputs, training: Sequence[Series]) -> None:
        self.inputs = inputs
        preparation = inputs.preparation
        firsts = [inputs.washout] * len(training)
        steps = validation.training_steps(training, firsts, preparation.horizons)
        if sum(map(len, steps)) < 2:
            raise InputError("task.target: too few steps are left to train on. Use fewer horizons")
        training = [series for series, at in zip(training, steps, strict=True) if len(at)]
        steps = [at for at in steps if len(at)]

        self.rows = KeptRows(inputs, training, steps)
        batches = list(self.rows.batches())
        self._wanted = np.vstack([self.rows.wanted(batch) for batch in batches])
        self.targets = preparation.bounded(self._wanted)
        self._simple = np.concatenate([batch.origins.simple for batch in batches], axis=1)
        self._folds = validation.rolling_folds(steps, max(preparation.horizons))
        self._linear_members: dict[str, list[_Trained]] = {}

    def fit(self, network: Network, readouts: Sequence[Readout], alone: bool) -> list[Blend]:
        """A blend for each of ``readouts``, which share one run of the network in each view.

        With ``alone``, the network's readout sees all inputs and gets all the weight.
        """
        views = self.inputs.views[-1:] if alone else self.inputs.views
        seeing_inputs = [readout.seeing_inputs() for readout in readouts]
        by_view = [self._members(seeing_inputs, network, view) for view in views]

        blends = []
        for readout, *with_network in zip(readouts, *by_view, strict=True):
            linear = [] if alone else self._linear(readout)
            if linear and not isinstance(readout, OnlineReadout):  # which may learn to go further
                with_network = list(map(_Trained.tied_to, with_network, linear))
            blends.append(self._blend([*linear, *with_network], alone))
        return blends

    def fit_without_network(self, readout: Readout) -> Blend:
        """The same blend with its linear members only, as a rival of one with ``readout``."""
        return self._blend(self._linear(readout), alone=False)

    def fit_candidates(
        self, network: Network, readouts: Sequence[Readout], judged: SeriesRows
    ) -> list[Blend]:
        """:meth:`fit` with ``alone``, for a search that scores the blends on the ``judged`` rows.

        One fit is enough there. The blends get no intervals, and a penalty that is left open is
        one more setting of the search, so it is the best on those rows.
        """
        view = self.inputs.views[-1]
        rows = self._member_rows(network, view)
        readouts = [readout.seeing_inputs() for readout in readouts]
        chooser = choosing(readouts[0]) if len(readouts) == 1 else None
        if chooser is None:
            fits = fit_to_block(readouts, rows)
        else:
            blocks = judged.blocks(judged.states(network, view), view)
            splits = validation.LaterRows(chooser, rows, blocks)
            penalties = choose_penalties(splits, chooser.alphas, each_output=True)
            fits = [fit_with_penalties(chooser, splits, penalties)]

        weights = np.zeros((len(self._simple) + 1, self.targets.shape[1]))
        weights[-1] = 1
        members = [Member(fitted, with_network=True, with_others=view) for fitted in fits]
        return [Blend(self.inputs, (member,), weights, None, alone=True) for member in members]

    def refit(
        self, blend: Blend, network: Network | None, readout: Readout, first_span: int
    ) -> list[Blend]:
        """``blend`` with its members fitted without each part of the rows, and no intervals.

        Its weights and penalties stay. The network runs once for all refits.
        :func:`plastica.prediction.refits.kept_rows` says what ``first_span`` is.
        """
        kept = refits.kept_rows(np.concatenate(self.rows.steps), first_span)
        by_member = []
        for member in blend.members:
            if member.with_network:
                rows = self._member_rows(network, member.with_others)
                recipe = readout.seeing_inputs()
            else:
                rows = self._member_rows(None, member.with_others)
                recipe = _linear_recipe(readout)
            recipe = refits.with_chosen_penalty(recipe, member.readout)
            fits = [fit_to_block([recipe], rows, fitted_rows)[0] for fitted_rows in kept]
            by_member.append([replace(member, readout=fitted) for fitted in fits])
        by_refit = zip(*by_member, strict=True)
        return [replace(blend, members=members, error_sizes=None) for members in by_refit]

    def _blend(self, trained: Sequence[_Trained], alone: bool) -> Blend:
        rows = validation.judged_rows(self._folds)
        if self._folds:
            by_member = np.array([member.held_out for member in trained])
        else:  # too short to validate anything, but a simple forecast needs no fitting
            rows = np.arange(len(self._wanted))
            by_member = np.zeros((len(trained), *self._wanted.shape))
        forecasts = np.concatenate([self._simple[:, rows], by_member])

        weights = np.zeros((len(forecasts), self._wanted.shape[1]))
        if alone:
            weights[-1] = 1
        elif not self._folds:
            weights[self._fallback] = 1
        else:
            weights = self._weights(self.inputs.preparation.bounded(forecasts) - self.targets[rows])

        sizes = intervals.error_sizes(weighted_sum(weights, forecasts) - self._wanted[rows])
        members = tuple(member.member for member in trained)
        return Blend(self.inputs, members, weights, sizes, alone)

    @property
    def _fallback(self) -> int:
        """The simple forecast that is trusted without evidence. Targets with no past have one."""
        return SIMPLE_FORECASTS.index("theta") if self.inputs.preparation.anchors else 0

    def _linear(self, readout: Readout) -> list[_Trained]:
        """The members that have no network, and so are the same in every trial."""
        rival = _linear_recipe(readout)
        if repr(rival) not in self._linear_members:
            members = [self._members([rival], None, view)[0] for view in self.inputs.views]
            self._linear_members[repr(rival)] = members
        return self._linear_members[repr(rival)]

    def _members(
        self, readouts: Sequence[Readout], network: Network | None, with_others: bool
    ) -> list[_Trained]:
        """Each of ``readouts``, fitted in one view. Without a ``network`` they are linear."""
        rows = self._member_rows(network, with_others)
        without_states = next(self.rows.batches()).features(None, with_others)
        state_count = rows.states.shape[1] - without_states.shape[1]
        trained = []
        for fitted, held_out in fit_in_time(readouts, rows, self._folds):
            member = Member(fitted, network is not None, with_others)
            if network is not None:
                member = replace(member, sway=_sway(fitted, rows, state_count))
            trained.append(_Trained(member, held_out, _outputs(fitted, rows)))
        return trained

    def _member_rows(self, network: Network | None, with_others: bool) -> Block:
        """What a member is fitted on, in one view. Without a ``network`` it is linear."""
        states = None
        if network is not None:
            states = self.rows.states(network, with_others, TrainingNoise.of(network))
        return validation.gathered(self.rows.blocks(states, with_others), len(self.targets))

    def _weights(self, errors: np.ndarray) -> np.ndarray:
        """Of shape (forecasts, outputs), from the ``errors`` (forecasts, rows, outputs)."""
        if len(self.inputs.views) > 1:
            _drop_unless_better(errors[len(self._simple) :])
        preparation = self.inputs.preparation
        horizon_of_output = np.repeat(preparation.horizons, len(preparation.centres))
        series = len(self.rows.steps)

        weights = np.empty((len(errors), len(horizon_of_output)))
        for output, horizon in enumerate(horizon_of_output):
            independent = errors.shape[1] / np.sqrt(horizon)  # errors far ahead overlap in time
            of_output = errors[..., output]
            weights[:, output] = blend_weights(of_output, independent, series, self._fallback)
        return weights


def _linear_recipe(readout: Readout) -> Readout:
    """What fits the linear members, beside a network that has ``readout``."""
    if isinstance(readout, OnlineReadout):
        return linear_baseline(readout)
    return Ridge(alpha=None)


def _outputs(fitted: Fitted, rows: Block) -> np.ndarray:
    """At all ``rows``, a few thousand at a time, since a readout may copy its features."""
    outputs = []
    for first in range(0, len(rows.states), BLOCK_STEPS):
        part = slice(first, first + BLOCK_STEPS)
        outputs.append(fitted.predict(rows.states[part], rows.inputs[part]))
    return np.vstack(outputs)


def _sway(fitted: Fitted, rows: Block, state_count: int) -> float:
    """:attr:`Member.sway`, for the output that the first ``state_count`` features move most."""
    stride = 1 + len(rows.states) // _ROWS_FOR_THE_SWAY
    features, inputs, targets = (part[::stride] for part in rows)
    held_still = features.copy()
    held_still[:, :state_count] = features[:, :state_count].mean(axis=0)

    outputs = fitted.predict(features, inputs)
    moved = np.linalg.norm(outputs - fitted.predict(held_still, inputs), axis=0)
    errors = np.linalg.norm(outputs - targets, axis=0)
    return float(np.max(moved / as_unit(errors)))


def _drop_unless_better(errors: np.ndarray) -> None:
    """Members come in pairs, of which the second sees the other inputs. It must gain by them.

    Where it does not, its ``errors`` (members, rows, outputs) are made infinite.
    """
    for without_others, with_others in zip(errors[::2], errors[1::2], strict=True):
        to_beat = (1 - _LEAST_GAIN) * np.mean(without_others**2, axis=0)
        gains = np.mean(with_others**2, axis=0) < to_beat
        with_others[:, ~gains] = np.inf
