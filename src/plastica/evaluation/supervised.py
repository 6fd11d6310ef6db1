"""Problems with a target at each step of one series, scored without keeping the states."""

from abc import abstractmethod
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from plastica.core.settings import InputError
from plastica.evaluation import evidence
from plastica.evaluation.fitting import Stretch, fit_steps_together
from plastica.evaluation.lags import LaggedInputs
from plastica.evaluation.mid_run import changing_run
from plastica.evaluation.phases import Phase, adapting, fitting, testing
from plastica.evaluation.problem import Attempt, Plasticity, Problem
from plastica.evaluation.splits import VALIDATION_FRACTION
from plastica.evaluation.subject import Outcome
from plastica.measures import shares
from plastica.measures.errors import nrmse
from plastica.measures.metrics import ONLINE
from plastica.models import Examples
from plastica.networks import siblings
from plastica.networks.contract import Network
from plastica.networks.running import Simulation, closed_loops_at
from plastica.prediction.predictor import Blueprint
from plastica.readouts import Block, Fitted, Learner, Readout, Ridge, linear_baseline
from plastica.readouts.base import weights_at
from plastica.readouts.together import predict_together

PLOTTED_STEPS = 1000


@dataclass(frozen=True, kw_only=True, eq=False)
class Supervised(Problem):
    """A network runs through ``inputs`` from the step ``start``, beginning at its initial state.

    A subclass writes :meth:`judge`.

    Attributes:
        inputs: Of shape (time, channels).
        targets: Of shape (time, outputs). NaN marks a target that is not known.
        adapt: The steps that the rule sees, in rising order.
        train: The steps that fit the readout, in rising order.
        test: The steps that are scored, in rising order.
        start: The first step of the washout.
        reach: How far ahead of its step a target may lie.
        trivial: Predictions that need no fitting, by name, laid out like the targets.
        linear_lags: Also score a linear model on this many past inputs. 0 leaves it out.
        linear_columns: The inputs that it sees.
        stage_count: The test steps are cut into so many parts, and all before each is fitted anew.
        weights: How much each step counts in a fit, of shape (time,). The scores count all alike.
        restarts: If the series is several recordings end to end, the rising steps at which the
            later ones begin. The network begins afresh there.
    """

    inputs: np.ndarray
    targets: np.ndarray
    adapt: np.ndarray
    train: np.ndarray
    test: np.ndarray
    start: int = 0
    reach: int = 0
    trivial: Mapping[str, np.ndarray] = field(default_factory=dict)
    linear_lags: int = 0
    linear_columns: slice = field(default_factory=lambda: slice(None))
    stage_count: int = 1
    blueprint: Blueprint | None = None
    weights: np.ndarray | None = None
    restarts: Sequence[int] = ()

    @abstractmethod
    def judge(self, predictions: np.ndarray) -> Outcome:
        """The metrics of ``predictions`` (test steps, outputs), and what figures show of them."""

    @property
    def training_inputs(self) -> np.ndarray:
        return self.inputs[self.adapt]

    @property
    def known_training_steps(self) -> np.ndarray:
        """The training steps at which every target is known."""
        return self._known(self.train)

    def _known(self, steps: np.ndarray) -> np.ndarray:
        return steps[~np.isnan(self.targets[steps]).any(axis=1)]

    def _stages(self) -> list[Self]:
        """For each rolling origin, the problem that trains up to it and tests up to the next."""
        if self.stage_count == 1:
            return [self]
        stages = []
        for tested in np.array_split(self.test, min(self.stage_count, len(self.test))):
            passed = self.test[self.test + self.reach < tested[0]]
            train = np.concatenate([self.train, passed])
            stages.append(replace(self, train=train, test=tested, stage_count=1))
        return stages

    # The phases, and the four steps that run them.

    def phases(self, readout: Readout) -> Sequence[Phase]:
        phases = [adapting(self.adapt)]
        for stage in self._stages():
            phases.append(fitting(stage.known_training_steps))
            phases.append(stage._test_phase(readout.may_keep_learning))
        return phases

    def _test_phase(self, may_learn: bool) -> Phase:
        """A readout learns on only where the test steps come after all the training steps."""
        if may_learn and self.test[0] > self.train[-1]:
            return testing(self.test, readout="learning", learns_from=self.train[-1] + 1)
        return testing(self.test)

    def features(self, network: Network, phases: Sequence[Phase]) -> Simulation:
        return self.simulation(network, revisited=_goes_back(phases))

    def simulation(self, network: Network, revisited: bool = False) -> Simulation:
        """``network`` on its way through the inputs."""
        return Simulation(network, self.inputs, self.start, revisited, restarts=self.restarts)

    def stretch(self, run: Simulation, steps: np.ndarray) -> Stretch:
        """What a readout is fitted on, at these ``steps`` of the ``run``."""
        return Stretch(run, self.targets, steps, self.weights)

    def features_together(
        self, networks: Sequence[Network | None], phases: Sequence[Phase]
    ) -> Sequence[Simulation | None]:
        has_free_runs = any(phase.feedback == "output" for phase in phases)
        if has_free_runs or self.restarts or type(self).features is not Supervised.features:
            return super().features_together(networks, phases)
        steps = np.concatenate([phase.steps for phase in phases if phase.readout != "off"])
        wanted = range(steps.min(), steps.max() + 1)
        return siblings.simulations(networks, self.inputs, self.start, wanted)

    def changing_features(
        self, network: Network, phases: Sequence[Phase], plasticity: Plasticity | None
    ) -> Simulation:
        if self.restarts:
            raise InputError("a change in mid-run needs one series, and not several recordings")
        return changing_run(network, self.inputs, self.start, phases, plasticity)

    def fit_phase(
        self, features: Simulation, readouts: Sequence[Readout], phase: Phase
    ) -> Sequence[Fitted]:
        if type(self).fit is not Supervised.fit:
            return [self.fit(features, readout) for readout in readouts]
        if phase.feedback == "target":  # so that the loop can pass its input straight through
            readouts = [readout.seeing_inputs() for readout in readouts]
        return fit_steps_together(readouts, [self.stretch(features, phase.steps)])

    def predict_phase(
        self, features: Simulation, fits: Sequence[Fitted], phase: Phase
    ) -> Sequence[np.ndarray]:
        if phase.feedback == "output":
            return closed_loops_at(features, fits, phase.steps, phase.horizons)
        if _learns(fits[0], phase):
            return [self._predict_and_learn(features, fitted, phase) for fitted in fits]
        if len(fits) == 1 or type(self).predict is not Supervised.predict:
            return [self.predict(features, fitted, phase.steps) for fitted in fits]
        by_block = [
            predict_together(fits, states, features.inputs[at])
            for at, states in features.features_at(phase.steps)
        ]
        return list(np.concatenate(by_block, axis=1))

    def _predict_and_learn(self, run: Simulation, learner: Fitted, phase: Phase) -> np.ndarray:
        """The outputs at the phase's steps. Each target is learnt once its horizon has passed."""
        assert isinstance(learner, Learner)
        first = phase.steps[0] if phase.learns_from is None else phase.learns_from
        every_step = np.arange(first, phase.steps[-1] + 1)
        blocks = (
            Block(states, run.inputs[at], self.targets[at], weights_at(self.weights, at))
            for at, states in run.features_at(every_step)
        )
        outputs = np.vstack(list(learner.follow(blocks, lag=max(self.reach, 1))))
        return outputs[phase.steps - first]

    def assess(self, attempt: Attempt) -> Outcome:
        predictions = np.vstack(attempt.predictions)
        outcome = self.judge(predictions) | self.check_evidence(predictions)
        return outcome | self.describe_readout(attempt) | self.kept(attempt)

    def objective_scores(
        self, by_phase: Sequence[Sequence[np.ndarray]], objectives: Collection[str]
    ) -> Sequence[Mapping[str, float]] | None:
        if type(self).assess is not Supervised.assess:
            return None
        scores = self._judge_each(np.concatenate(by_phase, axis=1))
        return scores if scores[0].keys() >= set(objectives) else None

    def _judge_each(self, predictions: np.ndarray) -> Sequence[Mapping[str, float]]:
        """The metrics of :meth:`judge`, for ``predictions`` (readouts, test steps, outputs)."""
        return [self.judge(each).metrics for each in predictions]

    def check_evidence(self, predictions: np.ndarray) -> Outcome:
        """Cautions if too few test targets are known, or if the ``predictions`` never change."""
        targets = self.targets[self.test]
        known_count = np.count_nonzero(~np.isnan(targets).all(axis=1))
        enough = evidence.check_test_size(int(known_count))
        if predictions.shape != targets.shape:
            return enough
        return enough | evidence.check_outputs_vary(predictions, targets)

    def describe_readout(self, attempt: Attempt) -> Outcome:
        """Whether it went on learning, and the size of its first output's weights if linear."""
        outcome = self.online_mark(attempt)
        linear = attempt.fitted.linear
        if linear is None:
            return outcome
        metrics = {"output_weight_log10": linear.weight_size_log10}
        return outcome | Outcome(metrics, {"output_weights": linear.weights[:, :1]})

    def online_mark(self, attempt: Attempt) -> Outcome:
        """The metric ``online``, if the readout learnt while it was tested."""
        has_learnt = any(_learns(attempt.fitted, phase) for phase in attempt.phases)
        return Outcome({ONLINE: 1.0} if has_learnt else {})

    def kept(self, attempt: Attempt) -> Outcome:
        """The trained model. There is none if the network changed under its readout."""
        if any(phase.changes_in_mid_run for phase in attempt.phases):
            return Outcome({})
        return Outcome({}, predictor=self.keep(attempt.network, attempt.fitted))

    # The same steps for one readout, which a subclass may call or replace.

    def fit(self, run: Simulation, readout: Readout) -> Fitted:
        """Fit the readout on the training steps."""
        return fit_steps_together([readout], [self.stretch(run, self.known_training_steps)])[0]

    def predict(self, run: Simulation, fitted: Fitted, steps: np.ndarray) -> np.ndarray:
        """The outputs at ``steps``, of shape (steps, outputs)."""
        return run.outputs_at(steps, fitted)

    def test_outcome(self, run: Simulation, fitted: Fitted) -> Outcome:
        """The scores on the test steps. A readout that learns there is marked ``online``."""
        phase = self._test_phase(may_learn=True)
        (predictions,) = self.predict_phase(run, [fitted], phase)
        attempt = Attempt(run.network, fitted, [predictions], [phase])
        return self.judge(predictions) | self.online_mark(attempt)

    # What is scored beside the network, and the variants of the problem.

    def baselines(self, readout: Readout) -> Outcome:
        outcome = Outcome({})
        for name, values in self.trivial.items():
            predictions = np.broadcast_to(values, self.targets.shape)[self.test]
            outcome |= self.judge(predictions).named(name)
        if self.linear_lags:
            by_stage = [stage._linear_predictions(readout) for stage in self._stages()]
            outcome |= self.judge(np.vstack(by_stage)).named("linear")
        return outcome

    def _linear_predictions(self, readout: Readout) -> np.ndarray:
        """Test outputs of a linear readout on the latest inputs, with no reservoir."""
        lags = LaggedInputs(self.linear_lags, self.inputs[0], self.linear_columns)
        run = Simulation(lags, self.inputs, restarts=self.restarts)
        fitted = Supervised.fit(self, run, linear_baseline(readout))
        phase = self._test_phase(may_learn=True)
        if _learns(fitted, phase):
            return self._predict_and_learn(run, fitted, phase)
        return run.outputs_at(self.test, fitted)

    def examples(self) -> Examples:
        steps = self.known_training_steps
        span = slice(self.start, steps[-1] + 1)
        return Examples(self.inputs[span], self.targets[span], steps - self.start)

    def as_stream(self) -> "Supervised":
        """Itself, unless it is fitted or tested in a way that a scenario would pass over."""
        tests = [phase for phase in self.phases(Ridge()) if phase.scored]
        is_tested_as_usual = (
            not self.restarts
            and self.test[0] > self.train[-1]
            and sum(len(phase.steps) for phase in tests) == len(self.test)
            and not any(phase.feedback != "nothing" or phase.changes_in_mid_run for phase in tests)
        )
        kind = type(self)
        is_read_as_usual = kind.fit is Supervised.fit and kind.predict is Supervised.predict
        if not (is_tested_as_usual and is_read_as_usual):
            return super().as_stream()
        return self

    def errors_in(self, windows: Sequence[np.ndarray], predictions: np.ndarray) -> np.ndarray:
        """The NRMSE over all outputs, in each of the ``windows`` of rows of the ``predictions``.

        All windows have the scale of the whole test span. One with no known target gives NaN.
        """
        targets = self.targets[self.test]
        squares = np.square((predictions - targets) / np.nanstd(targets, axis=0))
        return np.sqrt([shares.of_mean(squares[rows].ravel()).mean() for rows in windows])

    def validation(self) -> Self:
        return self.holding_out(VALIDATION_FRACTION)

    def holding_out(self, share: float) -> Self:
        """:meth:`validation`, on that ``share`` of the training span."""
        held_count = max(2, round(len(self.train) * share))
        held_out = self.train[-held_count:]
        # A gap, as a target lies up to `reach` steps ahead and must not be among those held out.
        train = self.train[self.train < held_out[0] - self.reach]
        if len(train) < 2:
            raise InputError("the training span is too short to hold a validation span as well")
        adapt = self.adapt[self.adapt < held_out[0]]
        return replace(
            self, adapt=adapt, train=train, test=held_out, trivial={}, linear_lags=0, stage_count=1
        )

    def on_training_span(self) -> Self:
        return replace(self, test=self.known_training_steps, stage_count=1)


def _learns(fitted: object, phase: Phase) -> bool:
    return phase.readout == "learning" and isinstance(fitted, Learner) and fitted.keep_learning


def _goes_back(phases: Sequence[Phase]) -> bool:
    """Whether the readout needs any step that the network has already passed."""
    furthest = -1
    for phase in phases:
        if phase.readout == "off" or not len(phase.steps):
            continue
        if phase.steps[0] <= furthest:
            return True
        furthest = phase.steps[-1]
    return False


@dataclass(frozen=True, kw_only=True, eq=False)
class Regression(Supervised):
    """Scored by NRMSE. ``metrics`` names it for each output."""

    metrics: Sequence[str]

    def judge(self, predictions: np.ndarray) -> Outcome:
        targets = self.targets[self.test]
        squares = ((predictions - targets) / np.nanstd(targets, axis=0)) ** 2
        shares_by_name = {
            name: shares.of_root_mean(column)
            for name, column in zip(self.metrics, squares.T, strict=True)
        }
        errors = dict(zip(self.metrics, nrmse(predictions, targets), strict=True))
        exact = Outcome(errors, traces(predictions, targets, self.metrics))
        return Outcome.of_shares(shares_by_name, in_time=True) | exact

    def _judge_each(self, predictions: np.ndarray) -> Sequence[Mapping[str, float]]:
        if type(self).judge is not Regression.judge:
            return super()._judge_each(predictions)
        targets = self.targets[self.test]
        squares = np.mean((predictions - targets) ** 2, axis=1, where=~np.isnan(targets))
        errors = np.sqrt(squares) / np.nanstd(targets, axis=0)
        return [dict(zip(self.metrics, row, strict=True)) for row in errors.tolist()]


@dataclass(frozen=True, kw_only=True, eq=False)
class ClosedLoop(Supervised):
    """The readout learns the next input. The network then runs freely from each ``test`` step.

    :meth:`judge` gets a row for each of those origins, which holds all channels one step ahead,
    then two steps ahead, and so on.

    Attributes:
        free_steps: The length of each free run.
    """

    free_steps: int

    def phases(self, readout: Readout) -> Sequence[Phase]:
        return [
            adapting(self.adapt),
            fitting(self.known_training_steps, feedback="target"),
            testing(self.test, feedback="output", horizons=range(1, self.free_steps + 1)),
        ]

    def assess(self, attempt: Attempt) -> Outcome:
        return self.judge(np.vstack(attempt.predictions)) | self.kept(attempt)

    def validation(self) -> Self:
        raise InputError("this task has no validation span, so it cannot be tuned")

    def on_training_span(self) -> Self:
        raise InputError("probe.training_score=true: this task has no training score")


def traces(
    predictions: np.ndarray, targets: np.ndarray, metrics: Sequence[str]
) -> dict[str, np.ndarray]:
    """The arrays of the figure ``predictions``. ``metrics`` names the score of each output."""
    return {
        "predictions": predictions[:PLOTTED_STEPS],
        "targets": targets[:PLOTTED_STEPS],
        "outputs": np.array(metrics),
    }


def ahead(series: np.ndarray, horizons: Sequence[int]) -> np.ndarray:
    """``series[t + h]`` for each horizon h, side by side. NaN past the end."""
    padded = np.pad(series, ((0, max(horizons)), (0, 0)), constant_values=np.nan)
    return np.hstack([padded[horizon : horizon + len(series)] for horizon in horizons])
