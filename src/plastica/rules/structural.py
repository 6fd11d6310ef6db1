"""Structural plasticity: rules that add and remove connections."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from plastica.core.settings import Count, InputError, OpenFraction, Positive, at_most
from plastica.kernels import structural
from plastica.kernels.layout import state_buffer
from plastica.networks.reservoir import Conditions, DivergenceError, Reservoir
from plastica.rules.base import Adaptation, Seed, StatefulRule
from plastica.rules.carry import Carry, GeneratorState, RuleState
from plastica.rules.supervision import Supervision
from plastica.rules.synapses import (
    PlasticSynapses,
    join_weights,
    pack_synapses,
    split_weights,
    unpack_synapses,
)

SETTLED_TURNOVER = 0.01
RAPID_GROWTH = 0.5  # synapses gained less those lost, for each neuron and window
_MOST_ACTIVITY_VALUES = 2**22
_FIRST_ROOM = 24  # slots for each neuron. An unused one costs as much time as a synapse
_ROOM_FACTOR = 1.25

Signal = Literal["mean", "std"]
Partner = Literal["random", "correlated"]


@dataclass(frozen=True, eq=False)
class GrowthState(RuleState):
    """What a structural rule remembers, perhaps in the middle of a window.

    Attributes:
        synapses: The connections that it may change.
        window: The length of the present window.
        steps_left: The steps until that window ends, at least 1.
        watched: Its states so far that will be averaged, of shape (steps, units).
        lengths: The stream that draws the lengths of later windows.
        choices: The stream that picks which synapses to add and to prune.
    """

    synapses: PlasticSynapses
    window: int
    steps_left: int
    watched: np.ndarray
    lengths: GeneratorState
    choices: GeneratorState


@dataclass(frozen=True, kw_only=True)
class HADSP(StatefulRule):
    """Homeostatic activity-dependent structural plasticity (Cazalets and Dambre, 2023).

    The rule adds and removes synapses to keep each neuron's activity within a band. It cuts the
    input into windows. After each window, with ⟨x⟩ a neuron's mean state over it::

        ⟨x⟩ ≤ ρ − β:  gain a synapse from another neuron that also needs one
        ⟨x⟩ ≥ ρ + β:  lose a synapse from one of its inputs

    Both choices are made at random. A synapse adds ``increment`` to the weight between two neurons.
    A neuron that already listens to γ others strengthens one of those. Negative weights and
    self-connections that the reservoir starts with are left alone.

    The metric ``turnover`` is the share of neurons that change in a window, over the last fifth of
    the windows. The run has ``settled`` if that is below 1%. It is reported as still growing if, on
    balance, over half of the neurons gain a synapse in each of those windows. The history holds,
    for each window, the synapses ``added`` and ``pruned``, and each neuron's ``activity``. Of a
    very long run it keeps only the last four million activities.

    Args:
        target_rate: ρ, the middle of the band.
        band_width: β, the distance from the middle to each edge.
        increment: The weight of one synapse.
        max_partners: γ, the most distinct neurons that one neuron listens to. None is no cap.
        window: Steps between changes.
        averaged_steps: Average only this many steps at the end of a window. None is all of them.
        longest_window: Draw each window's length log-uniformly from ``window`` up to this.
        signal: What is held in the band: the window's ``mean`` or its ``std``.
        partner: Who is chosen among the candidates: a ``random`` one, or the most ``correlated``.

    >>> silent = Reservoir(np.zeros((20, 20)), input_weights=np.full(20, 0.2))
    >>> grown = HADSP().adapt(silent, np.ones(2000), rng=0).reservoir
    >>> bool(np.all(abs(grown.run(np.ones(100))[-1] - 0.8) < 0.1))
    True
    """

    target_rate: OpenFraction = 0.8
    band_width: Positive = 0.1
    increment: Positive = 0.05
    max_partners: Count | None = 12
    window: Count = 20
    averaged_steps: Count | None = None
    longest_window: Count | None = None
    signal: Signal = "mean"
    partner: Partner = "random"

    def __post_init__(self) -> None:
        super().__post_init__()
        at_most("averaged_steps", self.averaged_steps or 0, self.window, "the window")
        at_most("window", self.window, self.longest_window or self.window, "the longest window")

    def check(self, conditions: Conditions) -> Conditions:
        at_most("window", self.window, conditions.steps, "the number of steps to adapt on")
        return conditions._replace(connected=True)

    def init(self, reservoir: Reservoir, rng: Seed = None) -> Carry:
        rng = np.random.default_rng(rng)
        if self.longest_window is None:
            return self._first_carry(reservoir, lengths=rng, choices=rng)
        # The choices need a stream of their own. Its seed comes from a copy of the generator, so
        # that the windows are those of ``adapt``.
        seed = GeneratorState.of(rng).generator().integers(2**63)
        return self._first_carry(reservoir, lengths=rng, choices=np.random.default_rng(seed))

    def advance(
        self, carry: Carry, inputs: ArrayLike, targets: np.ndarray | None = None
    ) -> tuple[np.ndarray, Carry]:
        if not isinstance(carry.rule_state, GrowthState):
            raise InputError(f"this carry is another rule's: use that of {self!r}.init")
        inputs = carry.reservoir.as_inputs(inputs)
        states = np.empty((len(inputs), carry.reservoir.units))
        carry, _ = self._grow(carry, inputs, states)
        return states, carry

    def adapt(
        self,
        reservoir: Reservoir,
        inputs: ArrayLike,
        rng: Seed = None,
        supervision: Supervision | None = None,
    ) -> Adaptation:
        inputs = reservoir.as_inputs(inputs)
        self.check(Conditions.of(reservoir, inputs))
        rng = np.random.default_rng(rng)

        # Here the length of the input is known, so one stream serves for both: first the lengths of
        # as many windows as could fit, and then the choices.
        lengths = GeneratorState.of(rng).generator()
        self._window_lengths(len(inputs) // self.window, rng)
        carry = self._first_carry(reservoir, lengths, choices=rng, longest=len(inputs))
        carry, log = self._grow(carry, inputs, states=np.empty((0, reservoir.units)))
        # Whatever draws from ``rng`` next must not repeat these choices.
        rng.bit_generator.state = carry.rule_state.choices.generator().bit_generator.state

        late = slice(-max(1, len(log.added) // 5), None)
        turnover = (log.added + log.pruned)[late].mean() / reservoir.units
        growth = (log.added - log.pruned)[late].mean() / reservoir.units
        return Adaptation(
            carry.reservoir,
            history=log._asdict(),
            metrics={"settled": float(turnover < SETTLED_TURNOVER), "turnover": float(turnover)},
            still_growing=bool(growth > RAPID_GROWTH),
            carry=carry,
        )

    def quiet_steps(self, rule_state: GrowthState) -> int:
        """The number of coming steps after which it will change nothing."""
        return rule_state.steps_left - 1

    def watch(self, rule_state: GrowthState, states: np.ndarray) -> GrowthState:
        """Its state after seeing the ``states`` of some of its :meth:`quiet_steps`."""
        steps_left = rule_state.steps_left - len(states)
        count = max(0, (self.averaged_steps or rule_state.window) - steps_left)
        seen = np.vstack([rule_state.watched, states])
        return rule_state.replace(steps_left=steps_left, watched=seen[len(seen) - count :])

    def _first_carry(
        self,
        reservoir: Reservoir,
        lengths: np.random.Generator,
        choices: np.random.Generator,
        longest: int | None = None,
    ) -> Carry:
        """The carry before a first window of at most ``longest`` steps."""
        window = int(self._window_lengths(1, lengths)[0])
        window = min(window, longest or window)
        rule_state = GrowthState(
            PlasticSynapses.none(),
            window=window,
            steps_left=window,
            watched=np.empty((0, reservoir.units)),
            lengths=GeneratorState.of(lengths),
            choices=GeneratorState.of(choices),
        )
        return Carry.at_rest(reservoir, rule_state)

    def _window_lengths(self, count: int, rng: np.random.Generator) -> np.ndarray:
        if self.longest_window is None:
            return np.full(count, self.window)
        stretch = (self.longest_window / self.window) ** rng.random(count)
        return (self.window * stretch).round().astype(np.int64)

    def _schedule(
        self, before: GrowthState, steps: int
    ) -> tuple[np.ndarray, np.ndarray, GeneratorState]:
        """The windows that the next ``steps`` complete, and the one that they leave open.

        Returns the length of each, the step at which each ends, and the stream of lengths after.
        """
        enough = steps // self.window + 1
        later = self._window_lengths(enough, before.lengths.generator())
        ends = np.cumsum([before.steps_left, *later])
        completed = int(np.count_nonzero(ends <= steps))

        rng = before.lengths.generator()  # once more, so that it gives only the lengths in use
        lengths = np.concatenate([[before.window], self._window_lengths(completed, rng)])
        return lengths, ends[: completed + 1], GeneratorState.of(rng)

    def _grow(
        self, carry: Carry, inputs: np.ndarray, states: np.ndarray
    ) -> tuple[Carry, structural.GrowthLog]:
        """Take the steps. ``states`` has a row to fill for each, or no rows at all."""
        reservoir = carry.reservoir
        units = reservoir.units
        before: GrowthState = carry.rule_state
        lengths, ends, later_lengths = self._schedule(before, len(inputs))
        windows = self._windows(lengths, ends, before.watched, len(inputs))
        completed = len(ends) - 1
        log = _empty_log(completed, units)

        increment = float(self.increment)
        max_partners = min(int(self.max_partners or units), units)
        fixed, synapses = split_weights(reservoir.weights, before.synapses, increment)
        state = state_buffer(carry.state)
        choices = before.choices.generator()
        homeostat = self._homeostat()
        room = _FIRST_ROOM
        done = 0
        while done < len(ends):  # the kernel comes back whenever a neuron needs more slots
            network, tables = pack_synapses(
                reservoir, fixed, synapses, increment, max_partners, room
            )
            done = structural.grow(
                network, tables, homeostat, state, inputs, windows, done, choices, log, states
            )
            synapses = unpack_synapses(network, tables, fixed)
            room = round(_ROOM_FACTOR * tables.entries.shape[1])
        if not np.isfinite(state[:units]).all() or not np.isfinite(log.activity[-1:]).all():
            raise DivergenceError("the states overflowed during growth")

        steps_left = int(ends[-1]) - len(inputs)
        watched_so_far = max(0, windows.watched_steps[-1] - steps_left)
        after = GrowthState(
            synapses,
            window=int(lengths[-1]),
            steps_left=steps_left,
            watched=windows.states[:watched_so_far],
            lengths=later_lengths,
            choices=GeneratorState.of(choices),
        )
        grown = reservoir.replace(weights=join_weights(fixed, synapses, increment))
        return carry.replace(reservoir=grown, state=state[:units], rule_state=after), log

    def _windows(
        self, lengths: np.ndarray, ends: np.ndarray, watched: np.ndarray, steps: int
    ) -> structural.Windows:
        """The windows for the kernel, which takes ``steps`` more after the states ``watched``."""
        watched_steps = lengths
        if self.averaged_steps is not None:
            watched_steps = np.full(len(lengths), self.averaged_steps)
        rows = min(watched_steps.max(), len(watched) + steps)
        states = np.empty((rows, watched.shape[1]))
        states[: len(watched)] = watched
        return structural.Windows(ends, watched_steps, states)

    def _homeostat(self) -> structural.Homeostat:
        return structural.Homeostat(
            low=float(self.target_rate - self.band_width),
            high=float(self.target_rate + self.band_width),
            by_spread=self.signal == "std",
            by_correlation=self.partner == "correlated",
            saturation=np.inf,
            saturation_factor=1.0,
        )


def _empty_log(windows: int, units: int) -> structural.GrowthLog:
    kept = min(windows, max(1, _MOST_ACTIVITY_VALUES // units))
    return structural.GrowthLog(
        activity=np.zeros((kept, units)),
        added=np.zeros(windows, np.int64),
        pruned=np.zeros(windows, np.int64),
    )


@dataclass(frozen=True, kw_only=True)
class MeanHAG(HADSP):
    """Hebbian architecture generation (HAG) on the mean state (Cazalets and Dambre, 2025).

    This is :class:`HADSP` with a choice of partner. Among the neurons j that also need a synapse,
    neuron i takes the one whose states are most like its own over the window::

        partner(i) = argmax_j Pearson(x_i, x_j)

    Pruning stays random, and the windows vary in length. The authors put no cap on the number of
    partners, which is ``max_partners=null`` here.
    """

    longest_window: Count | None = 100
    partner: Partner = "correlated"


@dataclass(frozen=True, kw_only=True)
class VarianceHAG(MeanHAG):
    """Hebbian architecture generation on the spread of the state (Cazalets and Dambre, 2025).

    This is :class:`MeanHAG`, except that the band holds each neuron's standard deviation::

        std(x) ≤ ρ − β:  gain a synapse
        std(x) ≥ ρ + β:  lose a synapse

    A saturated neuron varies little, and would ask for ever more synapses. Its incoming weights are
    therefore scaled down.

    Args:
        saturation: A neuron that stays at or above this through a window is saturated.
        saturation_factor: Its inputs are then multiplied by this.
    """

    target_rate: OpenFraction = 0.1
    band_width: Positive = 0.05
    signal: Signal = "std"
    saturation: OpenFraction = 0.9
    saturation_factor: OpenFraction = 0.9

    def _homeostat(self) -> structural.Homeostat:
        homeostat = super()._homeostat()
        return homeostat._replace(
            saturation=float(self.saturation), saturation_factor=float(self.saturation_factor)
        )
