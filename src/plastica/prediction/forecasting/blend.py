"""The forecaster: a network's readout, blended with forecasts that need no network.

Rolling validation inside the training span sets each one's weight, for every target and horizon.
On a short or noisy series the simple forecasts take over. Other inputs than the targets reach
only a second copy of each readout, which is dropped unless it does better.
"""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from plastica.core.storage import Storable
from plastica.data.memory import Memory
from plastica.networks.contract import Network
from plastica.prediction.forecasting import intervals
from plastica.prediction.forecasting.inputs import Inputs
from plastica.prediction.forecasting.rows import Batch, SeriesRows
from plastica.prediction.forecasting.series import Series, floored, is_amount
from plastica.readouts import Fitted, Learner

_FADING = 4  # the power by which a member's say falls off beyond its leeway


@dataclass(frozen=True, eq=False)
class Member(Storable):
    """A fitted readout among the blend's forecasts.

    Attributes:
        readout: Gives an output for each horizon and target.
        with_network: Whether it sees the network's features. If not, it is a *linear* member.
        with_others: Whether it sees the inputs that are not targets.
        leeway: How far each output may lie from that of the linear member with the same inputs.
            None sets no limit.
        sway: How far the network's features moved its outputs in training, over the size of its
            errors there. None if that was not measured.
    """

    readout: Fitted
    with_network: bool
    with_others: bool
    leeway: np.ndarray | None = None
    sway: float | None = None

    def reined_in(self, outputs: np.ndarray, linear: np.ndarray | None) -> np.ndarray:
        """The further that ``outputs`` stray beyond the leeway, the nearer they end to ``linear``.

        Nearly collinear states get large weights, which cancel only on inputs like the training's.
        """
        if self.leeway is None or linear is None:
            return outputs
        gaps = outputs - linear
        strays = np.abs(gaps) > self.leeway
        kept = (self.leeway / np.where(strays, gaps, 1)) ** _FADING
        return np.where(strays, linear + kept * gaps, outputs)


class _Piece(NamedTuple):
    """Transformed forecasts and their intervals' half-widths, as (steps, horizons, targets)."""

    series: int
    forecasts: np.ndarray
    usual_widths: np.ndarray


@dataclass(frozen=True, eq=False)
class Blend(Storable):
    """All that forecasts, but for the network.

    Attributes:
        inputs: What the network and the members see of a series.
        members: The linear members, and then those that use the network.
        weights: Of each simple forecast and then of each member, with a column for each output.
        error_sizes: Of the blend's outputs in validation, at each of the ``intervals.LEVELS``.
            None for a blend that is only scored, whose intervals are then NaN.
        alone: Whether the network's readout was to get all the weight.
    """

    inputs: Inputs
    members: tuple[Member, ...]
    weights: np.ndarray
    error_sizes: np.ndarray | None
    alone: bool

    @property
    def trust(self) -> float:
        """The weight of the members that use the network, as a mean over the outputs."""
        of_members = self.weights[len(self.weights) - len(self.members) :]
        uses_network = [member.with_network for member in self.members]
        return float(of_members[uses_network].sum(axis=0).mean())

    def forecast(
        self,
        network: Network | None,
        series: Sequence[np.ndarray],
        steps: Sequence[np.ndarray],
        level: int,
    ) -> np.ndarray:
        """The forecasts, and the lower and upper ends of their intervals.

        Args:
            network: None if no member uses one.
            series: The values of each series, of shape (time, inputs), with NaN for gaps.
            steps: The rising origins in each series.
            level: The percentage that the intervals should cover.

        Returns:
            The three, of shape (3, origins, outputs), with one series' origins after another's.
        """
        without_targets = [Series(values, values[:, :0]) for values in series]
        rows = SeriesRows(self.inputs, without_targets, steps)
        return forecast_each([self], network, rows, level)[0]

    def follow(self, network: Network | None, rows: SeriesRows, level: int) -> np.ndarray:
        """:meth:`forecast` at one series' consecutive steps, learning each target once known."""
        lag = max(self.inputs.preparation.horizons)
        by_member = []
        for member in self.members:
            assert isinstance(member.readout, Learner)
            states = None
            if member.with_network:
                assert network is not None
                states = rows.states(network, member.with_others)
            blocks = rows.blocks(states, member.with_others)
            by_member.append(member.readout.follow(blocks, lag))

        pieces = []
        for batch, *outputs in zip(rows.batches(), *by_member, strict=True):
            pieces.append(self._piece(batch, outputs, level))
        return self._bounds(rows, pieces, level)

    def _member_outputs(self, batch: Batch, states: Mapping[bool, np.ndarray]) -> list[np.ndarray]:
        """Each member's outputs, given the network's ``states`` in each view."""
        outputs = []
        for member in self.members:
            view = member.with_others
            features = batch.features(states[view] if member.with_network else None, view)
            outputs.append(member.readout.predict(features, self.inputs.seen(batch.present, view)))
        return outputs

    def _piece(self, batch: Batch, by_member: Sequence[np.ndarray], level: int) -> _Piece:
        """The blend's forecasts in one batch, given the outputs of each member."""
        linear = {}  # by view. These members come first.
        reined_in = []
        for member, outputs in zip(self.members, by_member, strict=True):
            if not member.with_network:
                linear[member.with_others] = outputs
            reined_in.append(member.reined_in(outputs, linear.get(member.with_others)))
        blended = weighted_sum(self.weights, np.concatenate([batch.origins.simple, reined_in]))

        sizes = np.full(batch.origins.base.shape[1:], np.nan)
        if self.error_sizes is not None:
            sizes = self.error_sizes[level - 1].reshape(sizes.shape)
        return _Piece(batch.series, batch.origins.transformed(blended), batch.origins.scale * sizes)

    def _bounds(self, rows: SeriesRows, pieces: Sequence[_Piece], level: int) -> np.ndarray:
        """What :meth:`forecast` returns, from the ``pieces`` of all batches."""
        bounds = []
        for number, group in itertools.groupby(pieces, key=lambda piece: piece.series):
            of_series = list(group)
            forecasts = np.concatenate([piece.forecasts for piece in of_series])
            usual_widths = np.concatenate([piece.usual_widths for piece in of_series])
            values = rows.series[number].values
            steps = rows.steps[number]
            bounds.append(
                self._in_data_units(values, steps, forecasts, usual_widths, level, rows.memory)
            )
        return np.concatenate(bounds, axis=1)

    def _in_data_units(
        self,
        values: np.ndarray,
        steps: np.ndarray,
        forecasts: np.ndarray,
        usual_widths: np.ndarray,
        level: int,
        memory: Memory,
    ) -> np.ndarray:
        """One series' bounds, from its transformed forecasts as (steps, horizons, targets)."""
        preparation = self.inputs.preparation
        targets = values[:, list(preparation.anchors)]
        amounts = np.zeros((len(steps), len(preparation.centres)), bool)
        if preparation.anchors:
            amounts = is_amount(targets, memory)[steps]
        elif preparation.amounts is not None:
            amounts |= preparation.amounts

        if self.error_sizes is None:
            widths = usual_widths
        elif preparation.anchors:
            past = preparation.transform(targets)
            widths = intervals.half_widths(
                usual_widths, forecasts, past, steps, preparation.horizons, level, preparation.lags
            )
        else:
            widths = intervals.half_widths_from_inputs(
                usual_widths, preparation.scales, values, steps, level
            )
        bounds = preparation.transform_back(intervals.around(forecasts, widths))
        return floored(bounds, amounts).reshape(3, len(steps), -1)


def forecast_each(
    blends: Sequence[Blend], network: Network | None, rows: SeriesRows, level: int
) -> list[np.ndarray]:
    """:meth:`Blend.forecast` for blends that differ only in their readouts, from one run."""
    runs = {}
    for member in blends[0].members:
        if member.with_network:
            assert network is not None
            runs[member.with_others] = rows.states(network, member.with_others)

    pieces: dict[Blend, list[_Piece]] = {blend: [] for blend in blends}
    for batch in rows.batches():
        states = {view: next(run) for view, run in runs.items()}
        for blend in blends:
            pieces[blend].append(blend._piece(batch, blend._member_outputs(batch, states), level))
    return [blend._bounds(rows, pieces[blend], level) for blend in blends]


def weighted_sum(weights: np.ndarray, forecasts: np.ndarray) -> np.ndarray:
    """Of ``forecasts`` (forecasts, rows, outputs), by ``weights`` (forecasts, outputs).

    A forecast that has no weight may be infinite.
    """
    weights = weights[:, None]
    return (weights * np.where(weights > 0, forecasts, 0)).sum(axis=0)
