"""The estimator that models a system, and its stream."""

import warnings
from typing import Any, Literal, Self

import numpy as np
from sklearn.base import MultiOutputMixin, RegressorMixin
from sklearn.metrics import r2_score
from sklearn.utils.validation import check_is_fitted

from plastica.core.settings import InputError, Positive, Whole, at_most, check
from plastica.core.streams import Streams
from plastica.estimators.base import Assembled, CautionWarning
from plastica.estimators.components import component
from plastica.estimators.inputs import (
    Inputs,
    check_times,
    checked_series,
    like_sequences,
    read_inputs,
)
from plastica.estimators.saving import Saving
from plastica.estimators.stream import Stream
from plastica.estimators.targets import in_fitted_order, numbered_targets, step_targets
from plastica.evaluation import simulation_choice
from plastica.evaluation.records import Record, usual_washout
from plastica.evaluation.simulation import Lags, Simulating
from plastica.evaluation.subject import Subject
from plastica.evaluation.trial import solve
from plastica.io import frames
from plastica.io.time_steps import common_step
from plastica.measures.metrics import NRMSE
from plastica.models import Model
from plastica.prediction.blueprint import Schema
from plastica.prediction.checking import Checked
from plastica.prediction.recent_inputs import WithRecentInputs
from plastica.prediction.simulation import SimulationPredictor
from plastica.readouts import Readout
from plastica.rules.base import Adapts

Auto = Literal["auto"]

_OBJECTIVES = {NRMSE.name: NRMSE}


class ESNSimulator(MultiOutputMixin, RegressorMixin, Saving, Assembled):
    """An echo state network that gives a system's outputs from its inputs, as ``task=simulate``.

    ``X`` is one record of shape (time, inputs), or a list of them, and ``y`` has the outputs of
    each step. Those may have gaps. Every parameter that is ``"auto"``, and the size of the biases,
    is chosen by free simulation of held-out training steps.

    Args:
        units: The number of neurons.
        rule: Any object with an ``adapt`` method, the name of a rule's config, or None.
        model: As for ``ESNRegressor``. No setting of an object is chosen.
        feedback: Whether the network is fed its outputs of the step before.
        lags: How many of the network's latest inputs the readout sees too.
        feedback_scaling: The size of the fed-back outputs, where that of the inputs is 1.
        spectral_radius: Of the initial weights.
        input_scaling: Multiplies the input weights.
        leak: The share of the state that each step renews.
        readout: A :class:`~plastica.readouts.Readout`, or the name of its config. None is ridge.
        alpha: That default readout's penalty. None chooses it.
        washout: The first steps of a record, which only set the state. None is 50, or a tenth.
        saturation: Hold an output within any floor or ceiling at which it sticks in training.
        candidates: About how many settings are tried.
        stays_on: Whether the rule goes on acting in every simulation.
        random_state: An integer for results that repeat. None draws from NumPy's global state.

    Attributes:
        chosen_: The settings that were chosen, by name.
        reservoir_: The adapted network.
        predictor_: The network with its scalers and readout.

    >>> from scipy.signal import lfilter
    >>> pump = np.random.default_rng(0).uniform(size=(60, 1)).repeat(10, axis=0)
    >>> level = lfilter([0.1], [1, -0.9], pump[:, 0] ** 2)
    >>> esn = ESNSimulator(30, candidates=16, random_state=0).fit(pump[:400], level[:400])
    >>> simulated = esn.predict(pump[400:], first_outputs=level[400:440])
    >>> bool(np.abs(simulated - level[400:])[40:].max() < 0.02)
    True
    """

    predictor_: SimulationPredictor
    saved_as = "simulator"

    # What the models of the other estimators take as well.
    density = None
    activation = "tanh"

    def __init__(
        self,
        units: int = 300,
        rule: Adapts | str | None = None,
        *,
        model: Model | str | None = None,
        feedback: bool | Auto = "auto",
        lags: int | Auto = "auto",
        feedback_scaling: float | Auto = "auto",
        spectral_radius: float | Auto = "auto",
        input_scaling: float | Auto = "auto",
        leak: float | Auto = "auto",
        readout: Readout | str | None = None,
        alpha: float | None = None,
        washout: int | None = None,
        saturation: bool = True,
        candidates: int = simulation_choice.USUAL_CANDIDATES,
        stays_on: bool = False,
        random_state: Any = None,
    ) -> None:
        self.units = units
        self.rule = rule
        self.model = model
        self.feedback = feedback
        self.lags = lags
        self.feedback_scaling = feedback_scaling
        self.spectral_radius = spectral_radius
        self.input_scaling = input_scaling
        self.leak = leak
        self.readout = readout
        self.alpha = alpha
        self.washout = washout
        self.saturation = saturation
        self.candidates = candidates
        self.stays_on = stays_on
        self.random_state = random_state

    def fit(self, X: Any, y: Any) -> Self:
        """Choose the open settings, adapt a reservoir, and fit its readout."""
        subject = self._subject()
        given = simulation_choice.given_settings(self.feedback, self.lags, self.feedback_scaling)
        problem = self._problem(X, y).with_settings(given)
        if self.saturation:
            problem = problem.with_saturation()
        simulation_choice.require_fitting_feedback(problem, subject.model, given)
        problem.check(subject, _OBJECTIVES)

        streams = Streams(self._seed())
        choice = simulation_choice.choose(problem, subject, given, self.candidates, streams.seed)
        problem = problem.with_settings(choice.of_loop)
        outcome = solve(problem, choice.applied_to(subject), streams, _OBJECTIVES)
        assert isinstance(outcome.predictor, SimulationPredictor)
        self.predictor_ = outcome.predictor
        self.chosen_ = choice.of_loop | choice.of_model
        if self.alpha is None and "alpha" in outcome.metrics:
            self.chosen_["alpha"] = outcome.metrics["alpha"]
        for caution in outcome.cautions:
            warnings.warn(caution.text, CautionWarning, stacklevel=2)
        return self

    def _subject(self) -> Subject:
        """The model, rule and readout, once all parameters have been checked."""
        check("feedback", self.feedback, bool | Auto)
        check("lags", self.lags, Lags | Auto)
        check("feedback_scaling", self.feedback_scaling, Positive | Auto)
        check("washout", self.washout, Whole | None)
        check("saturation", self.saturation, bool)
        check("candidates", self.candidates, simulation_choice.Candidates)
        open_keys = []
        if self.model is None or isinstance(self.model, str):
            for key in simulation_choice.MODEL_KEYS:
                if isinstance(getattr(self, key, "auto"), str):
                    open_keys.append(key)
        return Subject(
            component(self, "model"),
            component(self, "rule"),
            component(self, "readout"),
            stays_on=self.stays_on,
            open_keys=tuple(open_keys),
        )

    def _problem(self, X: Any, y: Any) -> Simulating:
        if y is None:
            raise InputError("ESNSimulator requires y to be passed, but the target y is None")
        inputs = read_inputs(self, X, fitting=True)
        timelines = check_times(inputs.indexes, trained=None, ties=False)
        y = _end_to_end(inputs, y)
        outputs = _of_each_record(inputs, y)
        self.flat_ = np.ndim(y) == 1

        longest = max(map(len, outputs))
        washout = usual_washout(longest) if self.washout is None else self.washout
        at_most("washout", washout, longest - 1, "to leave a step to fit")
        records = [Record(*pair, washout) for pair in zip(inputs.sequences, outputs, strict=True)]
        numbered = [str(column + 1) for column in range(self.n_features_in_)]
        output_names = getattr(y, "columns", numbered_targets(outputs[0].shape[1]))
        schema = Schema(
            kind="simulation",
            inputs=list(getattr(self, "feature_names_in_", numbered)),
            outputs=[str(name) for name in output_names],
            time_step=common_step(timelines),
        )
        return Simulating.of(records, [], schema)

    def predict(self, X: Any, first_outputs: Any = None) -> Any:
        """The simulated outputs at each step. It has no effect on later calls.

        ``first_outputs`` were measured at the first steps, and set the state. For several records
        it is a list. Without them, the system starts at rest under its first input.
        """
        inputs = self._read(X)
        if not inputs.are_many:
            return self._finish(self._simulate(inputs.sequences[0], first_outputs))
        if first_outputs is None:
            first_outputs = [None] * len(inputs.sequences)
        if len(first_outputs) != len(inputs.sequences):
            raise InputError("first_outputs must have one entry for each record in X")
        simulated = map(self._simulate, inputs.sequences, first_outputs)
        return like_sequences(list(map(self._finish, simulated)), X)

    def score(self, X: Any, y: Any) -> float:
        """R² of the free simulation after each record's washout, whose outputs set the state."""
        inputs = self._read(X)
        y = in_fitted_order(_end_to_end(inputs, y), self.predictor_.schema.outputs)
        washout = self.predictor_.washout
        simulated = []
        measured = []
        for values, outputs in zip(inputs.sequences, _of_each_record(inputs, y), strict=True):
            simulated.append(self._simulate(values, outputs[:washout])[washout:])
            measured.append(outputs[washout:])
        is_known = ~np.isnan(np.vstack(measured)).any(axis=1)
        if is_known.sum() < 2:
            raise InputError(f"y has too few outputs to score after a washout of {washout} steps")
        return float(r2_score(np.vstack(measured)[is_known], np.vstack(simulated)[is_known]))

    def states(self, X: Any, first_outputs: Any = None) -> np.ndarray:
        """The network's states (time, units) as :meth:`predict` simulates one record."""
        check_is_fitted(self)
        values = Checked.whole(checked_series(self, X))
        network = self.predictor_.reservoir
        assert isinstance(network, WithRecentInputs)
        return self.predictor_.features(values, first_outputs)[:, : -network.recent_columns]

    def stream(self) -> "SimulationStream":
        """A simulation that keeps its state from one piece of the inputs to the next."""
        check_is_fitted(self)
        return SimulationStream(self)

    def _read(self, X: Any) -> Inputs:
        check_is_fitted(self)
        inputs = read_inputs(self, X, fitting=False)
        check_times(inputs.indexes, self.predictor_.schema.time_step, ties=False)
        return inputs

    def _simulate(self, values: np.ndarray, first_outputs: Any) -> np.ndarray:
        return self.predictor_.simulate(Checked.whole(values), first_outputs)

    def _finish(self, outputs: np.ndarray) -> np.ndarray:
        return outputs[:, 0] if self.flat_ else outputs


class SimulationStream(Stream):
    """The simulation of consecutive pieces of one record, as if it had come in one call."""

    def predict(self, X: Any, first_outputs: Any = None) -> np.ndarray:
        """Take in the next inputs, of shape (time, inputs), and return their outputs.

        Any ``first_outputs`` were measured at the first of these steps, and are fed back in place
        of the simulated ones.
        """
        values = Checked.whole(checked_series(self.estimator, X))
        self._follow_times(X)
        outputs, self.state = self.estimator.predictor_.advance(values, self.state, first_outputs)
        return self.estimator._finish(outputs)

    def partial_fit(self, X: Any, y: Any) -> Self:
        """Refused, since a simulation is given no outputs to learn from."""
        raise InputError("a simulation does not learn as it runs: fit the estimator again")


def _end_to_end(inputs: Inputs, y: Any) -> Any:
    """The outputs of all records as one table."""
    if not inputs.are_many:
        return y
    lengths = [len(entry) if np.ndim(entry) else 0 for entry in y]
    if len(lengths) != len(inputs.sequences) or 0 in lengths:
        raise InputError("y must have an array of outputs for each record in X")
    return step_targets(inputs.sequences, y)


def _of_each_record(inputs: Inputs, y: Any) -> list[np.ndarray]:
    """``y`` for all steps end to end, as floats of shape (time, outputs) for each record."""
    outputs = frames.as_floats(y)
    ends = np.cumsum([len(sequence) for sequence in inputs.sequences])
    if outputs.ndim not in (1, 2) or len(outputs) != ends[-1]:
        raise InputError(f"y has shape {outputs.shape}: needs a row for each of {ends[-1]:,} steps")
    if np.isinf(outputs).any():
        raise InputError("y holds infinite values: mark a gap by NaN")
    return np.split(outputs.reshape(len(outputs), -1), ends[:-1])
