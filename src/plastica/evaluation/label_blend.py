"""Deciding, by validation in time, how far a classifier of steps trusts the network's states.

Real sensors drift. A readout of hundreds of states can fit the training span's levels and fail on
the next week's, where a linear model of the recent inputs still holds. So both are fitted, and the
network gets only as much weight as it earns on steps that lie after those it was fitted on.
"""

import functools
import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from plastica.core.least_squares import Factor
from plastica.evaluation.splits import default_washout
from plastica.evaluation.subject import Outcome
from plastica.measures.calibration import sharpness
from plastica.measures.cautions import Caution
from plastica.networks.contract import Network
from plastica.prediction.recent_inputs import BlendedReadout, WithRecentInputs, blend
from plastica.readouts import Block, Readout, Ridge
from plastica.readouts.penalty import Splits, choose_penalties, fit_with_penalties
from plastica.readouts.ridge import choosing
from plastica.readouts.splits import HeldOutEnd

_SEGMENTS = 10
_FIRST_JUDGED_SEGMENT = 3
_FEWEST_STEPS = 200
_STEPS_FOR_EACH_WEIGHT = 10
_MOST_JUDGED_STEPS_OF_A_FOLD = 1500
_WEIGHTS = np.linspace(0, 1, 11)
_NEXT_TO_NO_WEIGHT = 0.15

_NOT_TRUSTED = Caution(
    "states_not_trusted",
    "The network's states got next to no weight, because on validation steps they labelled no "
    "better than a linear model of the recent inputs. The scores are nearly that model's, and say "
    "little about the network. To judge the network itself, set task.blend=false.",
    hides_network=True,
)


def affordable_lags(wanted: int, steps: int, channels: int) -> int:
    """At most ``wanted`` recent inputs, and few enough for a fit to so many training steps."""
    return min(wanted, max(1, steps // (_STEPS_FOR_EACH_WEIGHT * channels)))


class Blend(NamedTuple):
    """A ``network`` whose features include the recent inputs, and the ``readout`` for them."""

    network: WithRecentInputs
    readout: "Blending"


def blend_with_linear(
    network: Network, readout: Readout, lags: int, channels: int, steps: int
) -> Blend | None:
    """What to fit in place of ``readout``, to blend with a linear model of ``lags`` recent inputs.

    There is no blend without lags, if ``steps`` training steps are too few to validate on, or if
    the readout is not the ridge regression that chooses its own penalty.
    """
    chooser = choosing(readout)
    if not isinstance(readout, Ridge) or chooser is None or not lags or steps < _FEWEST_STEPS:
        return None
    extended = WithRecentInputs(network, lags, channels)
    blending = Blending(
        recent_columns=extended.recent_columns,
        alphas=chooser.alphas,
        input_degree=readout.input_degree,
        squares=readout.squares,
    )
    return Blend(extended, blending)


def describe_blend(fitted: BlendedReadout) -> Outcome:
    """The metric ``network_weight``, with a caution if it is next to nothing."""
    metrics = {"network_weight": fitted.network_weight}
    if fitted.network_weight < _NEXT_TO_NO_WEIGHT:
        return Outcome(metrics, cautions=(_NOT_TRUSTED,))
    return Outcome(metrics)


class _SegmentRows:
    """One segment of the training steps, for one model: their factor, and some rows to judge by."""

    def __init__(self, feature_count: int, class_count: int) -> None:
        self.factor = Factor(feature_count, class_count)
        self.judged: list[Block] = []

    def add(self, features: np.ndarray, rows: Block, is_judged: np.ndarray) -> None:
        """Take in ``rows``, of which this model sees the ``features``."""
        self.factor.add(features, rows.targets, weights=rows.weights)
        seen = Block(features, features[:, :0], rows.targets, rows.weights)
        self.judged.append(seen.at(is_judged))


class _Segment(NamedTuple):
    """The same steps, as the network's readout and as the linear model see them."""

    states: _SegmentRows
    recent: _SegmentRows


class _RollingFolds(Splits):
    """Each later segment judges a fit to all the segments before it.

    Attributes:
        judged: The rows that each fold is judged on. Their features stand as the states.
    """

    def __init__(self, segments: Sequence[_SegmentRows]) -> None:
        so_far = list(itertools.accumulate((part.factor for part in segments), Factor.merged))
        self._fitted = so_far[_FIRST_JUDGED_SEGMENT - 1 : -1]
        self._whole = so_far[-1]
        self.judged = [Block.join(part.judged) for part in segments[_FIRST_JUDGED_SEGMENT:]]

    def losses(self, grid: Sequence[float]) -> np.ndarray:
        errors = np.zeros((len(grid), self.judged[0].targets.shape[1]))
        for factor, rows in zip(self._fitted, self.judged, strict=True):
            for place, solution in enumerate(factor.path(grid)):
                squares = np.square(_outputs(solution, rows.states) - rows.targets)
                if rows.weights is not None:
                    squares *= rows.weights[:, None]
                errors[place] += squares.sum(axis=0)
        return errors

    def held_out(self, penalties: np.ndarray) -> list[np.ndarray]:
        """The outputs at each fold's judged rows, of shape (rows, classes)."""
        return [
            _outputs(factor.solve_each(penalties), rows.states)
            for factor, rows in zip(self._fitted, self.judged, strict=True)
        ]

    def solution(self, penalties: np.ndarray) -> np.ndarray:
        return self._whole.solve_each(penalties)


def _last_fifth(factors: Sequence[Factor]) -> HeldOutEnd:
    """The split by which the linear baseline chooses its penalty, from the segments' factors."""
    cut = _SEGMENTS - _SEGMENTS // 5
    earlier = functools.reduce(Factor.merged, factors[:cut])
    last = functools.reduce(Factor.merged, factors[cut:])
    return HeldOutEnd(earlier, last)


def _outputs(solution: np.ndarray, features: np.ndarray) -> np.ndarray:
    return solution[0] + features @ solution[1:]


@dataclass(frozen=True, kw_only=True)
class Blending(Readout):
    """Fits one-hot targets on the features of a ``WithRecentInputs``, in one pass through them.

    The training steps are cut into ten segments. Each of the last seven is a fold, which judges
    fits to all the segments before it, after a gap. The folds choose the penalty of the network's
    readout by squared error, and its weight by the number of wrong labels. The linear model is
    fitted exactly as the linear baseline is, so with a weight of 0 the two agree.

    Args:
        recent_columns: How many of the features, counted from the last, are recent inputs.
        alphas: The candidate penalties of both readouts.
    """

    recent_columns: int
    alphas: Sequence[float]

    takes_weights = True

    def fit_blocks(self, blocks: Iterable[Block], rows: int) -> BlendedReadout:
        segments = self._segments(blocks, rows)
        state_folds = _RollingFolds([segment.states for segment in segments])
        recent_folds = _RollingFolds([segment.recent for segment in segments])
        last_fifth = _last_fifth([segment.recent.factor for segment in segments])
        state_penalties = choose_penalties(state_folds, self.alphas)
        recent_penalties = choose_penalties(last_fifth, self.alphas)

        from_network = state_folds.held_out(state_penalties)
        from_linear = recent_folds.held_out(recent_penalties)
        by_fold = zip(from_network, from_linear, state_folds.judged, strict=True)
        folds = [
            HeldOut(ours, linear, rows.targets, rows.weights) for ours, linear, rows in by_fold
        ]
        weight = earned_weight(folds)
        outputs = np.vstack([fold.blended(weight) for fold in folds])
        judged = Block.join(state_folds.judged)
        return BlendedReadout(
            of_states=fit_with_penalties(self, state_folds, state_penalties),
            of_recent_inputs=fit_with_penalties(Ridge(), last_fifth, recent_penalties),
            recent_columns=self.recent_columns,
            network_weight=weight,
            sharpness=sharpness(outputs, judged.targets, judged.weights),
        )

    def _segments(self, blocks: Iterable[Block], rows: int) -> list[_Segment]:
        """Sort the ``rows`` rows into segments. Memory does not grow with their number."""
        # Counted from the end, so that the last two are the linear baseline's validation span.
        edges = [rows - round(rows * left / _SEGMENTS) for left in range(_SEGMENTS, -1, -1)]
        segment_rows = rows // _SEGMENTS
        gap = default_washout(segment_rows)
        stride = 1 + segment_rows // _MOST_JUDGED_STEPS_OF_A_FOLD

        segments: list[_Segment] = []
        first_row = 0
        for block in blocks:
            states = self.features(block.states[:, : -self.recent_columns], block.inputs)
            recent = block.states[:, -self.recent_columns :]
            class_count = block.targets.shape[1]
            places = first_row + np.arange(len(states))
            first_row += len(states)
            segment_of_row = np.searchsorted(edges, places, side="right") - 1
            for number in np.unique(segment_of_row):
                if number == len(segments):
                    state_rows = _SegmentRows(states.shape[1], class_count)
                    recent_rows = _SegmentRows(recent.shape[1], class_count)
                    segments.append(_Segment(state_rows, recent_rows))
                inside = segment_of_row == number
                # The steps just after a fit's last one resemble it, and would flatter it.
                is_past_the_gap = places[inside] >= edges[number] + gap
                is_judged = is_past_the_gap & (places[inside] % stride == 0)
                part = block.at(inside)
                segments[number].states.add(states[inside], part, is_judged)
                segments[number].recent.add(recent[inside], part, is_judged)
        return segments


class HeldOut(NamedTuple):
    """One fold's outputs by fits that have not seen it, and its targets, as (steps, classes).

    Any ``weights`` say how much each step counts.
    """

    from_network: np.ndarray
    from_linear: np.ndarray
    targets: np.ndarray
    weights: np.ndarray | None = None

    def blended(self, network_weight: float) -> np.ndarray:
        """The outputs of the blend."""
        return blend(self.from_network, self.from_linear, network_weight)

    def error_rate(self, network_weight: float) -> float:
        """The share of the steps that the blend labels wrongly."""
        predicted = self.blended(network_weight).argmax(axis=1)
        return float(np.average(predicted != self.targets.argmax(axis=1), weights=self.weights))


def earned_weight(folds: Sequence[HeldOut]) -> float:
    """The least weight of the network that errs within one standard error of the best weight.

    The standard error is that of the paired differences between folds, so a gain in a single fold
    earns nothing. Squared error would be a poor judge here: the network often lowers it while it
    gets more labels wrong.
    """
    errors = np.array([[fold.error_rate(weight) for fold in folds] for weight in _WEIGHTS])
    excess = errors - errors[errors.mean(axis=1).argmin()]
    standard_errors = excess.std(axis=1, ddof=1) / np.sqrt(len(folds))
    # With a gain in one fold alone, the two sides are equal but for rounding.
    good_enough = excess.mean(axis=1) <= standard_errors + 1e-12
    return float(_WEIGHTS[good_enough][0].round(2))
