"""How a simulation is scored, and a system's records as the one stream that a scenario needs."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from plastica.data.scaling import Scaler
from plastica.evaluation.records import Record, end_to_end
from plastica.evaluation.subject import Outcome
from plastica.evaluation.supervised import Supervised
from plastica.measures import shares
from plastica.measures.metrics import NRMSE, RMSE
from plastica.prediction.simulation import has_blown_up


class Scoring(NamedTuple):
    """What simulated outputs are held against. Both are scaled by the ``scaler``.

    Attributes:
        measured: Of shape (steps, outputs), with NaN for gaps.
        spread: What the NRMSE of each output is divided by.
        scaler: Gives the data's units.
        labels: For several outputs, the ending of each one's own metrics.
    """

    measured: np.ndarray
    spread: np.ndarray
    scaler: Scaler
    labels: Sequence[str]

    @classmethod
    def of(cls, measured: np.ndarray, scaler: Scaler, labels: Sequence[str]) -> Self:
        """With the spread of the ``measured`` outputs themselves."""
        return cls(measured, np.nanstd(measured, axis=0), scaler, labels)

    def nrmse(self, simulations: np.ndarray) -> np.ndarray:
        """Of each of ``simulations`` (fits, steps, outputs). It is infinite after a blow-up."""
        with np.errstate(over="ignore", invalid="ignore"):
            squares = (simulations - self.measured) ** 2
            by_output = np.sqrt(np.mean(squares, axis=1, where=~np.isnan(self.measured)))
        errors = np.mean(by_output / self.spread, axis=1)
        return np.where(has_blown_up(simulations).any(axis=(1, 2)), np.inf, errors)

    def judge(self, simulated: np.ndarray) -> Outcome:
        """NRMSE, and RMSE in the data's units, as means over the outputs and for each label."""
        if has_blown_up(simulated).any():
            simulated = np.full_like(simulated, np.inf)
        squares = (simulated - self.measured) ** 2
        by_output = np.array([shares.of_root_mean(column) for column in squares.T])
        in_data_units = by_output * self.scaler.scale[:, None]
        normalised = by_output / self.spread[:, None]

        found = {NRMSE.name: normalised.mean(axis=0), RMSE.name: in_data_units.mean(axis=0)}
        for place, label in enumerate(self.labels):
            found[f"{NRMSE.name}_{label}"] = normalised[place]
            found[f"{RMSE.name}_{label}"] = in_data_units[place]
        return Outcome.of_shares(found, in_time=True)


@dataclass(frozen=True, kw_only=True, eq=False)
class SystemStream(Supervised):
    """Training and test records end to end, for a network that is fed the inputs alone.

    Attributes:
        scaler: How the targets were scaled.
        labels: As in :class:`Scoring`.
    """

    scaler: Scaler
    labels: Sequence[str]

    @classmethod
    def of(
        cls,
        training: Sequence[Record],
        tests: Sequence[Record],
        scaler: Scaler,
        labels: Sequence[str],
    ) -> Self:
        """The state is not reset between records: each one's washout has to do for that."""
        inputs, targets, steps = end_to_end([*training, *tests])
        first_test_step = sum(len(record.inputs) for record in training)
        return cls(
            inputs=inputs,
            targets=targets,
            adapt=np.arange(first_test_step),
            train=steps[steps < first_test_step],
            test=steps[steps >= first_test_step],
            trivial={"mean": np.zeros(targets.shape[1])},
            scaler=scaler,
            labels=labels,
        )

    def judge(self, predictions: np.ndarray) -> Outcome:
        return Scoring.of(self.targets[self.test], self.scaler, self.labels).judge(predictions)
