"""Choosing how to model a system, by free simulation of held-out parts of its training records."""

import contextlib
import dataclasses
import math
from collections.abc import Collection, Mapping
from typing import Annotated, Any, NamedTuple

import numpy as np

from plastica.core.errors import DivergenceError
from plastica.core.least_squares import own_kernels
from plastica.core.settings import InputError, Interval, SettingError
from plastica.core.streams import Streams
from plastica.evaluation import adaptation
from plastica.evaluation.simulation import Loop, Simulating
from plastica.evaluation.subject import Subject
from plastica.models import Model, RateModel, Signed
from plastica.readouts import Ridge
from plastica.rules import NoPlasticity
from plastica.rules.supervision import needs_targets

# All are searched by their logarithms. That of the spectral radius is relative to the model's own,
# since what is stable depends on the neurons.
_RANGES = {
    "leak": (0.02, 1.5),
    "spectral_radius": (0.2, 1.4),
    "input_scaling": (0.02, 10.0),
    "bias_scaling": (0.02, 2.0),
    "feedback_scaling": (0.05, 20.0),
    "lags": (1.0, 40.0),
}
MODEL_KEYS = ("leak", "spectral_radius", "input_scaling", "bias_scaling")
"""The settings of a model that can be chosen."""

Candidates = Annotated[int, Interval(1, 100_000)]
USUAL_CANDIDATES = 240

_GENERATION = 8
_SHARE_WITH_FEEDBACK = 2 / 3  # of the candidates, since its errors are the more rugged
_FIRST_STEP = 0.25  # as a share of each range
_FINALISTS = 2
_NETWORKS_FOR_A_FINALIST = 3
_MOST_UNITS = 100  # settings carry over to a larger network, which would take far longer
_MOST_RECENT_VALUES = 120
_FIRST_TRIAL = 2**30  # so that no trial of a run is tested on a network that chose its settings

_PLAIN = Subject(
    Signed(
        units=_MOST_UNITS,
        density=0.1,
        spectral_radius=0.95,
        input_scaling=1.0,
        constant_input=1.0,
        leak=1.0,
        activation="tanh",
    ),
    NoPlasticity(),
    Ridge(alpha=None),
    open_keys=MODEL_KEYS,
)


class Choice(NamedTuple):
    """What was chosen: settings of the :class:`Loop`, and of the model."""

    of_loop: dict[str, Any]
    of_model: dict[str, float]

    def applied_to(self, subject: Subject) -> Subject:
        """``subject`` with these settings in its model."""
        if not self.of_model:
            return subject
        model = dataclasses.replace(subject.model, **self.of_model)
        return dataclasses.replace(subject, model=model)


def given_settings(feedback: Any, lags: Any, feedback_scaling: Any) -> dict[str, Any]:
    """The settings of a :class:`Loop` that are not ``"auto"``, by name."""
    settings = Loop(feedback, lags, feedback_scaling)._asdict()
    return {key: value for key, value in settings.items() if value != "auto"}


def require_fitting_feedback(problem: Simulating, model: Any, given: Mapping[str, Any]) -> None:
    """Refuse a ``model`` that fits only with feedback or only without, unless that is ``given``.

    A network with its own input weights takes a fixed number of channels, and each fed-back output
    is one of them.
    """
    if not isinstance(model, Model):
        return
    fitting = []
    for feedback in (False, True):
        with contextlib.suppress(InputError):
            model.require_channels(problem.with_settings({"feedback": feedback}).channels)
            fitting.append(feedback)
    if len(fitting) == 1 and given.get("feedback") != fitting[0]:
        raise SettingError(
            "feedback",
            given.get("feedback", "auto"),
            f"must be {str(fitting[0]).lower()} for the channels that this model takes, since "
            "each fed-back output is one more channel",
        )


def open_model_keys(subject: Subject) -> list[str]:
    """The settings of the subject's model that may be chosen. Only a single reservoir has any."""
    if not isinstance(subject.model, RateModel):
        return []
    settings = {field.name for field in dataclasses.fields(subject.model)}
    return [key for key in MODEL_KEYS if key in subject.open_keys and key in settings]


def choose(
    problem: Simulating,
    subject: Subject | None,
    given: Mapping[str, Any],
    candidates: int,
    seed: int,
) -> Choice:
    """The settings with which ``subject`` best simulates the folds of the training records.

    A network with feedback and one without want very different settings, so each gets a search by
    CMA-ES. The best of both are then tried on fresh networks, where a lucky draw cannot help them.

    Args:
        problem: With the ``given`` settings. Its test records play no part.
        subject: Its rule adapts every candidate, unless that is supervised. With None, or no
            :func:`open_model_keys`, only the loop is chosen, as it suits a plain network.
        given: The settings of the :class:`Loop` that are not to be chosen.
        candidates: About how many settings to try.
        seed: Decides the candidates and their networks.
    """
    if subject is None or not open_model_keys(subject):
        needed = {"lags", "feedback"}
        if given.get("feedback", True):
            needed.add("feedback_scaling")
        if given.keys() >= needed:
            return Choice({}, {})
        return choose(problem, _PLAIN, given, candidates, seed)._replace(of_model={})

    model_keys = open_model_keys(subject)
    judge = _Judge(problem, subject, seed)
    searches: list[tuple[dict[str, bool], float]] = [({}, 1.0)]  # each with its share
    if "feedback" not in given:
        searches = [
            ({"feedback": False}, 1 - _SHARE_WITH_FEEDBACK),
            ({"feedback": True}, _SHARE_WITH_FEEDBACK),
        ]
    finalists = []
    with np.errstate(all="ignore"), own_kernels():
        for mode, share in searches:
            space = _Space(problem, subject.model, given, mode, model_keys)
            generations = max(round(share * candidates / _GENERATION), 1)
            finalists += _search(judge, space, generations, seed)
        fresh = range(candidates, candidates + _NETWORKS_FOR_A_FINALIST)
        return min(finalists, key=lambda choice: sum(judge.loss(choice, n) for n in fresh))


class _Space:
    """The settings that one search varies. A *point* has each one's share of its range."""

    def __init__(
        self,
        problem: Simulating,
        model: Any,
        given: Mapping[str, Any],
        mode: Mapping[str, bool],
        model_keys: Collection[str],
    ) -> None:
        problem = problem.with_settings(mode)
        loop_keys = ["lags", "feedback_scaling"] if problem.loop.feedback else ["lags"]
        self.keys = [*model_keys, *(key for key in loop_keys if key not in given)]
        self._model = model
        self._mode = mode
        self._most_lags = max(_MOST_RECENT_VALUES // problem.channels, 1)

    def at(self, point: np.ndarray) -> Choice:
        """The settings at ``point``, to three digits, so that they can be printed exactly."""
        values = {}
        for key, share in zip(self.keys, point.tolist(), strict=False):
            low, high = _RANGES[key]
            value = low * (high / low) ** share
            if key == "spectral_radius":
                value *= self._model.spectral_radius
            elif key == "leak":  # its range reaches past 1, so that 1 itself is tried
                value = min(value, 1.0)
            values[key] = float(f"{value:.3g}")
        if "lags" in values:
            values["lags"] = min(round(values["lags"]), self._most_lags)
        of_model = {key: values.pop(key) for key in MODEL_KEYS if key in values}
        return Choice({**self._mode, **values}, of_model)


class _Judge:
    """Scores choices on the folds of a problem's training records."""

    def __init__(self, problem: Simulating, subject: Subject, seed: int) -> None:
        model = subject.model
        readout = subject.readout
        if model.units > _MOST_UNITS:
            model = dataclasses.replace(model, units=_MOST_UNITS)
        if type(readout) is not Ridge or readout.squares:  # its loop may not be compiled
            readout = Ridge(alpha=None)
        rule = subject.rule
        if needs_targets(rule):  # it takes many fits, and sets out from a good fixed network
            rule = NoPlasticity()
        self._subject = Subject(model, rule, readout)
        self._problem = problem
        self._seed = seed

    def loss(self, choice: Choice, network: int) -> float:
        """The mean logarithm of the NRMSE, on the network with that number."""
        problem = self._problem.with_settings(choice.of_loop)
        model, rule, readout, _ = choice.applied_to(self._subject)
        streams = Streams(self._seed, _FIRST_TRIAL + network)
        first_fold = problem.validation()
        try:
            initial = first_fold.make_network(model, streams)
            adapted = adaptation.adapt(rule, initial, first_fold.training_inputs, streams("rule"))
            return problem.held_out_loss(problem.features(adapted.network, ()), readout)
        except DivergenceError:
            return math.inf


def _search(judge: _Judge, space: _Space, generations: int, seed: int) -> list[Choice]:
    """The distribution's last mean, and the best candidates that it met."""
    import cmaes

    dimensions = max(len(space.keys), 2)  # the library needs two
    strategy = cmaes.CMA(
        mean=np.full(dimensions, 0.5),
        sigma=_FIRST_STEP,
        bounds=np.tile([0.0, 1.0], (dimensions, 1)),
        seed=int(Streams(seed)("choosing").integers(2**32)),
        population_size=_GENERATION,
    )
    if not space.keys:
        return [space.at(strategy.mean)]

    tried = []
    for generation in range(generations):  # each has a network of its own
        points = [strategy.ask() for _ in range(_GENERATION)]
        scored = [(point, judge.loss(space.at(point), generation)) for point in points]
        strategy.tell(scored)
        tried += scored
    best = sorted(tried, key=lambda pair: pair[1])[:_FINALISTS]
    return [space.at(strategy.mean), *(space.at(point) for point, _ in best)]
