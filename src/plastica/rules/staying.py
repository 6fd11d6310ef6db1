"""A network whose rule stays on: it goes on adapting to each input as that comes."""

import contextlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from plastica.core.errors import DivergenceError
from plastica.core.settings import InputError
from plastica.core.storage import Storable
from plastica.networks.contract import Network, Pooling, advance, pool
from plastica.networks.noise import Disturbed
from plastica.networks.reservoir import Reservoir
from plastica.readouts import Fitted
from plastica.rules.base import Advances
from plastica.rules.carry import Carry
from plastica.rules.progress import LearningReservoir, Progress

_TRIED_STEPS = 64
_SHARED_STEPS = 37  # a prime, so that it is likely to fall inside any window
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Moment(Storable):
    """All that a :class:`PlasticNetwork` remembers after some step.

    Attributes:
        activity: The state of the network inside it.
        progress: For each reservoir, what the rule has made of it, and the rule's own state.
    """

    activity: np.ndarray
    progress: tuple[Progress, ...]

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
        return Moment(self.network.initial_state(), tuple(map(Progress.of, self.carries)))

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
        return features, Moment(activity, moment.progress).as_state()

    def _at_work(self, moment: Moment) -> Network:
        """A copy of the network for one call, whose reservoirs learn whenever it runs them."""
        pairs = zip(self.network.reservoirs, moment.progress, strict=True)
        learning = [LearningReservoir(self.rule, start, original) for original, start in pairs]
        return _with_reservoirs(self.network, learning)

    def now(self, state: np.ndarray) -> Network:
        """The network inside, as the rule has left it in ``state``."""
        (moment,) = state
        return _with_reservoirs(self.network, [each.carry.reservoir for each in moment.progress])

    def changed(
        self, state: np.ndarray, change: Callable[[Network], Network]
    ) -> tuple[Network, np.ndarray]:
        (moment,) = state
        network = change(self.now(state))
        pairs = zip(moment.progress, network.reservoirs, strict=True)
        carries = tuple(each.carry.replace(reservoir=reservoir) for each, reservoir in pairs)
        changed = PlasticNetwork(network, self.rule, carries)
        return changed, Moment(moment.activity, tuple(map(Progress.of, carries))).as_state()

    @property
    def reservoirs(self) -> Sequence[Reservoir]:
        return self.network.reservoirs

    def with_reservoir(self, index: int, reservoir: Reservoir) -> Network:
        carries = list(self.carries)
        if not isinstance(reservoir, Disturbed):  # which is the same reservoir, with noise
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
    progress = []
    for reservoir in working.reservoirs:
        assert isinstance(reservoir, LearningReservoir)
        progress.append(reservoir.progress())
    return Moment(activity, tuple(progress)).as_state()


def _state_after(
    working: Network, activity: np.ndarray, outputs: np.ndarray, before: np.ndarray
) -> np.ndarray:
    """:func:`_state_of` for a closed loop. One that blew up leaves nothing to go on from."""
    if not np.isfinite(outputs[-1]).all():
        return before
    return _state_of(working, activity)
