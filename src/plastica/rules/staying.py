"""A network whose rule stays on: it goes on adapting to each input as that comes."""

import contextlib
import dataclasses
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from plastica.core.errors import DivergenceError
from plastica.core.settings import InputError
from plastica.core.storage import Storable
from plastica.kernels.dynamics import Loop
from plastica.networks.contract import Network, Pooling, advance, pool
from plastica.networks.noise import Disturbed
from plastica.networks.reservoir import Reservoir
from plastica.readouts import Fitted
from plastica.rules.base import Advances
from plastica.rules.carry import Carry
from plastica.rules.combinators import learner_of
from plastica.rules.learning import Learner

_TRIED_STEPS = 64
_SHARED_STEPS = 37  # a prime, so that it is likely to fall inside any window
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Moment(Storable):
    """All that a :class:`PlasticNetwork` remembers after some step.

    Attributes:
        activity: The state of the network inside it.
        carries: For each reservoir, what the rule has made of it, and the rule's own state.
    """

    activity: np.ndarray
    carries: tuple[Carry, ...]

    def as_state(self) -> np.ndarray:
        """An array of one object, which can be copied, stacked and joined like any state."""
        return np.array([self], dtype=object)


@dataclass(frozen=True, eq=False)
class PlasticNetwork(Network):
    """A network in whose reservoirs a rule acts at every step.

    Like any network it never changes itself. What the rule does is a part of its state, so every
    series starts from ``network``, and whatever runs, streams or saves a network serves this one
    too. The rule is given no targets.

    Attributes:
        network: The network at the start of a series.
        rule: Any rule with ``init`` and ``advance``.
        carries: For each reservoir, the carry from which the rule goes on.

    >>> from plastica import rules
    >>> reservoir = Reservoir([[0.5]], input_weights=[1])
    >>> rule = rules.GaussianIP(learning_rate=0.01)
    >>> plastic = PlasticNetwork(reservoir, rule, (rule.init(reservoir),))
    >>> features, state = plastic.advance(np.ones((10, 1)), plastic.initial_state())
    >>> plastic.now(state).bias.round(2), reservoir.bias
    (array([-0.27]), array([0.]))
    """

    network: Network
    rule: Advances
    carries: tuple[Carry, ...]

    snapshots_at_once: ClassVar[int] = 16  # each holds all the weights

    @cached_property
    def _beginning(self) -> Moment:
        """Made once, since moments are equal only if they are the same object."""
        return Moment(self.network.initial_state(), self.carries)

    def initial_state(self) -> np.ndarray:
        return self._beginning.as_state()

    def advance(self, inputs: np.ndarray, state: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        (moment,) = state
        working = self._at_work(moment)
        features, activity = advance(working, inputs, moment.activity)
        return features, _state_of(working, activity)

    def pooled(self, sequences: Sequence[np.ndarray], pooling: Pooling) -> np.ndarray:
        middle = self.reservoirs[0].middle
        return np.array([pool(self.run(inputs), pooling, middle) for inputs in sequences])

    def feed_back(
        self, inputs: np.ndarray, state: np.ndarray, readout: Fitted
    ) -> tuple[np.ndarray, np.ndarray]:
        (moment,) = state
        working = self._at_work(moment)
        outputs, activity = working.feed_back(inputs, moment.activity, readout)
        return outputs, _state_after(working, activity, outputs, state)

    def compiles_loop(self, readout: Fitted) -> bool:
        return self._at_work(self._beginning).compiles_loop(readout)

    def compiled_loop(
        self, inputs: np.ndarray, state: np.ndarray, readout: Fitted, recent: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        (moment,) = state
        working = self._at_work(moment)
        outputs, activity = working.compiled_loop(inputs, moment.activity, readout, recent)
        return outputs, _state_after(working, activity, outputs, state)

    def rest(self, inputs: np.ndarray, state: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """:meth:`advance` with the rule switched off."""
        (moment,) = state
        features, activity = advance(self.now(state), inputs, moment.activity)
        return features, Moment(activity, moment.carries).as_state()

    def _at_work(self, moment: Moment) -> Network:
        """A copy of the network for one call, whose reservoirs learn whenever it runs them."""
        pairs = zip(self.network.reservoirs, moment.carries, strict=True)
        learning = [_Learning(self.rule, carry, original) for original, carry in pairs]
        return _with_reservoirs(self.network, learning)

    def now(self, state: np.ndarray) -> Network:
        """The network inside, as the rule has left it in ``state``."""
        (moment,) = state
        return _with_reservoirs(self.network, [carry.reservoir for carry in moment.carries])

    def changed(
        self, state: np.ndarray, change: Callable[[Network], Network]
    ) -> tuple[Network, np.ndarray]:
        (moment,) = state
        network = change(self.now(state))
        pairs = zip(moment.carries, network.reservoirs, strict=True)
        carries = tuple(carry.replace(reservoir=reservoir) for carry, reservoir in pairs)
        changed = PlasticNetwork(network, self.rule, carries)
        return changed, Moment(moment.activity, carries).as_state()

    @property
    def reservoirs(self) -> Sequence[Reservoir]:
        return self.network.reservoirs

    def with_reservoir(self, index: int, reservoir: Reservoir) -> Network:
        carries = list(self.carries)
        carries[index] = carries[index].replace(reservoir=reservoir)
        network = self.network.with_reservoir(index, reservoir)
        return PlasticNetwork(network, self.rule, tuple(carries))

    def reservoir_inputs(self, index: int, inputs: np.ndarray) -> np.ndarray:
        return self.network.reservoir_inputs(index, inputs)

    def describe(self) -> dict[str, float]:
        return self.network.describe()


def require_no_look_ahead(rule: Advances, reservoir: Reservoir) -> None:
    """Raise an ``InputError`` if later inputs change what ``rule`` gives for earlier ones.

    ``advance`` is handed many steps at once, so nothing else keeps a rule from doing that.
    """
    rng = np.random.default_rng(0)
    inputs = rng.random((_TRIED_STEPS, reservoir.channels))
    other_end = inputs.copy()
    other_end[_SHARED_STEPS:] = rng.uniform(1, 2, other_end[_SHARED_STEPS:].shape)
    start = rule.init(reservoir, rng)
    with contextlib.suppress(DivergenceError):
        first, _ = rule.advance(start, inputs)
        second, _ = rule.advance(start, other_end)
        shared = slice(_SHARED_STEPS)
        if not np.allclose(first[shared], second[shared], rtol=0, atol=_ROUNDING, equal_nan=True):
            raise InputError(
                f"stays_on=true: {type(rule).__name__} looks ahead, or is not deterministic. Later "
                "inputs changed the states that its advance gave for earlier ones, so it would see "
                "the test span before its time. plastica.check_rule says more"
            )


def _with_reservoirs(network: Network, reservoirs: Sequence[Reservoir]) -> Network:
    for index, reservoir in enumerate(reservoirs):
        network = network.with_reservoir(index, reservoir)
    return network


def _state_of(working: Network, activity: np.ndarray) -> np.ndarray:
    """The state of a :class:`PlasticNetwork`, once its ``working`` copy has been run."""
    carries = []
    for reservoir in working.reservoirs:
        assert isinstance(reservoir, _Learning)
        carries.append(reservoir.carry())
    return Moment(activity, tuple(carries)).as_state()


def _state_after(
    working: Network, activity: np.ndarray, outputs: np.ndarray, before: np.ndarray
) -> np.ndarray:
    """:func:`_state_of` for a closed loop. One that blew up leaves nothing to go on from."""
    if not np.isfinite(outputs[-1]).all():
        return before
    return _state_of(working, activity)


class _Learning(Reservoir):
    """Stands in for a reservoir. Each ``run`` goes on from the last, with the rule at work.

    Args:
        rule: What acts on it.
        start: Where the rule stands before the first run.
        original: The reservoir that it stands in for, which brings the noise of a fit.
    """

    def __init__(self, rule: Advances, start: Carry, original: Reservoir) -> None:
        reservoir = start.reservoir
        fields = dataclasses.fields(reservoir)
        vars(self).update({field.name: getattr(reservoir, field.name) for field in fields})
        self._rule = rule
        self._start = start
        self._disturbed = original if isinstance(original, Disturbed) else None
        self._learner: Learner | None = None
        self._activity = start.state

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
        if self._learner is None or not (self._activity == activity).all():
            self._activity = np.broadcast_to(activity, self.units)
            self._learner = self._new_learner(self._activity)
        return self._learner

    def _new_learner(self, activity: np.ndarray) -> Learner:
        carry = self._start if self._learner is None else self.carry()
        reservoir = carry.reservoir
        if self._disturbed:  # the noise comes in as one more input channel for each neuron
            noise_weights = reservoir.noise * np.eye(self.units)
            input_weights = np.hstack([reservoir.input_weights, noise_weights])
            reservoir = reservoir.replace(input_weights=input_weights)
        return learner_of(self._rule, carry.replace(reservoir=reservoir, state=activity))

    def carry(self) -> Carry:
        """Where the rule stands now."""
        if self._learner is None:
            raise InputError(
                "stays_on=true: a rule can stay on only in a network whose advance calls the run "
                "or the advance of each of its reservoirs"
            )
        carry = self._learner.carry()
        if self._disturbed:
            input_weights = carry.reservoir.input_weights[:, : self.channels]
            carry = carry.replace(reservoir=carry.reservoir.replace(input_weights=input_weights))
        return carry
