"""Deciding, by validation in time, how far a classifier of steps trusts the network's states.

Real sensors drift. A readout of hundreds of states can fit the training span's levels and fail on
the next week's, where a linear model of the recent inputs still holds. So both are fitted, and the
network gets only as much weight as it earns on steps that lie after those it was fitted on.
"""

import copy
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from plastica.core.least_squares import Factor
from plastica.evaluation.splits import default_washout
from plastica.measures.calibration import sharpness
from plastica.measures.cautions import Caution
from plastica.networks.contract import Network
from plastica.prediction.recent_inputs import BlendedReadout, WithRecentInputs, blend
from plastica.readouts import Block, Fitted, FittedReadout, Readout, Ridge
from plastica.readouts.ridge import choosing

NETWORK_WEIGHT = "network_weight"
"""The metric that holds the network's weight in the blend."""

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
)


def affordable_lags(wanted: int, steps: int, channels: int) -> int:
    """At most ``wanted`` recent inputs, and few enough for a fit to so many training steps."""
    return min(wanted, max(1, steps // (_STEPS_FOR_EACH_WEIGHT * channels)))


def blended(
    network: Network, readout: Readout, lags: int, channels: int, steps: int
) -> tuple[Network, Readout]:
    """The network and the readout that blend with a linear model of ``lags`` recent inputs.

    They come back unchanged if there are no lags, if ``steps`` training steps are too few to
    validate on, or if the readout is not the ridge regression that chooses its own penalty.
    """
    chooses_penalty = isinstance(readout, Ridge) and readout.alpha is None
    if not lags or steps < _FEWEST_STEPS or not chooses_penalty:
        return network, readout
    extended = WithRecentInputs(network, lags, channels)
    blending = Blending(
        recent_columns=extended.recent_columns,
        input_degree=readout.input_degree,
        squares=readout.squares,
    )
    return extended, blending


def blend_cautions(fitted: Fitted) -> tuple[Caution, ...]:
    """What a reader must know about the scores of ``fitted``, if it is a blend."""
    if isinstance(fitted, BlendedReadout) and fitted.network_weight < _NEXT_TO_NO_WEIGHT:
        return (_NOT_TRUSTED,)
    return ()


class _Segment(NamedTuple):
    """One stretch of the training steps.

    Attributes:
        states: The factor of the network's features and the targets.
        recent: The factor of the recent inputs and the targets.
        judged: Some of its rows, in pieces, on which to score a fit to the segments before it.
            Here ``states`` are the network's features and ``inputs`` are the recent inputs.
    """

    states: Factor
    recent: Factor
    judged: list[Block]


@dataclass(frozen=True, kw_only=True)
class Blending(Readout):
    """Fits one-hot targets on the features of a ``WithRecentInputs``, in one pass through them.

    The training steps are cut into ten segments. Each of the last seven is a fold, which judges
    fits to all the segments before it, after a gap. The folds choose the penalty of the network's
    readout by squared error, and its weight by the number of wrong labels. The linear model is
    fitted exactly as the linear baseline is, so with a weight of 0 the two agree.

    Args:
        recent_columns: How many of the features, counted from the last, are recent inputs.
    """

    recent_columns: int

    def fit_blocks(self, blocks: Iterable[Block], rows: int) -> BlendedReadout:
        segments = self._segments(blocks, rows)
        judged = [Block.join(segment.judged) for segment in segments[_FIRST_JUDGED_SEGMENT:]]
        *state_folds, all_states = _growing([segment.states for segment in segments])
        *recent_folds, all_recent = _growing([segment.recent for segment in segments])

        state_penalty = _penalty_on_folds(state_folds, judged)
        recent_penalty = _penalty_of_baseline([segment.recent for segment in segments])

        folds = []
        for states, recent, fold in zip(state_folds, recent_folds, judged, strict=True):
            from_network = _outputs(states.solve(state_penalty), fold.states)
            from_linear = _outputs(recent.solve(recent_penalty), fold.inputs)
            folds.append(HeldOut(from_network, from_linear, fold.targets))
        weight = earned_weight(folds)
        outputs = np.vstack([fold.blended(weight) for fold in folds])
        targets = np.vstack([fold.targets for fold in folds])

        of_states = all_states.solve(state_penalty)
        of_recent = all_recent.solve(recent_penalty)
        return BlendedReadout(
            of_states=FittedReadout(
                of_states[0], of_states[1:], self.input_degree, state_penalty, self.squares
            ),
            of_recent_inputs=FittedReadout(of_recent[0], of_recent[1:], 0, recent_penalty),
            recent_columns=self.recent_columns,
            network_weight=weight,
            sharpness=sharpness(outputs, targets),
        )

    def _segments(self, blocks: Iterable[Block], rows: int) -> list[_Segment]:
        """Sort the ``rows`` rows into segments. Memory does not grow with their number."""
        # Counted from the end, so that the last two are the linear baseline's validation span.
        edges = [rows - round(rows * left / _SEGMENTS) for left in range(_SEGMENTS, -1, -1)]
        gap = default_washout(rows // _SEGMENTS)
        stride = 1 + rows // _SEGMENTS // _MOST_JUDGED_STEPS_OF_A_FOLD

        segments: list[_Segment] = []
        first_row = 0
        for block in blocks:
            states = self.features(block.states[:, : -self.recent_columns], block.inputs)
            recent = block.states[:, -self.recent_columns :]
            places = first_row + np.arange(len(states))
            first_row += len(states)
            numbers = np.searchsorted(edges, places, side="right") - 1
            for number in np.unique(numbers):
                if number == len(segments):
                    classes = block.targets.shape[1]
                    factors = Factor(states.shape[1], classes), Factor(recent.shape[1], classes)
                    segments.append(_Segment(*factors, judged=[]))
                segment = segments[number]
                inside = numbers == number
                segment.states.add(states[inside], block.targets[inside])
                segment.recent.add(recent[inside], block.targets[inside])
                # The steps just after a fit's last one resemble it, and would flatter it.
                kept = inside & (places >= edges[number] + gap) & (places % stride == 0)
                segment.judged.append(Block(states[kept], recent[kept], block.targets[kept]))
        return segments


class HeldOut(NamedTuple):
    """One fold's outputs by fits that have not seen it, and its targets, as (steps, classes)."""

    from_network: np.ndarray
    from_linear: np.ndarray
    targets: np.ndarray

    def blended(self, network_weight: float) -> np.ndarray:
        """The outputs of the blend."""
        return blend(self.from_network, self.from_linear, network_weight)

    def error_rate(self, network_weight: float) -> float:
        """The share of the steps that the blend labels wrongly."""
        predicted = self.blended(network_weight).argmax(axis=1)
        return float(np.mean(predicted != self.targets.argmax(axis=1)))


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


def _merged(factors: Sequence[Factor]) -> Factor:
    merged = copy.copy(factors[0])
    for factor in factors[1:]:
        merged.merge(factor)
    return merged


def _growing(segments: Sequence[Factor]) -> list[Factor]:
    """The factor of all segments before each fold, and last that of all the segments."""
    factors = [_merged(segments[:_FIRST_JUDGED_SEGMENT])]
    for segment in segments[_FIRST_JUDGED_SEGMENT:]:
        factors.append(_merged([factors[-1], segment]))
    return factors


def _outputs(solution: np.ndarray, features: np.ndarray) -> np.ndarray:
    return solution[0] + features @ solution[1:]


def _penalty_on_folds(factors: Sequence[Factor], judged: Sequence[Block]) -> float:
    alphas = choosing(Ridge(alpha=None)).alphas
    errors = np.zeros(len(alphas))
    for factor, fold in zip(factors, judged, strict=True):
        for place, solution in enumerate(factor.path(alphas)):
            errors[place] += np.square(_outputs(solution, fold.states) - fold.targets).sum()
    return alphas[errors.argmin()]


def _penalty_of_baseline(segments: Sequence[Factor]) -> float:
    chooser = choosing(Ridge(alpha=None))
    training, validation = _merged(segments[:-2]), _merged(segments[-2:])
    spread = np.square(training.triangle[1:, 1 + training.features :]).sum(axis=0)
    errors = [validation.squared_errors(solution) for solution in training.path(chooser.alphas)]
    return chooser._best(np.array(errors), spread)
