"""What a rate task hands to a trial, and the one loop that runs its phases."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np

from plastica.core.settings import InputError
from plastica.core.streams import Streams
from plastica.evaluation.phases import Phase
from plastica.evaluation.subject import Outcome
from plastica.models import Examples, Model
from plastica.models.base import scaled_by_channel
from plastica.networks.contract import Network
from plastica.prediction.predictor import Blueprint, Predictor
from plastica.readouts import Fitted, Readout

if TYPE_CHECKING:
    from plastica.evaluation.supervised import Supervised

NO_STREAM = (
    "a scenario, a remedy and experiment=drift need one series with a target at each step, which "
    "is tested after it is fitted, and not in closed loop. Use a task such as narma10 or mg17, or "
    "forecast or classify on one series that is split in time"
)


class Attempt(NamedTuple):
    """What the phases of a trial gave with one readout.

    Attributes:
        network: The network as it was when the readout first saw it.
        fitted: What the last phase that fitted the readout made.
        predictions: Those of each scored phase, in order.
        phases: All phases of the trial.
    """

    network: Network
    fitted: Any
    predictions: list[Any]
    phases: Sequence[Phase]


class Problem(ABC):
    """One trial's data, split and ready to score a network.

    A problem lists its :meth:`phases`, and has four steps that :func:`run_phases` calls:
    :meth:`features`, :meth:`fit_phase`, :meth:`predict_phase` and :meth:`assess`. What passes
    between the four is the problem's own affair. Fitting and predicting take several readouts at
    once, so that a search over the penalty runs the network only once.

    A problem that measures the network directly, with no readout, writes :meth:`score` instead.
    """

    blueprint: Blueprint | None = None
    """What a saved model needs besides its network, if one can be saved."""

    @property
    @abstractmethod
    def training_inputs(self) -> np.ndarray:
        """All that a rule may adapt to, of shape (time, channels)."""

    @property
    def channel_sources(self) -> Sequence[int] | None:
        """For each channel, the number of the input that it is made from. None is one for each."""
        return None

    @property
    def readout_lags(self) -> int:
        """How many of the network's latest inputs the readout sees beside its features."""
        return 0

    def make_network(self, model: Model, streams: Streams) -> Network:
        """The network that a trial on this problem starts from."""
        if self.channel_sources is not None:
            model = scaled_by_channel(model, self.channel_sources)
        return model.make(self.training_inputs.shape[1], self.examples, streams)

    def phases(self, readout: Readout) -> Sequence[Phase]:
        """The parts of a trial with such a readout, in order."""
        raise self._lacks("phases")

    def features(self, network: Network, phases: Sequence[Phase]) -> Any:
        """Where the next two steps get the network's features. By default, the network itself."""
        return network

    def features_together(
        self, networks: Sequence[Network | None], phases: Sequence[Phase]
    ) -> Sequence[Any]:
        """The :meth:`features` of those networks that gain by running side by side, else None."""
        return [None] * len(networks)

    def fit_phase(self, features: Any, readouts: Sequence[Readout], phase: Phase) -> Sequence[Any]:
        """Fit each readout on the phase's steps."""
        raise self._lacks("fit_phase")

    def predict_phase(self, features: Any, fits: Sequence[Any], phase: Phase) -> Sequence[Any]:
        """What each of the ``fits`` predicts at the phase's steps."""
        raise self._lacks("predict_phase")

    def assess(self, attempt: Attempt) -> Outcome:
        """The scores of the attempt's predictions, with its trained model if that can be saved."""
        raise self._lacks("assess")

    def objective_scores(
        self, by_phase: Sequence[Sequence[Any]], objectives: Collection[str]
    ) -> Sequence[Mapping[str, float]] | None:
        """For a search: each readout's ``objectives``, if that is cheaper than :meth:`assess`.

        ``by_phase`` has the predictions of all readouts for each scored phase.
        """
        return None

    def refit_phase(
        self, features: Any, readout: Readout, fitted: Any, phase: Phase
    ) -> Sequence[Any]:
        """For a phase with ``refits``: what ``fitted`` would be without each part of its steps."""
        raise self._lacks("refit_phase")

    def scores_of(self, predictions: list[Any]) -> Mapping[str, float]:
        """The metrics alone, as of a refit, from its ``predictions`` in each scored phase."""
        raise self._lacks("scores_of")

    def score(self, network: Network, readout: Readout) -> Outcome:
        """Fit the readout and score it, with the network as it is: no rule acts."""
        return run_phases(self, network, [readout])[0]

    def changing_features(
        self, network: Network, phases: Sequence[Phase], plasticity: "Plasticity | None"
    ) -> Any:
        """:meth:`features`, for phases in which the network or its input changes in mid-run."""
        raise InputError("this task cannot change the network or its input while it runs")

    def keep(self, network: Network, readout: Fitted) -> Predictor | None:
        """The trained model, if this problem has one that can be saved."""
        if self.blueprint is None:
            return None
        return Predictor(self.blueprint, network, readout)

    def baselines(self, readout: Readout) -> Outcome:
        """Scores that need no network, each named ``<baseline>_<metric>``."""
        return Outcome({})

    def examples(self) -> Examples:
        """What a trained model may learn from."""
        raise InputError("this task has no target at each step to train on: use model=esn")

    def as_stream(self) -> "Supervised":
        """The problem as one series that is tested after it is fitted, which a scenario needs.

        With only some of its ``test`` steps, that must still ``judge`` the outputs at those.
        """
        raise InputError(NO_STREAM)

    def validation(self) -> Self:
        """The same problem inside the training span, whose end stands in for the test span."""
        raise InputError("this task has no validation span, so it cannot be tuned")

    def folds(self) -> Sequence["Problem"]:
        """The validation problems that a search moves over. By default there is only one."""
        return [self.validation()]

    def on_training_span(self) -> "Problem":
        """The same problem, scored on the steps that fit the readout."""
        raise InputError("probe.training_score=true: this task has no training score")

    def _lacks(self, method: str) -> InputError:
        return InputError(f"{type(self).__name__} needs a method score, or else {method}")


class Plasticity(NamedTuple):
    """A trial's rule, as the phases use it.

    Attributes:
        adapt: Adapts a network to the problem's training inputs, for all epochs. Under
            ``stays_on`` the rule is a part of the network that it gives.
        staying_on: Gives the adapted network with the rule in it, for single phases in which it
            acts.
        rule: The rule itself, or the remedy that stands in its place.
    """

    adapt: Callable[[Network], Network]
    staying_on: Callable[[], Network]
    rule: Any = None


def run_phases(
    problem: Problem,
    network: Network,
    readouts: Sequence[Readout],
    plasticity: Plasticity | None = None,
    objectives: Collection[str] = (),
    features: Any = None,
) -> list[Outcome]:
    """Take ``network`` through the problem's phases, and score it with each of ``readouts``.

    The readouts must differ only in settings that leave the phases the same, such as a penalty.
    Without ``plasticity`` no rule acts, whatever the phases say. A search names its
    ``objectives``, and may then get no other scores. It may also have the network's ``features``.
    """
    phases = problem.phases(readouts[0])
    fits: Sequence[Any] = [None] * len(readouts)
    refits: list[Any] = []
    by_phase: list[Sequence[Any]] = []  # the predictions of the fits, and then of any refits

    for phase in phases:
        if phase.adapts and plasticity:
            network = plasticity.adapt(network)
            features = None
        if phase.readout == "off":
            continue
        if features is None:
            if any(each.changes_in_mid_run for each in phases):
                features = problem.changing_features(network, phases, plasticity)
            else:
                features = problem.features(network, phases)
        if phase.readout == "fitted":
            fits = problem.fit_phase(features, readouts, phase)
            refits = []
            if phase.refits:
                for readout, fitted in zip(readouts, fits, strict=True):
                    refits += problem.refit_phase(features, readout, fitted, phase)
        if phase.scored:
            by_phase.append(problem.predict_phase(features, [*fits, *refits], phase))

    if objectives:
        found = problem.objective_scores(by_phase, objectives)
        if found is not None:
            return list(map(Outcome, found))

    def predictions_of(place: int) -> list[Any]:
        return [predictions[place] for predictions in by_phase]

    refit_places = len(fits) + np.arange(len(refits)).reshape(len(fits), -1)
    outcomes = []
    for place, fitted in enumerate(fits):
        outcome = problem.assess(Attempt(network, fitted, predictions_of(place), phases))
        if refits:
            scores = [problem.scores_of(predictions_of(other)) for other in refit_places[place]]
            outcome |= Outcome.of_refits(scores)
        outcomes.append(outcome)
    return outcomes


def score_each(
    problem: Problem,
    network: Network,
    readouts: Sequence[Readout],
    plasticity: Plasticity | None,
    objectives: Collection[str] = (),
) -> list[Outcome]:
    """:func:`run_phases` for any problem, also one that has a ``score`` of its own."""
    if type(problem).score is Problem.score:
        return run_phases(problem, network, readouts, plasticity, objectives)
    if plasticity:
        network = plasticity.adapt(network)
    return [problem.score(network, readout) for readout in readouts]
