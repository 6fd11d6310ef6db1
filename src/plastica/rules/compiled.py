"""What the rules that act at every step, inside a compiled loop over time, have in common."""

import dataclasses
import itertools
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self, TypeGuard

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from plastica.core.settings import InputError, SettingError
from plastica.kernels import layout
from plastica.kernels.dynamics import NO_LOOP, Loop
from plastica.networks.reservoir import Activation, Conditions, Reservoir
from plastica.networks.wiring import MOST_DENSE_UNITS
from plastica.readouts.online import FittedRLS
from plastica.rules.base import (
    Adaptation,
    Seed,
    StatefulRule,
    checked_inputs,
    checked_targets,
    conditions_of_a_stream,
)
from plastica.rules.carry import Carry, RuleState
from plastica.rules.learning import (
    Alone,
    BlowUpError,
    EpochRecord,
    Learner,
    as_one_of_several,
    as_the_only_one,
    run_epochs,
)
from plastica.rules.supervision import Supervision

LARGEST_VALUE = 1e100  # of a weight, a gain or a bias


@dataclass(frozen=True, eq=False)
class StepState(RuleState):
    """What a rule that acts at every step remembers.

    Attributes:
        traces: One number for each neuron, such as BCM's threshold, or several rows of those.
        silent: The connections whose weight is exactly 0 just now, as ``target * units + source``.
            A reservoir drops those, but they may grow again.
        readout: The one whose error the rule reads, once it has seen a target.
    """

    traces: np.ndarray
    silent: np.ndarray
    readout: FittedRLS | None = None


class CompiledRule(StatefulRule):
    """Base of a rule whose steps a kernel takes. Some kernels take those of several at once."""

    @property
    def changes_weights(self) -> bool:
        """Whether it changes the recurrent weights."""
        return False

    @property
    def fills_matrix(self) -> bool:
        """Whether the zero weights learn too."""
        return self.changes_weights and getattr(self, "all_weights", False)

    def initial_traces(self, reservoir: Reservoir, rng: np.random.Generator) -> ArrayLike:
        """The traces before the first step: one number, or one for each neuron. Not compiled."""
        return 0.0

    def end_epoch(self, traces: np.ndarray) -> None:
        """Change the rule's rows of padded ``traces`` in place, after a pass over the inputs."""

    def as_steps(self, activation: Activation) -> "CompiledRule | None":
        """The same rule as a ``StepRule``, so that it can share a loop with those. Or None."""
        return None

    @abstractmethod
    def fuses(self, rules: Sequence["CompiledRule"]) -> bool:
        """Whether :meth:`learner` can run these rules, of which it is one, in a single loop."""

    @abstractmethod
    def learner(self, rules: Sequence[Any], carry: Carry) -> Learner:
        """The rules at work on a copy of ``carry``, which has a state for each of them."""

    def check(self, conditions: Conditions) -> Conditions:
        if not self.changes_weights:
            return conditions
        if self.fills_matrix and conditions.units > MOST_DENSE_UNITS:
            problem = f"needs a full matrix, so at most {MOST_DENSE_UNITS:,} units"
            fix = f"Use fewer than {conditions.units:,}, or all_weights=false"
            raise SettingError("all_weights", "true", f"{problem}. {fix}")
        if not self.fills_matrix and not conditions.connected:
            raise InputError(
                f"{type(self).__name__} changes existing connections, and this reservoir has "
                "none: use model=esn, or set model.density above 0"
            )
        return conditions._replace(connected=True)

    def initial_rule_state(self, reservoir: Reservoir, rng: Seed) -> StepState:
        """The ``rule_state`` of :meth:`init`, with no check of the reservoir."""
        traces = np.asarray(self.initial_traces(reservoir, np.random.default_rng(rng)), float)
        shape = (*traces.shape[:-1], reservoir.units)
        return StepState(np.broadcast_to(traces, shape), silent=np.empty(0, np.int64))

    def init(self, reservoir: Reservoir, rng: Seed = None) -> Carry:
        self.check(conditions_of_a_stream(reservoir))
        return Carry.at_rest(reservoir, self.initial_rule_state(reservoir, rng))

    def advance(
        self, carry: Carry, inputs: ArrayLike, targets: np.ndarray | None = None
    ) -> tuple[np.ndarray, Carry]:
        learner = Alone(self.learner, self, carry)
        inputs = carry.reservoir.as_inputs(inputs)
        return learner.advance(inputs, targets), learner.carry()

    def adapt(
        self,
        reservoir: Reservoir,
        inputs: ArrayLike,
        rng: Seed = None,
        supervision: Supervision | None = None,
    ) -> Adaptation:
        if not is_compiled(self):
            return super().adapt(reservoir, inputs, rng, supervision)
        return next(self._results(reservoir, inputs, rng, supervision, every_epoch=False))

    def stages(
        self,
        reservoir: Reservoir,
        inputs: ArrayLike,
        rng: Seed = None,
        supervision: Supervision | None = None,
    ) -> Iterator[Adaptation]:
        if not is_compiled(self):
            return super().stages(reservoir, inputs, rng, supervision)
        return self._results(reservoir, inputs, rng, supervision, every_epoch=True)

    def _results(
        self,
        reservoir: Reservoir,
        inputs: ArrayLike,
        rng: Seed,
        supervision: Supervision | None,
        every_epoch: bool,
    ) -> Iterator[Adaptation]:
        inputs = checked_inputs(self, reservoir, inputs)
        targets = checked_targets(self, inputs, supervision)
        carry = as_one_of_several(self.init(reservoir, rng))
        for result in run_epochs(self.learner, [self], carry, inputs, targets, every_epoch):
            assert result.carry is not None
            yield dataclasses.replace(result, carry=as_the_only_one(result.carry))


def is_compiled(rule: object) -> TypeGuard[CompiledRule]:
    """Whether a kernel does all that ``rule`` does, as no subclass has added to its steps."""
    if not isinstance(rule, CompiledRule):
        return False
    return type(rule).init is CompiledRule.init and type(rule).advance is CompiledRule.advance


class KernelLearner(Learner):
    """A carry in the kernels' layout.

    Attributes:
        network: The packed reservoir, which a kernel changes in place.
        state: The padded activity, likewise.
        traces: The padded traces of one rule after another, as rows, likewise.
        readouts: Each rule's readout, if it has one.
        weights: The connections that learn. Its values are those at the start.
        positions: Where each of those lies in the packed network.
    """

    def __init__(self, rules: Sequence[CompiledRule], carry: Carry) -> None:
        if not all(isinstance(rule_state, StepState) for rule_state in carry.rule_state):
            raise InputError(f"this carry is another rule's: use that of {rules[0]!r}.init")
        self.rules = rules
        self.start = carry
        self.units = carry.reservoir.units
        self.changes_weights = any(rule.changes_weights for rule in rules)
        self.fills_matrix = any(rule.fills_matrix for rule in rules)

        reservoir = carry.reservoir
        silent = np.concatenate([rule_state.silent for rule_state in carry.rule_state])
        self.weights = _with_zeros_at(silent, reservoir.weights)
        if self.fills_matrix or self.weights.nnz == self.units**2:
            self.weights = reservoir.full_weights
            self.network, self.positions = reservoir.pack_dense()
        else:
            self.network, self.positions = reservoir.pack(self.weights)
        self.state = layout.state_buffer(carry.state)
        by_rule = [np.atleast_2d(rule_state.traces) for rule_state in carry.rule_state]
        self.traces = np.array([layout.pad(row) for rows in by_rule for row in rows])
        self._first_rows = np.cumsum([0, *map(len, by_rule)]).tolist()
        self.readouts = [rule_state.readout for rule_state in carry.rule_state]

    @property
    def traces_by_rule(self) -> list[np.ndarray]:
        """Each rule's own rows of the traces, as views."""
        return [self.traces[first:end] for first, end in itertools.pairwise(self._first_rows)]

    def copy(self) -> Self:
        twin = super().copy()
        network = self.network
        recurrent = network.recurrent
        if self.changes_weights:
            values = layout.aligned_zeros(len(recurrent.values))
            values[:] = recurrent.values
            recurrent = recurrent._replace(values=values)
        twin.network = network._replace(
            recurrent=recurrent,
            gain=network.gain.copy(),
            bias=network.bias.copy(),
            leak=network.leak.copy(),
        )
        twin.state = self.state.copy()
        twin.traces = self.traces.copy()
        twin.readouts = self.readouts.copy()
        return twin

    @abstractmethod
    def run_kernel(
        self, inputs: np.ndarray, targets: np.ndarray | None, loop: Loop, states: np.ndarray
    ) -> None:
        """Take the steps. ``states`` has a row to fill for each, or no rows at all."""

    @property
    def closes_loops(self) -> bool:
        return True

    def feed_back(self, inputs: np.ndarray, loop: Loop) -> np.ndarray:
        self.run_kernel(inputs, None, loop, np.empty((0, self.units)))
        self._require_bounded(*self._parameters())
        return self.state[: self.units].copy()

    def advance(self, inputs: np.ndarray, targets: np.ndarray | None = None) -> np.ndarray:
        states = np.empty((len(inputs), self.units))
        if len(inputs):
            self.run_kernel(inputs, targets, NO_LOOP, states)
            self._require_bounded(*self._parameters())
        return states

    def epoch(self, inputs: np.ndarray, targets: np.ndarray | None = None) -> EpochRecord:
        weights_before, _, _ = self._parameters()
        self.state[:] = 0
        self.run_kernel(inputs, targets, NO_LOOP, np.empty((0, self.units)))
        for rule, traces in zip(self.rules, self.traces_by_rule, strict=True):
            rule.end_epoch(traces)
        weights, gain, bias = self._parameters()
        self._require_bounded(weights, gain, bias)
        weight_change = float(np.linalg.norm(weights - weights_before))
        return EpochRecord(weight_change, gain.mean(), bias.mean())

    def carry(self) -> Carry:
        values, gain, bias = self._parameters()
        changes: dict[str, Any] = {
            "gain": gain,
            "bias": bias,
            "leak": self.network.leak[: self.units],
        }
        silent = np.empty(0, np.int64)
        if self.changes_weights:
            parts = (values, self.weights.indices, self.weights.indptr)
            changes["weights"] = sparse.csr_array(parts, shape=self.weights.shape)
            if not self.fills_matrix and not values.all():
                silent = _places_of_zeros(changes["weights"])
        rule_states = []
        for before, rows, readout in zip(
            self.start.rule_state, self.traces_by_rule, self.readouts, strict=True
        ):
            traces = rows[:, : self.units].reshape(before.traces.shape)
            rule_states.append(StepState(traces, silent, readout))
        return self.start.replace(
            reservoir=self.start.reservoir.replace(**changes),
            state=self.state[: self.units],
            rule_state=tuple(rule_states),
        )

    def _parameters(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The present values of :attr:`weights`, the gains and the biases."""
        weights = self.network.recurrent.values[self.positions]
        return weights, self.network.gain[: self.units], self.network.bias[: self.units]

    def _require_bounded(self, *parameters: np.ndarray) -> None:
        for values in parameters:
            if not (np.abs(values) < LARGEST_VALUE).all():  # a NaN fails this too
                raise BlowUpError("the weights, gains or biases overflowed")
        if np.isnan(self.network.leak[: self.units]).any():
            raise BlowUpError("a leak overflowed")
        if not np.isfinite(self.state[: self.units]).all():
            raise BlowUpError("the states overflowed")


def _with_zeros_at(places: np.ndarray, weights: sparse.csr_array) -> sparse.csr_array:
    """``weights``, with a stored zero at each of the ``places`` that has no weight."""
    if len(places) == 0:
        return weights
    entries = weights.tocoo()
    targets, sources = np.divmod(places, weights.shape[0])
    rows = np.concatenate([entries.row, targets])
    columns = np.concatenate([entries.col, sources])
    values = np.concatenate([entries.data, np.zeros(len(places))])
    return sparse.csr_array((values, (rows, columns)), shape=weights.shape)


def _places_of_zeros(weights: sparse.csr_array) -> np.ndarray:
    entries = weights.tocoo()
    places = entries.row.astype(np.int64) * weights.shape[0] + entries.col
    return places[entries.data == 0]
