"""Fitting a readout one step ahead, so that it stays bounded when it is fed its own outputs.

Everything here is scaled so that the training span fills [0, 1].
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from plastica.core.settings import InputError
from plastica.networks.contract import Network
from plastica.networks.noise import TrainingNoise
from plastica.networks.running import BLOW_UP, Simulation, blown_up, closed_loops_at
from plastica.prediction import refits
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


class FittedLoop(NamedTuple):
    """A readout for a closed loop, with the ``intervals.error_sizes`` of its runs, if any."""

    readout: Fitted
    error_sizes: np.ndarray | None


def fit_closed_loops(
    network: Network,
    readouts: Sequence[Readout],
    training: Series,
    washout: int,
    horizons: Sequence[int],
) -> list[FittedLoop]:
    """Each readout for a training span, with the sizes of its errors on that span's last fifth.

    A penalty that is left open is chosen by those closed-loop errors, among the penalties that
    also do well 50 steps ahead. For a series that keeps to one level, the outputs are then held
    within half a width of the training range. For any other, the penalty is raised until no long
    run from within the training span blows up.

    Args:
        network: What the readouts read.
        readouts: Several must each have a fixed penalty, or none to choose.
        training: Its values are the network's inputs, and its targets the same with their gaps.
        washout: The first steps, which are not fitted.
        horizons: The steps ahead at which the errors count.
    """
    span = _Span(network, training, washout, horizons)
    readouts = [readout.seeing_inputs() for readout in readouts]
    chooser = choosing(readouts[0])
    if chooser is not None and len(readouts) == 1:
        return [_fit_choosing(chooser, span)]

    fits = span.fit(readouts, span.steps)
    if not span.can_judge:
        return [FittedLoop(fitted, None) for fitted in fits]
    errors = span.errors(span.fit(readouts, span.early_steps), horizons)
    return list(map(FittedLoop, fits, map(intervals.error_sizes, errors)))


def refit_closed_loop(
    network: Network,
    readout: Readout,
    fitted: Fitted,
    training: Series,
    washout: int,
    first_span: int,
) -> list[Fitted]:
    """What ``fitted`` would be without each part of its steps, with the same penalty and limits.

    :func:`plastica.prediction.refits.kept_rows` says what ``first_span`` is.
    """
    span = _Span(network, training, washout, horizons=[1])
    readout = refits.with_chosen_penalty(readout.seeing_inputs(), fitted)
    found = []
    for rows in refits.kept_rows(span.steps, first_span):
        (refit,) = span.fit([readout], span.steps[rows])
        if isinstance(fitted, FittedReadout) and isinstance(refit, FittedReadout):
            refit = replace(refit, limits=fitted.limits)
        found.append(refit)
    return found


def _fit_choosing(readout: RidgeCV, span: "_Span") -> FittedLoop:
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


class _Span:
    """A network on one training span.

    Attributes:
        steps: Those that are fitted: after the washout, and with a known next value.
        origins: Some late steps, from which free runs are judged.
        early_steps: The fitted steps before the first origin.
    """

    def __init__(
        self, network: Network, training: Series, washout: int, horizons: Sequence[int]
    ) -> None:
        self.network = network
        self.inputs, self.targets = training
        self.horizons = horizons

        steps = np.arange(washout, len(self.inputs) - 1)
        self.steps = steps[~np.isnan(self.targets[steps + 1]).any(axis=1)]
        if len(self.steps) < 2:
            raise InputError("task.target: too few steps are left to train on")
        late = self.steps[int(_EARLY_SHARE * len(self.steps)) :]
        self.origins = _evenly(late[late + max(horizons) < len(self.inputs)])
        first_origin = self.origins[0] if len(self.origins) else 0
        self.early_steps = self.steps[self.steps < first_origin]

    @property
    def can_judge(self) -> bool:
        """Whether the span is long enough to hold free runs out."""
        return len(self.early_steps) > 1

    def blocks(self, steps: np.ndarray) -> Iterator[Block]:
        """The rows at ``steps``, whose targets are the next values."""
        run = Simulation(self.network, self.inputs, noise=TrainingNoise.of(self.network))
        for at, features in run.features_at(steps):
            yield Block(features, self.inputs[at], self.targets[at + 1])

    def fit(self, readouts: Sequence[Readout], steps: np.ndarray) -> list[Fitted]:
        """Each of ``readouts``, fitted at ``steps``."""
        return fit_together(readouts, lambda: self.blocks(steps), len(steps))

    def errors(self, fits: Sequence[Fitted], horizons: Sequence[int]) -> list[np.ndarray]:
        """Of each fit's free runs, as (origins, outputs). A blow-up counts as ``BLOW_UP``."""
        wanted = future(self.targets, self.origins, horizons).reshape(len(self.origins), -1)
        runs = closed_loops_at(Simulation(self.network, self.inputs), fits, self.origins, horizons)
        return [np.where(blown_up(outputs), BLOW_UP, outputs - wanted) for outputs in runs]

    def stays_bounded(self, fitted: Fitted) -> bool:
        """Whether long runs from all over the span never blow up."""
        length = max(2 * max(self.horizons), _LEAST_LASTING_STEPS)
        looks = range(1, length + 1, 1 + length // _LOOKS_AT_A_LASTING_RUN)
        run = Simulation(self.network, self.inputs)
        (outputs,) = closed_loops_at(run, [fitted], _evenly(self.steps), looks)
        return not blown_up(outputs).any()


class _FreeRuns(Splits):
    """Free runs from late in the span judge a fit to its early steps.

    The outputs of a loop feed one another, so they share one loss and one penalty.

    Attributes:
        errors: For each penalty that was judged, those of its runs.
    """

    def __init__(self, readout: Readout, span: _Span) -> None:
        self.errors: dict[float, np.ndarray] = {}
        self._readout = readout
        self._span = span
        self._limits = _LIMITS if keeps_level(span.inputs).all() else None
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
        far = min(_FAR_AHEAD, (len(span.inputs) - span.origins[0]) // 2)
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
