"""One reservoir under a rule that stays on: where it stands, and how it goes on from there."""

import dataclasses
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from plastica.core.errors import DivergenceError
from plastica.core.settings import InputError
from plastica.core.storage import Arrays, Storable
from plastica.kernels.dynamics import Loop
from plastica.networks.noise import Disturbed
from plastica.networks.reservoir import Reservoir
from plastica.readouts import Fitted
from plastica.rules.base import Advances
from plastica.rules.carry import Carry
from plastica.rules.combinators import learner_of
from plastica.rules.learning import Learner


class Progress(Storable):
    """A carry, which may be held as a learner that has stopped. It never changes.

    To turn one into the other takes as long as a thousand steps, and to copy a learner as long as
    ten. So each form is made only when it is asked for.

    Args:
        source: The carry, or a learner that nothing else will use again.
        activity: The neurons' activity in it.
    """

    def __init__(self, source: Carry | Learner, activity: np.ndarray) -> None:
        self.activity = activity
        self._source = source
        self._learner = source if isinstance(source, Learner) else None

    @classmethod
    def of(cls, carry: Carry) -> Self:
        """The progress that ``carry`` describes."""
        return cls(carry, carry.state)

    @cached_property
    def carry(self) -> Carry:
        """The reservoir, its activity and the rule's own state."""
        if isinstance(self._source, Learner):
            return self._source.carry()
        return self._source

    def learner(self, rule: Advances) -> Learner:
        """A new learner that goes on from here."""
        if self._learner is None:
            self._learner = learner_of(rule, self.carry)
        return self._learner.copy()

    def to_arrays(self) -> dict[str, np.ndarray]:
        return self.carry.to_arrays()

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> Self:
        return cls.of(Carry.from_arrays(arrays))

    def __reduce__(self) -> tuple[Any, ...]:
        return self.of, (self.carry,)  # a learner may hold a compiled kernel


class LearningReservoir(Reservoir):
    """Stands in for a reservoir. Each ``run`` goes on from the last, with the rule at work.

    Args:
        rule: What acts on it.
        start: Where the rule stands before the first run.
        original: The reservoir that it stands in for, which brings the noise of a fit.
    """

    def __init__(self, rule: Advances, start: Progress, original: Reservoir) -> None:
        fields = dataclasses.fields(original)
        vars(self).update({field.name: getattr(original, field.name) for field in fields})
        self._rule = rule
        self._start = start
        self._disturbed = original if isinstance(original, Disturbed) else None
        self._learner: Learner | None = None
        self._activity = start.activity

    def run(self, inputs: ArrayLike, initial_state: ArrayLike = 0.0) -> np.ndarray:
        inputs = self.as_inputs(inputs)
        learner = self._learner_at(initial_state)
        if self._disturbed:
            inputs = np.hstack([inputs, self._disturbed.draws_for(inputs, self._activity)])
        states = learner.advance(inputs)
        self._activity = states[-1].copy()
        return states

    def compiles_loop(self, readout: Fitted) -> bool:
        if readout.linear is None or self._disturbed:
            return False
        return self._learner_at(self._activity).closes_loops

    def _close_loop(self, inputs: np.ndarray, state: np.ndarray, loop: Loop) -> np.ndarray:
        try:
            self._activity = self._learner_at(state).feed_back(inputs, loop)
        except DivergenceError:
            if np.isfinite(loop.outputs[-1]).all():  # the outputs do not show where it began
                loop.outputs[:] = np.nan
        return self._activity

    def _learner_at(self, activity: ArrayLike) -> Learner:
        """The one of the last run, unless the network has set another ``activity`` since."""
        goes_on = (self._activity == activity).all()
        if goes_on and self._learner is not None:
            return self._learner
        if goes_on and not self._disturbed:
            self._learner = self._start.learner(self._rule)
            return self._learner

        carry = self._start.carry if self._learner is None else self.progress().carry
        self._activity = np.broadcast_to(activity, self.units)
        reservoir = carry.reservoir
        if self._disturbed:  # the noise comes in as one more input channel for each neuron
            noise_weights = self.noise * np.eye(self.units)
            input_weights = np.hstack([reservoir.input_weights, noise_weights])
            reservoir = reservoir.replace(input_weights=input_weights)
        carry = carry.replace(reservoir=reservoir, state=self._activity)
        self._learner = learner_of(self._rule, carry)
        return self._learner

    def progress(self) -> Progress:
        """Where the rule stands after the last run."""
        if self._learner is None:
            raise InputError(
                "stays_on=true: a rule can stay on only in a network whose advance calls the run "
                "or the advance of each of its reservoirs"
            )
        if not self._disturbed:
            return Progress(self._learner, self._activity)
        carry = self._learner.carry()
        input_weights = carry.reservoir.input_weights[:, : self.channels]
        quiet = carry.reservoir.replace(input_weights=input_weights)
        return Progress.of(carry.replace(reservoir=quiet))
