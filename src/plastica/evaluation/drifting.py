"""The problem of a series whose test span meets a scenario."""

import dataclasses
import functools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from plastica.core.settings import InputError
from plastica.core.streams import Streams
from plastica.evaluation.fitting import Stretch, fit_steps_together
from plastica.evaluation.mid_run import changed_inputs, changing_run
from plastica.evaluation.phases import Phase
from plastica.evaluation.problem import Plasticity
from plastica.evaluation.remedies import InputNormaliser, SimulatedChanges, StateNormaliser
from plastica.evaluation.scenarios import Scenario, Stair
from plastica.evaluation.subject import Outcome
from plastica.evaluation.supervised import Supervised
from plastica.models import Model
from plastica.networks.contract import Network
from plastica.networks.running import Simulation
from plastica.readouts import Fitted, Readout
from plastica.readouts.base import weights_at

PARTS = ("before", "during", "after")
"""The parts of the test span, each of which is scored as ``<part>_<metric>``."""

OVER_TIME = "over_time/"
"""Begins the names of the arrays ``steps``, ``errors`` and ``change`` of a trial."""

_FEWEST_STEPS = 20  # in a part that is scored, or a window of the error over time
_MOST_WINDOWS = 24
_WARM_UP = 100  # steps before a stretch under a simulated change
_NO_CHANGE = Scenario(start=0, end=1)


class _Run(Simulation):
    """A changing network's run. If there are any ``rehearsals``, the readout is fitted to those."""

    rehearsals: Sequence[Stretch] = ()


@dataclass(frozen=True, kw_only=True, eq=False)
class Drifting(Supervised):
    """The readout is fitted once, and then the scenario runs its course through the test span.

    Attributes:
        stream: The problem without any change, which judges the outputs.
        scenario: What changes. With None, only the data themselves do.
        streams: The trial's randomness, of which the change has a stream to itself.
        metric: The one that each of the ``PARTS`` is scored on.
        rehearsed: The scenario that a remedy simulates, if that is not the one of the test.
    """

    stream: Supervised
    scenario: Scenario | None
    streams: Streams
    metric: str
    rehearsed: Scenario | None = None

    @classmethod
    def of(
        cls, stream: Supervised, scenario: Scenario | None, streams: Streams, metric: str
    ) -> Self:
        """``stream`` under ``scenario``. Raises an ``InputError`` if its test span is too short."""
        stream = replace(stream, stage_count=1)
        series = {
            field.name: getattr(stream, field.name) for field in dataclasses.fields(Supervised)
        }
        series["blueprint"] = None  # a network that changes under its readout is no model to save
        problem = cls(**series, stream=stream, scenario=scenario, streams=streams, metric=metric)
        if not problem._can_judge(problem._scored):
            raise InputError(
                f"scenario: of {len(stream.test):,} steps to test or validate on, fewer than "
                f"{_FEWEST_STEPS} with a target would be scored. Give the task longer spans, or "
                "lower scenario.start or scenario.scored_from"
            )
        return problem

    # When the change happens.

    @property
    def _change(self) -> Scenario:
        return self.scenario or _NO_CHANGE

    def _row(self, share: float) -> int:
        """The place among the test steps that lies this ``share`` of the way through them."""
        return round(share * len(self.test))

    @property
    def _first_changed_row(self) -> int:
        return min(self._row(self._change.start), len(self.test) - 1)

    @property
    def _scored(self) -> slice:
        """The test steps that the task's own metrics cover."""
        scenario = self._change
        if scenario.scored_from is None:
            return slice(self._row(scenario.start), None)
        return slice(self._row(scenario.scored_from), None)

    @cached_property
    def _changed_steps(self) -> np.ndarray:
        """All from the start of the change to the end of the test span."""
        return np.arange(self.test[self._first_changed_row], self.test[-1] + 1)

    @property
    def _ramp_length(self) -> int:
        """The number of steps until the change is whole."""
        if not self._change.ramp:
            return 1
        last_row = max(self._row(self._change.end) - 1, self._first_changed_row)
        return self.test[last_row] + 1 - self._changed_steps[0]

    def phases(self, readout: Readout) -> Sequence[Phase]:
        steps = self._changed_steps
        done = np.minimum(np.arange(1, len(steps) + 1) / self._ramp_length, 1)
        change_inputs = functools.partial(self._changed_inputs, self.streams, done[:, None])
        return [
            *super().phases(readout),
            Phase(steps=steps, change_inputs=change_inputs),
            *self._stairs(),
        ]

    def _stairs(self) -> Iterator[Phase]:
        """A phase for each step of the network's change. The last goes on to the end."""
        if not self._change.changes_network:
            return
        count = min(self._change.stairs, self._ramp_length)
        firsts = np.arange(1, count) * self._ramp_length // count
        for number, steps in enumerate(np.split(self._changed_steps, firsts)):
            yield self._stair(steps, Stair(number / count, (number + 1) / count), self.streams)

    # What the change is.

    def _stair(self, steps: np.ndarray, stair: Stair, streams: Streams) -> Phase:
        scenario = self._change

        def change_network(network: Network) -> Network:
            for index, reservoir in enumerate(network.reservoirs):
                changed = scenario.change_reservoir(reservoir, stair, _draws(streams, index))
                network = network.with_reservoir(index, changed)
            return network

        def change_features(features: np.ndarray) -> np.ndarray:
            return scenario.change_features(features, stair.after, _draws(streams))

        return Phase(steps=steps, change_network=change_network, change_features=change_features)

    def _changed_inputs(self, streams: Streams, done: np.ndarray, inputs: np.ndarray) -> np.ndarray:
        inputs = inputs.copy()  # which a scenario may then change in place
        return self._change.change_inputs(inputs, done, self._usual_inputs, _draws(streams))

    @cached_property
    def _usual_inputs(self) -> np.ndarray:
        return self.training_inputs

    # The network's run, with any remedy.

    @property
    def channel_sources(self) -> Sequence[int] | None:
        return self.stream.channel_sources

    def make_network(self, model: Model, streams: Streams) -> Network:
        return self.stream.make_network(model, streams)

    def changing_features(
        self, network: Network, phases: Sequence[Phase], plasticity: Plasticity | None
    ) -> Simulation:
        plain = super().changing_features(network, phases, plasticity)
        remedy = plasticity.rule if plasticity else None
        changing = plain.network
        inputs = plain.inputs
        if isinstance(remedy, InputNormaliser):
            inputs = remedy.steadied(inputs, self._usual_inputs)
        if isinstance(remedy, StateNormaliser):
            changing = remedy.steadied(changing, network, self._usual_inputs)
        run = _Run(changing, inputs, self.start)
        if isinstance(remedy, SimulatedChanges):
            expected = replace(self, scenario=self.rehearsed or self.scenario)
            run.rehearsals = list(expected._rehearsals(network, remedy))
        return run

    def _rehearsals(self, network: Network, remedy: SimulatedChanges) -> Iterator[Stretch]:
        """The training steps in stretches, each under a change of its own."""
        pieces = np.array_split(self.known_training_steps, remedy.draws)
        shares = remedy.shares(self.streams("simulated changes"))
        for number, (fitted, share) in enumerate(zip(pieces, shares, strict=True), start=1):
            if not len(fitted):
                continue
            span = slice(max(fitted[0] - _WARM_UP, self.start), fitted[-1] + 1)
            streams = self.streams.of_part(number)
            steps = np.arange(span.stop - span.start)
            done = np.full((len(steps), 1), share)
            inputs = self._changed_inputs(streams, done, self.inputs[span])
            phases = [self._stair(steps, Stair(0, share), streams)]
            run = changing_run(network, inputs, 0, phases, plasticity=None)
            weights = weights_at(self.weights, span)
            yield Stretch(run, self.targets[span], fitted - span.start, weights)

    def fit_phase(
        self, features: Simulation, readouts: Sequence[Readout], phase: Phase
    ) -> Sequence[Fitted]:
        if isinstance(features, _Run) and features.rehearsals:
            return fit_steps_together(readouts, features.rehearsals)
        return super().fit_phase(features, readouts, phase)

    # The scores.

    def _can_judge(self, rows: slice) -> bool:
        return len(self._known(self.test[rows])) >= _FEWEST_STEPS

    def _on(self, rows: slice) -> Supervised:
        """The stream, with only these of its test steps."""
        return replace(self.stream, test=self.test[rows])

    def judge(self, predictions: np.ndarray) -> Outcome:
        outcome = self._on(self._scored).judge(predictions[self._scored])
        return outcome | self._judge_parts(predictions) | self._over_time(predictions)

    def _judge_each(self, predictions: np.ndarray) -> Sequence[Mapping[str, float]]:
        return self._on(self._scored)._judge_each(predictions[:, self._scored])

    def _judge_parts(self, predictions: np.ndarray) -> Outcome:
        outcome = Outcome({})
        if self.scenario is None:
            return outcome
        start = self._row(self.scenario.start)
        end = self._row(self.scenario.end)
        for part, rows in zip(
            PARTS, (slice(start), slice(start, end), slice(end, None)), strict=True
        ):
            if self._can_judge(rows):
                outcome |= self._on(rows).judge(predictions[rows]).only(self.metric).named(part)
        return outcome

    def _over_time(self, predictions: np.ndarray) -> Outcome:
        """The error in each window of the test span, and the steps at which the change lies."""
        count = min(_MOST_WINDOWS, len(self.test) // _FEWEST_STEPS)
        windows = np.array_split(np.arange(len(self.test)), count)
        arrays = {
            "steps": np.array([rows.mean() for rows in windows]),
            "errors": self.stream.errors_in(windows, predictions),
        }
        if self.scenario:
            start = self._row(self.scenario.start)
            arrays["change"] = np.array([start, start + self._ramp_length - 1])
        return Outcome({}, {OVER_TIME + name: values for name, values in arrays.items()})

    def check_evidence(self, predictions: np.ndarray) -> Outcome:
        return self._on(self._scored).check_evidence(predictions[self._scored])

    def baselines(self, readout: Readout) -> Outcome:
        """The linear model meets the changed inputs. The other baselines have none."""
        inputs = changed_inputs(self.inputs, self.phases(readout))
        return replace(self._on(self._scored), inputs=inputs).baselines(readout)

    def validation(self) -> Self:
        """It has as many steps as the test span, up to half of the training span.

        It meets another draw of the change, since a supervised rule chooses on it within a trial.
        """
        share = min(len(self.test) / len(self.train), 0.5)
        streams = self.streams.of_part(0)  # the rehearsals count from 1
        return self.of(self.stream.holding_out(share), self.scenario, streams, self.metric)

    def on_training_span(self) -> Self:
        raise InputError("probe.training_score=true: a scenario changes only the test span")


def _draws(streams: Streams, reservoir: int = 0) -> np.random.Generator:
    """The generator of a change, from its start. Each reservoir of a network has its own."""
    return streams.of_part(reservoir)("scenario")
