"""The problem of giving each step of a series a label."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from plastica.evaluation.fitting import fit_steps
from plastica.evaluation.label_blend import blend_with_linear, describe_blend
from plastica.evaluation.label_scores import check_labels, judge_labels
from plastica.evaluation.labelling import OnSignedInputs, step_sharpness
from plastica.evaluation.phases import Phase
from plastica.evaluation.problem import Attempt
from plastica.evaluation.splits import folds_in_time
from plastica.evaluation.subject import Outcome
from plastica.evaluation.supervised import Supervised
from plastica.measures import shares
from plastica.networks.contract import Network
from plastica.networks.running import Simulation
from plastica.prediction import refits
from plastica.prediction.recent_inputs import BlendedReadout
from plastica.prediction.steps import StepPredictor
from plastica.readouts import Fitted, Readout

__all__ = ["Classification", "judge_labels"]


class _Fit(NamedTuple):
    """A fitted ``readout``, the ``run`` whose features it reads, and its outputs' ``sharpness``."""

    run: Simulation
    readout: Fitted
    sharpness: float


class _Outputs(NamedTuple):
    """The ``values`` (steps, classes) of one scored phase, and the ``sharpness`` of their fit."""

    values: np.ndarray
    sharpness: float


@dataclass(frozen=True, kw_only=True, eq=False)
class Classification(OnSignedInputs, Supervised):
    """Targets are one-hot, and the softmax of the outputs gives each class a probability.

    Attributes:
        calibrate: Scale the outputs first, as steps held out of the training span advise.
        blend: Blend the network with the linear model, as validation in time advises.
        refits: Whether each fit is repeated without each part of its steps.
    """

    calibrate: bool = False
    blend: bool = False
    refits: bool = False

    def phases(self, readout: Readout) -> Sequence[Phase]:
        phases = super().phases(readout)
        return [replace(each, refits=self.refits and each.readout == "fitted") for each in phases]

    def fit_phase(
        self, features: Simulation, readouts: Sequence[Readout], phase: Phase
    ) -> Sequence[Any]:
        if self.blend and len(readouts) == 1:
            blend = self._fit_blend(features.network, readouts[0], phase.steps)
            if blend is not None:
                return [blend]
        fits = super().fit_phase(features, readouts, phase)
        return [
            _Fit(features, fitted, self._sharpness(features.network, readout, phase.steps))
            for readout, fitted in zip(readouts, fits, strict=True)
        ]

    def refit_phase(
        self, features: Simulation, readout: Readout, fitted: _Fit, phase: Phase
    ) -> Sequence[_Fit]:
        readout = refits.with_chosen_penalty(readout, fitted.readout)
        found: list[_Fit] = []
        for rows in refits.kept_rows(phase.steps, first_span=len(self.train)):
            steps = phase.steps[rows]
            if isinstance(fitted.readout, BlendedReadout):
                found.append(self._fit_blend(features.network, readout, steps) or fitted)
            else:
                stretch = self.stretch(features, steps)
                found.append(fitted._replace(readout=fit_steps(readout, [stretch])))
        return found

    def scores_of(self, predictions: list[_Outputs]) -> Mapping[str, float]:
        return self._judge_phases(predictions).metrics

    def _judge_phases(self, predictions: Sequence[_Outputs]) -> Outcome:
        """Each phase has its own sharpness, since a later fit has seen an earlier one's labels."""
        values = np.vstack([outputs.values for outputs in predictions])
        by_phase = [np.full(len(outputs.values), outputs.sharpness) for outputs in predictions]
        is_known, labels = self._labels_at(self.test)
        sharpness = np.concatenate(by_phase)[is_known, None]
        return judge_labels(values[is_known], labels, sharpness, self._class_names)

    def _fit_blend(self, network: Network, readout: Readout, steps: np.ndarray) -> _Fit | None:
        channels = self.inputs.shape[1]
        blend = blend_with_linear(network, readout, self.linear_lags, channels, len(steps))
        if blend is None:
            return None
        run = self.simulation(blend.network)
        fitted = fit_steps(blend.readout, [self.stretch(run, steps)])
        assert isinstance(fitted, BlendedReadout)
        return _Fit(run, fitted, fitted.sharpness if self.calibrate else 1.0)

    def _sharpness(self, network: Network, readout: Readout, steps: np.ndarray) -> float:
        if not self.calibrate:
            return 1.0
        return step_sharpness(readout, [self.stretch(self.simulation(network), steps)])

    def predict_phase(
        self, features: Simulation, fits: Sequence[Any], phase: Phase
    ) -> Sequence[Any]:
        shared_run = fits[0].run
        by_fit = super().predict_phase(shared_run, [fit.readout for fit in fits], phase)
        return [_Outputs(values, fit.sharpness) for values, fit in zip(by_fit, fits, strict=True)]

    def assess(self, attempt: Attempt) -> Outcome:
        fit: _Fit = attempt.fitted
        values = np.vstack([outputs.values for outputs in attempt.predictions])
        outcome = self._judge_phases(attempt.predictions) | self.check_evidence(values)

        of_states = fit.readout
        if isinstance(fit.readout, BlendedReadout):
            outcome |= describe_blend(fit.readout)
            of_states = fit.readout.of_states
        outcome |= self.describe_readout(attempt._replace(fitted=of_states))

        predictor = self.kept(
            attempt._replace(network=fit.run.network, fitted=fit.readout)
        ).predictor
        if isinstance(predictor, StepPredictor):
            predictor = replace(predictor, sharpness=fit.sharpness)
        return outcome | Outcome({}, predictor=predictor)

    def judge(self, predictions: np.ndarray, sharpness: float = 1.0) -> Outcome:
        is_known, labels = self._labels_at(self.test)
        return judge_labels(predictions[is_known], labels, sharpness, self._class_names)

    def errors_in(self, windows: Sequence[np.ndarray], predictions: np.ndarray) -> np.ndarray:
        """The share of the labels that are wrong, in each window."""
        is_known, labels = self._labels_at(self.test)
        mistakes = np.full(len(predictions), np.nan)
        mistakes[is_known] = predictions[is_known].argmax(axis=1) != labels
        return np.array([shares.of_mean(mistakes[rows]).mean() for rows in windows])

    def check_evidence(self, predictions: np.ndarray) -> Outcome:
        is_known, labels = self._labels_at(self.test)
        _, training_labels = self._labels_at(self._stages()[-1].train)
        outputs = predictions[is_known]
        return check_labels(outputs, labels, training_labels, self._class_names, "steps")

    def _labels_at(self, steps: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Which of ``steps`` have a label, and the class number of each that has."""
        targets = self.targets[steps]
        is_known = ~np.isnan(targets[:, 0])
        return is_known, targets[is_known].argmax(axis=1)

    @property
    def _class_names(self) -> Sequence[str]:
        if self.blueprint is None:
            return [str(number) for number in range(self.targets.shape[1])]
        return self.blueprint.schema.outputs

    def validation(self) -> Self:
        """A search judges the network alone, as candidates would tie in a blend that hid them."""
        return replace(super().validation(), calibrate=False, blend=False, refits=False)

    def on_training_span(self) -> Self:
        return replace(super().on_training_span(), refits=False)

    def folds(self) -> Sequence[Self]:
        return folds_in_time(self, Classification._can_judge)

    def _can_judge(self) -> bool:
        """Whether there are two classes to fit, and a label to score."""
        _, fitted_labels = self._labels_at(self.train)
        _, scored_labels = self._labels_at(self.test)
        return len(np.unique(fitted_labels)) > 1 and len(scored_labels) > 0
