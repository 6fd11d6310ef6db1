"""Fitting a readout one step ahead, so that it stays bounded when it is fed its own outputs.

Everything here is scaled so that the training spans fill [0, 1]. The loop's channels are the
targets, then any other inputs that it must predict to go on, and last the inputs that are known,
as they are now and at the next step.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from plastica.core.settings import InputError
from plastica.data.features import Features
from plastica.data.scaling import Scaler
from plastica.networks.contract import Network
from plastica.networks.noise import TrainingNoise
from plastica.networks.running import BLOW_UP, Simulation, blown_up, closed_loops_at
from plastica.prediction import refits
from plastica.prediction.blueprint import Blueprint, Schema
from plastica.prediction.forecasting import intervals
from plastica.prediction.forecasting.preparation import keeps_level
from plastica.prediction.forecasting.series import Series, future
from plastica.readouts import Block, Fitted, FittedReadout, Readout, RidgeCV, choosing
from plastica.readouts.penalty import Splits, choose_penalties, fit_with_penalties
from plastica.readouts.rows import Rows
from plastica.readouts.together import fit_together

_LIMITS = (-0.5, 1.5)
_EARLY_SHARE = 0.8  # of the training steps. Runs from the rest judge a fit to these.
_JUDGED_ORIGINS = 64
_UNJUDGED_PENALTY = 0.1  # for a span that is too short to judge any
_FAR_AHEAD = 50
_FAR_TOLERANCE = 2.0  # times the least squared error far ahead
_NEGLIGIBLE_ERROR = 1e-4
_LEAST_LASTING_STEPS = 200
_LOOKS_AT_A_LASTING_RUN = 50


def loop_blueprint(schema: Schema, training: Sequence[Series]) -> Blueprint:
    """Inputs and outputs alike are scaled so that the ``training`` spans fill [0, 1]."""
    scaler = Scaler.unit_range(np.vstack([series.values for series in training]))
    features = Features(scaler).with_lead(schema.known_columns, 1)
    column_of_output = list(range(len(schema.outputs))) * len(schema.horizons)
    of_outputs = Scaler(scaler.offset[column_of_output], scaler.scale[column_of_output])
    return Blueprint(schema, features, of_outputs)


def scaled_for_loop(blueprint: Blueprint, series: Series) -> Series:
    """Its values are the network's inputs, and its targets the fed-back ones with their gaps."""
    features = blueprint.features
    fed_back = len(blueprint.schema.inputs) - len(blueprint.schema.known)
    return Series(features.apply(series.values), features.scaler.apply(series.values)[:, :fed_back])


def of_targets(outputs: np.ndarray, horizons: int, targets: int) -> np.ndarray:
    """The ``targets`` first of a loop's outputs at each of so many ``horizons``.

    ``outputs`` has the shape (origins, outputs), and the result (origins, horizons, targets).
    """
    return outputs.reshape(len(outputs), horizons, -1)[..., :targets]


class FittedLoop(NamedTuple):
    """A readout for a closed loop, with the ``intervals.error_sizes`` of its runs, if any."""

    readout: Fitted
    error_sizes: np.ndarray | None


def fit_closed_loops(
    network: Network,
    readouts: Sequence[Readout],
    blueprint: Blueprint,
    training: Sequence[Series],
    washout: int,
) -> list[FittedLoop]:
    """Each readout for some training spans, with the sizes of its errors on their last fifths.

    A penalty that is left open is chosen by those closed-loop errors, among the penalties that
    also do well 50 steps ahead. For a series that keeps to one level, the outputs are then held
    within half a width of the training range. For any other, the penalty is raised until no long
    run from within the training span blows up.

    Args:
        network: What the readouts read.
        readouts: Several must each have a fixed penalty, or none to choose.
        blueprint: Scales the spans, and has the horizons at which the errors count.
        training: Runs of one system, in the data's own units. Each starts the network afresh.
        washout: The first steps of each, which are not fitted.
    """
    span = _Spans(network, blueprint, training, washout)
    readouts = [readout.seeing_inputs() for readout in readouts]
    chooser = choosing(readouts[0])
    if chooser is not None and len(readouts) == 1:
        return [_fit_choosing(chooser, span)]

    fits = span.fit(readouts, span.steps)
    if not span.can_judge:
        return [FittedLoop(fitted, None) for fitted in fits]
    errors = span.errors(span.fit(readouts, span.early_steps), span.horizons)
    return list(map(FittedLoop, fits, map(intervals.error_sizes, errors)))


def refit_closed_loop(
    network: Network,
    readout: Readout,
    fitted: Fitted,
    blueprint: Blueprint,
    training: Sequence[Series],
    washout: int,
    first_span: int,
) -> list[Fitted]:
    """What ``fitted`` would be without each part of its steps, with the same penalty and limits.

    :func:`plastica.prediction.refits.kept_rows` says what ``first_span`` is.
    """
    span = _Spans(network, blueprint, training, washout)
    readout = refits.with_chosen_penalty(readout.seeing_inputs(), fitted)
    found = []
    for rows in refits.kept_rows(span.steps - span.starts_of(span.steps), first_span):
        (refit,) = span.fit([readout], span.steps[rows])
        if isinstance(fitted, FittedReadout) and isinstance(refit, FittedReadout):
            refit = replace(refit, limits=fitted.limits)
        found.append(refit)
    return found


def _fit_choosing(readout: RidgeCV, span: "_Spans") -> FittedLoop:
    grid = sorted(readout.alphas)
    runs = _FreeRuns(readout, span)
    first_choice = min(_UNJUDGED_PENALTY, grid[-1])
    if span.can_judge:
        (first_choice,) = choose_penalties(runs, grid)

    for penalty in grid[int(np.searchsorted(grid, first_choice)) :]:
        fitted = runs.fitted(penalty)
        if span.stays_bounded(fitted):
            break
    if not span.can_judge:
        return FittedLoop(fitted, None)
    return FittedLoop(fitted, intervals.error_sizes(runs.errors[penalty]))


class _Spans:
    """A network on some training spans, whose steps are numbered on from one span to the next.

    Attributes:
        steps: Those that are fitted: after the washout, and with a known next value.
        origins: Some late steps of each span, from which free runs are judged.
        early_steps: The fitted steps before the origins of their span.
        longest_judged_run: The most steps that follow an origin in its span.
    """

    def __init__(
        self, network: Network, blueprint: Blueprint, training: Sequence[Series], washout: int
    ) -> None:
        self.network = network
        self.horizons = blueprint.schema.horizons
        self._target_count = len(blueprint.schema.outputs)
        self._spans = [scaled_for_loop(blueprint, series) for series in training]
        self._starts = np.cumsum([0, *(len(span.values) for span in self._spans[:-1])])

        fitted = []
        early = []
        judged = []
        self.longest_judged_run = 0
        for start, (inputs, targets) in zip(self._starts, self._spans, strict=True):
            steps = np.arange(washout, len(inputs) - 1)
            steps = steps[~np.isnan(targets[steps + 1]).any(axis=1)]
            late = steps[int(_EARLY_SHARE * len(steps)) :]
            late = late[late + max(self.horizons) < len(inputs)]
            first_origin = late.min(initial=len(inputs))
            fitted.append(start + steps)
            early.append(start + steps[steps < first_origin])
            judged.append(start + late)
            self.longest_judged_run = max(self.longest_judged_run, len(inputs) - first_origin)
        self.steps = np.concatenate(fitted)
        self.early_steps = np.concatenate(early)
        self.origins = _evenly(np.concatenate(judged))
        if len(self.steps) < 2:
            raise InputError("task.target: too few steps are left to train on")

    @property
    def can_judge(self) -> bool:
        """Whether the spans are long enough to hold free runs out."""
        return len(self.origins) > 0 and len(self.early_steps) > 1

    @property
    def keep_their_level(self) -> bool:
        """Whether all that is fed back does so, in every span."""
        fed_back = self._spans[0].targets.shape[1]
        return all(keeps_level(span.values[:, :fed_back]).all() for span in self._spans)

    def starts_of(self, steps: np.ndarray) -> np.ndarray:
        """For each of ``steps``, the first step of its span."""
        return self._starts[np.searchsorted(self._starts, steps, side="right") - 1]

    def _by_span(self, steps: np.ndarray) -> Iterator[tuple[Series, np.ndarray]]:
        """Each span that holds any of the rising ``steps``, with those counted from its start."""
        parts = np.split(steps, np.searchsorted(steps, self._starts[1:]))
        for span, start, part in zip(self._spans, self._starts, parts, strict=True):
            if len(part):
                yield span, part - start

    def blocks(self, steps: np.ndarray) -> Iterator[Block]:
        """The rows at ``steps``, whose targets are the next values."""
        noise = TrainingNoise.of(self.network)
        for (inputs, targets), part in self._by_span(steps):
            for at, features in Simulation(self.network, inputs, noise=noise).features_at(part):
                yield Block(features, inputs[at], targets[at + 1])

    def fit(self, readouts: Sequence[Readout], steps: np.ndarray) -> list[Fitted]:
        """Each of ``readouts``, fitted at ``steps``."""
        return fit_together(readouts, lambda: self.blocks(steps), len(steps))

    def errors(self, fits: Sequence[Fitted], horizons: Sequence[int]) -> list[np.ndarray]:
        """Of each fit's free runs, as (origins, outputs). A blow-up counts as ``BLOW_UP``."""
        by_span = []
        for (inputs, targets), origins in self._by_span(self.origins):
            wanted = future(targets[:, : self._target_count], origins, horizons)
            runs = closed_loops_at(Simulation(self.network, inputs), fits, origins, horizons)
            outputs = np.array([of_targets(run, len(horizons), self._target_count) for run in runs])
            errors = np.where(blown_up(outputs), BLOW_UP, outputs - wanted)
            by_span.append(errors.reshape(len(fits), len(origins), -1))
        return list(np.concatenate(by_span, axis=1))

    def stays_bounded(self, fitted: Fitted) -> bool:
        """Whether long runs from all over the spans never blow up."""
        length = max(2 * max(self.horizons), _LEAST_LASTING_STEPS)
        looks = range(1, length + 1, 1 + length // _LOOKS_AT_A_LASTING_RUN)
        for (inputs, _), origins in self._by_span(_evenly(self.steps)):
            (outputs,) = closed_loops_at(Simulation(self.network, inputs), [fitted], origins, looks)
            if blown_up(outputs).any():
                return False
        return True


class _FreeRuns(Splits):
    """Free runs from late in the span judge a fit to its early steps.

    The outputs of a loop feed one another, so they share one loss and one penalty.

    Attributes:
        errors: For each penalty that was judged, those of its runs.
    """

    def __init__(self, readout: Readout, span: _Spans) -> None:
        self.errors: dict[float, np.ndarray] = {}
        self._readout = readout
        self._span = span
        self._limits = _LIMITS if span.keep_their_level else None
        self._rows = Rows(readout, span.blocks(span.steps), len(span.steps))
        (self._factor,) = self._rows.factors([len(span.steps)])

    def losses(self, grid: Sequence[float]) -> np.ndarray:
        span = self._span
        early = Rows(self._readout, span.blocks(span.early_steps), len(span.early_steps))
        (factor,) = early.factors([len(span.early_steps)])
        fits = [self._held(fitted) for fitted in map(early.fitted, factor.path(grid), grid)]

        errors = span.errors(fits, span.horizons)
        self.errors = dict(zip(grid, errors, strict=True))
        losses = np.nan_to_num(_mean_squares(errors), nan=np.inf)

        # A loop that is good a few steps ahead may still wander off, so it is also judged later.
        far = min(_FAR_AHEAD, span.longest_judged_run // 2)
        if far > max(span.horizons):
            later = _mean_squares(span.errors(fits, [far]))
            losses[later > _FAR_TOLERANCE * later.min() + _NEGLIGIBLE_ERROR] = np.inf
        return losses[:, None]

    def solution(self, penalties: np.ndarray) -> np.ndarray:
        (solution,) = self._factor.path([penalties[0]])
        return self._rows.in_features(solution)

    def fitted(self, penalty: float) -> Fitted:
        """The readout with that penalty, fitted on all steps."""
        return self._held(fit_with_penalties(self._readout, self, np.array([penalty])))

    def _held(self, fitted: FittedReadout) -> FittedReadout:
        return replace(fitted, limits=self._limits)


def _mean_squares(errors: Sequence[np.ndarray]) -> np.ndarray:
    return np.array([np.nanmean(of_fit**2) for of_fit in errors])


def _evenly(steps: np.ndarray) -> np.ndarray:
    """At most ``_JUDGED_ORIGINS`` of ``steps``, evenly spread."""
    places = np.linspace(0, len(steps) - 1, min(len(steps), _JUDGED_ORIGINS))
    return np.unique(steps[places.astype(int)])
