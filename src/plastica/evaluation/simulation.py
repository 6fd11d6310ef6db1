"""Free simulation: a system's outputs from its inputs, once a few steps have set the state."""

import functools
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any, NamedTuple, Self

import numpy as np

from plastica.core.settings import Interval, keys_under
from plastica.data.features import Features
from plastica.data.scaling import Scaler
from plastica.evaluation import arx, evidence
from plastica.evaluation.fitting import Stretch, fit_steps_together
from plastica.evaluation.phases import Phase, adapting, fitting, testing
from plastica.evaluation.problem import Attempt, Problem
from plastica.evaluation.records import (
    REST_STEPS,
    Record,
    end_to_end,
    folds_of,
    require_enough,
    saturation_limits,
)
from plastica.evaluation.simulation_scores import Scoring
from plastica.evaluation.subject import Outcome, Subject
from plastica.evaluation.supervision import Teacher
from plastica.evaluation.trial import check_subject
from plastica.measures.cautions import Caution
from plastica.measures.metrics import NRMSE, Metric
from plastica.models import Examples
from plastica.models.base import scaled_by_channel
from plastica.networks.contract import Network
from plastica.networks.running import BLOW_UP, Simulation
from plastica.prediction.blueprint import Blueprint, Schema
from plastica.prediction.recent_inputs import WithRecentInputs
from plastica.prediction.simulation import (
    SimulationPredictor,
    has_blown_up,
    with_earlier_outputs,
)
from plastica.readouts import Fitted, FittedReadout, Readout, Ridge, RidgeCV, choosing
from plastica.readouts.together import predict_together

Lags = Annotated[int, Interval(1, 1000)]

_PENALTIES = tuple(10.0**power for power in range(-12, 3))
_MOST_PLOTTED_STEPS = 2000
_MOST_PLOTTED_OUTPUTS = 6
_STRONGER = 1.5  # times the training inputs, about their mean
_PRICE_OF_STABILITY = 1.5  # times the least held-out error
_LEAST_ERROR = 1e-12
_WORST_ERROR = 1000.0  # what a blow-up counts as, so that fewer of them are better

_BLOWN_UP = Caution(
    "blown_up",
    f"The simulation blew up: it left the training range by more than {BLOW_UP:.0f} times its "
    "width. The test inputs may lie beyond those of training. Try task.feedback=false, or a "
    "larger readout.alpha.",
)


class Loop(NamedTuple):
    """How a network is connected to a system's signals.

    Attributes:
        feedback: Whether it is fed the outputs of the step before, ahead of the inputs.
        lags: How many of the latest rows that it was fed the readout sees, beside its features.
        feedback_scaling: The size of the outputs, where that of the inputs is 1.
    """

    feedback: bool = True
    lags: int = 5
    feedback_scaling: float = 1.0


@dataclass(frozen=True, kw_only=True, eq=False)
class Simulating(Problem):
    """A readout is fitted on the ``training`` records, and the ``tests`` are then simulated.

    Each record is a run of its own. All values are centred on their training mean, and are in
    widths of their training range.

    Attributes:
        training: The records that the rule sees and that fit the readout.
        tests: Those that are scored. The outputs after a washout reach no model.
        loop: What the network and the readout are fed.
        schema: The names of the columns.
        input_scaler: How the inputs were scaled.
        output_scaler: How the outputs were.
        output_labels: For several outputs, the ending of each one's own metrics.
        limits: The floor and the ceiling of each output, within which every model is held.
        validation_washout: How many steps set the state before a held-out part is simulated.
        arx_lags: The most lags of the ARX baselines. 0 leaves those out.
        is_validation: Whether the ``tests`` are held-out training steps, which may choose things.
    """

    training: Sequence[Record]
    tests: Sequence[Record]
    loop: Loop
    schema: Schema
    input_scaler: Scaler
    output_scaler: Scaler
    output_labels: Sequence[str] = ()
    limits: tuple[np.ndarray, np.ndarray] | None = None
    validation_washout: int
    arx_lags: int = 0
    is_validation: bool = False

    @classmethod
    def of(cls, training: Sequence[Record], tests: Sequence[Record], schema: Schema) -> Self:
        """The problem for records in the data's units, in which an input may have gaps."""
        training = [record for record in training if len(record.complete_steps)]
        require_enough(training)
        input_scaler = Scaler.centred(np.vstack([record.inputs for record in training]))
        output_scaler = Scaler.centred(np.vstack([record.outputs for record in training]))

        def scaled(record: Record) -> Record:
            inputs = Features(input_scaler).apply(record.inputs)
            return Record(inputs, output_scaler.apply(record.outputs), record.washout)

        return cls(
            training=list(map(scaled, training)),
            tests=list(map(scaled, tests)),
            loop=Loop(),
            schema=schema,
            input_scaler=input_scaler,
            output_scaler=output_scaler,
            validation_washout=max(record.washout for record in tests or training),
        )

    def with_saturation(self) -> Self:
        """The same problem, with the ``limits`` at which any output saturates in training."""
        limits = saturation_limits(self.training)
        return replace(self, limits=limits if np.isfinite(limits).any() else None)

    def with_settings(self, of_loop: Mapping[str, Any]) -> Self:
        """The same records, with some settings of the loop changed."""
        return replace(self, loop=self.loop._replace(**of_loop))

    def check(self, subject: Subject, objectives: Mapping[str, Metric]) -> None:
        """Raise an ``InputError`` if ``subject`` could not be trained on it."""
        with keys_under("model"):
            model = scaled_by_channel(subject.model, self.channel_sources)
        subject = replace(subject, model=model)
        steps = sum(len(record.inputs) for record in self.training)
        check_subject(subject, self.channels, steps, Teacher(self, subject, objectives))

    # What a network is fed.

    @property
    def channel_sources(self) -> list[int]:
        """A fed-back output counts as the first input, and has its own scaling on top."""
        fed_back = len(self.schema.outputs) if self.loop.feedback else 0
        return [0] * fed_back + list(range(len(self.schema.inputs)))

    @property
    def channels(self) -> int:
        """The width of a row that the network is fed."""
        return len(self.channel_sources)

    def _fed(self, record: Record, measured_steps: int | None = None) -> np.ndarray:
        """The network's inputs. Only ``measured_steps`` of the outputs are used, by default all."""
        if not self.loop.feedback:
            return record.inputs
        measured = self.loop.feedback_scaling * record.outputs[:measured_steps]
        return with_earlier_outputs(record.inputs, measured)

    @property
    def training_inputs(self) -> np.ndarray:
        return np.vstack([self._fed(record) for record in self.training])

    @property
    def readout_lags(self) -> int:
        return self.loop.lags

    def examples(self) -> Examples:
        _, outputs, steps = end_to_end(self.training)
        return Examples(self.training_inputs, self.loop.feedback_scaling * outputs, steps)

    # The phases, and the four steps that run them.

    def phases(self, readout: Readout) -> Sequence[Phase]:
        if not self.loop.feedback:
            return [adapting(), fitting(self.training), testing(self.tests)]
        return [
            adapting(),
            fitting(self.training, feedback="target"),
            testing(self.tests, feedback="output"),
        ]

    def features(self, network: Network, phases: Sequence[Phase]) -> Network:
        return WithRecentInputs(network, self.loop.lags, self.channels, REST_STEPS)

    def fit_phase(
        self, features: Network, readouts: Sequence[Readout], phase: Phase
    ) -> Sequence[Fitted]:
        if choosing(readouts[0]) is None:
            return self._fit(features, readouts)
        return [self._fit_choosing(features, readout) for readout in readouts]

    def _fit(self, network: Network, readouts: Sequence[Readout]) -> list[Fitted]:
        stretches = [
            Stretch(
                Simulation(network, self._fed(record)),
                self.loop.feedback_scaling * record.outputs,
                record.complete_steps,
            )
            for record in self.training
        ]
        return list(map(self._within_limits, fit_steps_together(readouts, stretches)))

    def _within_limits(self, fitted: Fitted) -> Fitted:
        if self.limits is None or not isinstance(fitted, FittedReadout):
            return fitted
        floors, ceilings = self.limits
        scaling = self.loop.feedback_scaling
        return replace(fitted, limits=(scaling * floors, scaling * ceilings))

    def _fit_choosing(self, network: Network, readout: Readout) -> Fitted:
        """Fit with the penalty that simulates held-out steps best.

        A loop can be lost by a small change of its weights or its inputs. So each penalty also
        answers for the errors of the two beside it, and among the nearly best ones, a loop that
        bears stronger inputs wins.
        """
        ridges = _with_each_penalty(readout, coarse=self.is_validation)
        if self.is_validation:
            fits = self._fit(network, ridges)
            return fits[int(self._errors(network, fits).argmin())]

        losses = self._held_out_losses(network, ridges)
        losses = np.convolve(np.pad(losses, 1, "edge"), [0.25, 0.5, 0.25], "valid")
        best_first = np.argsort(losses, kind="stable")
        nearly_best = best_first[losses[best_first] <= losses.min() + np.log(_PRICE_OF_STABILITY)]
        (best,) = self._fit(network, [ridges[nearly_best[0]]])
        if not self.loop.feedback or len(nearly_best) == 1 or self._bears_more(network, best):
            return best
        others = self._fit(network, [ridges[place] for place in nearly_best[1:]])
        return next((fitted for fitted in others if self._bears_more(network, fitted)), best)

    def _bears_more(self, network: Network, fitted: Fitted) -> bool:
        """Whether the loop does not blow up when the training inputs are made stronger."""
        fold = self.validation()
        records = [*fold.training, *fold.tests]
        stronger = [record._replace(inputs=_STRONGER * record.inputs) for record in records]
        return not has_blown_up(replace(self, tests=stronger)._simulate(network, [fitted])).any()

    def predict_phase(
        self, features: Network, fits: Sequence[Fitted], phase: Phase
    ) -> Sequence[np.ndarray]:
        return list(self._simulate(features, fits))

    def _simulate(self, network: Network, fits: Sequence[Fitted]) -> np.ndarray:
        """The outputs after the washout of each test record, as (fits, steps, outputs)."""
        by_record = [np.empty((len(fits), 0, len(self.schema.outputs)))]
        for record in self.tests:
            inputs = self._fed(record, measured_steps=record.washout)
            run = Simulation(network, inputs)
            if self.loop.feedback:
                state = run.state_before(record.washout)
                free = inputs[record.washout :]
                by_record.append(np.array([network.feed_back(free, state, fit)[0] for fit in fits]))
                continue
            for steps, features in run.features_at(np.arange(record.washout, len(inputs))):
                by_record.append(predict_together(fits, features, inputs[steps]))
        with np.errstate(over="ignore"):  # after a blow-up
            return np.concatenate(by_record, axis=1) / self.loop.feedback_scaling

    # The scores.

    @functools.cached_property
    def _scoring(self) -> Scoring:
        measured = np.vstack([record.counted_outputs for record in self.tests])
        scoring = Scoring.of(measured, self.output_scaler, self.output_labels)
        if not self.is_validation:
            return scoring
        # An output may well be still in a short held-out part.
        _, outputs, _ = end_to_end([*self.training, *self.tests])
        spread = np.nanstd(outputs, axis=0)
        return scoring._replace(spread=np.where(spread > 0, spread, 1.0))

    def _errors(self, network: Network, fits: Sequence[Fitted]) -> np.ndarray:
        """The NRMSE of each fit on the tests."""
        return self._scoring.nrmse(self._simulate(network, fits))

    def _held_out_losses(self, network: Network, readouts: Sequence[Readout]) -> np.ndarray:
        """For each readout, the mean over the folds of the logarithm of the NRMSE.

        A fold that has to extrapolate has large and erratic errors, which would rule a plain mean.
        """
        by_fold = [fold._errors(network, fold._fit(network, readouts)) for fold in self.folds()]
        return np.log(np.clip(by_fold, _LEAST_ERROR, _WORST_ERROR)).mean(axis=0)

    def held_out_loss(self, features: Network, readout: Readout) -> float:
        """The loss on the folds of the training records, at the best penalty if that is open."""
        readouts = _with_each_penalty(readout, coarse=True) if choosing(readout) else [readout]
        return float(self._held_out_losses(features, readouts).min())

    def objective_scores(
        self, by_phase: Sequence[Sequence[np.ndarray]], objectives: Collection[str]
    ) -> Sequence[Mapping[str, float]] | None:
        if set(objectives) != {NRMSE.name}:
            return None
        (simulations,) = by_phase
        errors = self._scoring.nrmse(np.array(simulations))
        return [{NRMSE.name: error} for error in errors.tolist()]

    def assess(self, attempt: Attempt) -> Outcome:
        predictor = self.keep(attempt.network, attempt.fitted)
        outcome = Outcome({}, predictor=predictor)
        if attempt.fitted.linear is not None:
            outcome |= Outcome({"alpha": attempt.fitted.linear.alpha})
        if not self.tests:
            return outcome

        (simulated,) = attempt.predictions
        known_count = np.count_nonzero(~np.isnan(self._scoring.measured).all(axis=1))
        outcome |= self._scoring.judge(simulated) | evidence.check_test_size(int(known_count))
        if has_blown_up(simulated).any():
            return outcome | Outcome({}, cautions=(_BLOWN_UP,))
        outcome |= evidence.check_outputs_vary(simulated, self._scoring.measured)
        return outcome | Outcome({}, self._traces(simulated))

    def _traces(self, simulated: np.ndarray) -> dict[str, np.ndarray]:
        """The arrays of the figure ``simulation``: the start of the first test record."""
        steps = min(len(self.tests[0].counted_outputs), _MOST_PLOTTED_STEPS)
        part = np.s_[:steps, :_MOST_PLOTTED_OUTPUTS]
        return {
            "measured": self.output_scaler.invert(self._scoring.measured)[part],
            "simulated": self.output_scaler.invert(simulated)[part],
            "output_names": np.array(self.schema.outputs[:_MOST_PLOTTED_OUTPUTS]),
        }

    @property
    def blueprint(self) -> Blueprint:  # type: ignore[override]
        scaler = self.output_scaler
        as_fed_back = replace(scaler, scale=scaler.scale / self.loop.feedback_scaling)
        return Blueprint(self.schema, Features(self.input_scaler), as_fed_back)

    def keep(self, network: Network, readout: Fitted) -> SimulationPredictor:
        return SimulationPredictor(
            self.blueprint,
            self.features(network, ()),
            readout,
            feedback=self.loop.feedback,
            washout=self.training[0].washout,
            output_widths=self.output_scaler.scale,
        )

    # What is scored beside the network, and the variants of the problem.

    def baselines(self, readout: Readout) -> Outcome:
        return self._baselines if self.tests else Outcome({})

    @functools.cached_property
    def _baselines(self) -> Outcome:
        outcome = self._scoring.judge(np.zeros_like(self._scoring.measured)).named("mean")
        if not self.arx_lags:
            return outcome
        fed_back = replace(self, loop=Loop())
        families = {
            "linear": arx.linear_models(fed_back.channels, self.arx_lags),
            "polynomial": arx.polynomial_models(fed_back.channels, self.arx_lags),
        }
        for name, models in families.items():
            if models:
                outcome |= fed_back._best_of(models).named(name)
        return outcome

    def _best_of(self, models: Sequence[Network]) -> Outcome:
        """The scores of the model that simulates held-out training steps best."""
        readout = Ridge(alpha=None)
        best = min(models, key=lambda model: self.held_out_loss(model, readout))
        (simulated,) = self._simulate(best, [self._fit_choosing(best, readout)])
        return self._scoring.judge(simulated)

    def validation(self) -> Self:
        return self.folds()[0]

    def folds(self) -> Sequence[Self]:
        return self._folds

    @functools.cached_property
    def _folds(self) -> list[Self]:
        return [
            replace(self, training=fitted, tests=judged, arx_lags=0, is_validation=True)
            for fitted, judged in folds_of(self.training, self.validation_washout)
        ]

    def on_training_span(self) -> Self:
        return replace(self, tests=self.training, arx_lags=0)


def _with_each_penalty(readout: Readout, coarse: bool) -> list[Ridge]:
    """The candidates of a readout that chooses its penalty. A search makes do with half of them."""
    penalties: Sequence[float] = _PENALTIES
    if isinstance(readout, RidgeCV):
        penalties = sorted(readout.alphas)
    elif coarse:
        penalties = _PENALTIES[::2]
    return _ridges(tuple(penalties), readout.input_degree, readout.squares)


@functools.lru_cache(maxsize=8)  # checking their settings takes longer than a small fit
def _ridges(penalties: tuple[float, ...], input_degree: int, squares: bool) -> list[Ridge]:
    return [Ridge(alpha=alpha, input_degree=input_degree, squares=squares) for alpha in penalties]
