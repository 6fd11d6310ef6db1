"""The reservoir: a fixed recurrent network of rate neurons."""

import dataclasses
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse, special

from plastica.core.settings import InputError, Leak, NonNegative, SeedNumber, check
from plastica.core.spectrum import spectral_radius
from plastica.kernels import dynamics, layout, side_by_side, stretches
from plastica.kernels.lanes import LANES
from plastica.kernels.side_by_side import Runs
from plastica.networks.contract import (
    DivergenceError,
    Network,
    Pooling,
    StateNetwork,
    loop_together,
    pool,
)
from plastica.readouts import Fitted

Activation = Literal["tanh", "sigmoid", "linear"]

_DENSE_FIELDS = ("input_weights", "bias", "gain", "input_bias", "leak", "activation")
_OPTIONAL_FIELDS = ("mixing", "noise", "noise_seed")
_FEWEST_RUNS = 4  # with fewer, the lanes are slower than one run after another
_ACTIVATIONS: dict[str, Any] = {"tanh": np.tanh, "sigmoid": special.expit, "linear": np.asarray}
_POOLED = {
    "mean": [side_by_side.MEAN],
    "last": [side_by_side.LAST],
    "statistics": [side_by_side.MEAN, side_by_side.LARGEST, side_by_side.ACTIVE],
}
_CSR_PARTS = ("data", "indices", "indptr")


class Conditions(NamedTuple):
    """What is known of an adaptation before a reservoir is built.

    Attributes:
        activation: The neurons' response.
        connected: Whether the reservoir has any recurrent connection.
        steps: The length of the input that the rule sees.
        units: The number of neurons.
    """

    activation: Activation
    connected: bool
    steps: int
    units: int = 0

    @classmethod
    def of(cls, reservoir: "Reservoir", inputs: np.ndarray) -> "Conditions":
        """The conditions of adapting ``reservoir`` to ``inputs``."""
        return cls(reservoir.activation, reservoir.weights.nnz > 0, len(inputs), reservoir.units)


@dataclasses.dataclass(frozen=True, eq=False, repr=False, init=False)
class Reservoir(StateNetwork):
    """A recurrent network with the update::

        z[t] = W x[t-1] + W_in u[t] + c
        x[t] = (1 - leak) O x[t-1] + leak f(a z[t] + b)

    A reservoir never changes: it copies what it is given, and rules return a new one.

    Args:
        weights: W, dense or SciPy sparse. ``weights[i, j]`` runs from neuron j to neuron i.
        input_weights: W_in, dense or sparse, of shape (units, channels). A vector is one channel.
        bias: b, one number or one per neuron.
        gain: a, one number or one per neuron.
        input_bias: c, the weight of a constant input. Unlike b, it is multiplied by the gain.
        leak: The share of the state that each step renews, one number or one per neuron.
        activation: f, ``"tanh"``, ``"sigmoid"`` or ``"linear"``.
        mixing: O, a dense matrix. None is the identity, so each neuron keeps its own state.
        noise: The standard deviation of Gaussian noise in z, only while a readout is fitted.
        noise_seed: Decides that noise.

    >>> reservoir = Reservoir(weights=[[0, 0], [1, 0]], input_weights=[1, 0])
    >>> reservoir.run([0.5, 0.0]).round(3)
    array([[0.462, 0.   ],
           [0.   , 0.432]])
    """

    weights: sparse.csr_array
    input_weights: np.ndarray
    bias: np.ndarray
    gain: np.ndarray
    input_bias: np.ndarray
    leak: float | np.ndarray
    activation: Activation
    mixing: np.ndarray | None = None
    noise: float = 0.0
    noise_seed: int = 0

    def __init__(
        self,
        weights: Any,
        input_weights: Any,
        bias: ArrayLike = 0.0,
        *,
        gain: ArrayLike = 1.0,
        input_bias: ArrayLike = 0.0,
        leak: ArrayLike = 1.0,
        activation: Activation = "tanh",
        mixing: ArrayLike | None = None,
        noise: float = 0.0,
        noise_seed: int = 0,
    ) -> None:
        check("noise", noise, NonNegative)
        check("noise_seed", noise_seed, SeedNumber)
        check("activation", activation, Activation)
        weights = _square_matrix(weights)
        units = weights.shape[0]
        if mixing is not None and np.shape(mixing) != weights.shape:
            raise InputError(f"mixing has shape {np.shape(mixing)}: must be {weights.shape}")
        vars(self).update(
            weights=weights,
            input_weights=_input_matrix(input_weights, units),
            bias=_per_neuron("bias", bias, units),
            gain=_per_neuron("gain", gain, units),
            input_bias=_per_neuron("input_bias", input_bias, units),
            leak=_leak(leak, units),
            activation=activation,
            mixing=None if mixing is None else _constant("mixing", mixing),
            noise=float(noise),
            noise_seed=int(noise_seed),
        )

    def __setstate__(self, attributes: dict[str, Any]) -> None:
        """A pickle may hold the kernels' layout of another version, so that is made anew."""
        vars(self).update({name: value for name, value in attributes.items() if name != "packed"})

    def __repr__(self) -> str:
        leak = (
            f"{np.min(self.leak):.3g}..{np.max(self.leak):.3g}" if np.ndim(self.leak) else self.leak
        )
        return (
            f"Reservoir(units={self.units}, channels={self.channels}, "
            f"connections={self.weights.nnz}, leak={leak}, activation={self.activation!r})"
        )

    @property
    def units(self) -> int:
        """The number of neurons."""
        return self.weights.shape[0]

    @property
    def channels(self) -> int:
        """The number of input features."""
        return self.input_weights.shape[1]

    @property
    def middle(self) -> float:
        """The response of a neuron whose potential is zero."""
        return 0.5 if self.activation == "sigmoid" else 0.0

    @property
    def density(self) -> float:
        """The share of the ``units ** 2`` possible connections that exist."""
        return self.weights.nnz / self.units**2

    @cached_property
    def spectral_radius(self) -> float:
        """The largest absolute eigenvalue of W. Gains are not part of it."""
        return spectral_radius(self.weights)

    @cached_property
    def effective_spectral_radius(self) -> float:
        """That of the weights as the neurons feel them: each row of W times its neuron's gain."""
        if np.ptp(self.gain) == 0:
            return float(abs(self.gain[0])) * self.spectral_radius
        return spectral_radius(sparse.diags_array(self.gain) @ self.weights)

    def replace(self, **changes: Any) -> "Reservoir":
        """A copy with some of the constructor's arguments changed."""
        changed = dataclasses.replace(self, **changes)
        if "spectral_radius" in vars(self) and "weights" not in changes:
            vars(changed)["spectral_radius"] = self.spectral_radius
        return changed

    def to_arrays(self) -> dict[str, np.ndarray]:
        """Everything about the reservoir, as plain arrays."""
        in_use = [name for name in _OPTIONAL_FIELDS if np.any(getattr(self, name))]
        arrays = {name: np.asarray(getattr(self, name)) for name in (*_DENSE_FIELDS, *in_use)}
        for part in _CSR_PARTS:
            arrays[f"weights/{part}"] = getattr(self.weights, part)
        return arrays

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, np.ndarray]) -> "Reservoir":
        """The inverse of :meth:`to_arrays`. Other arrays are ignored."""
        units = len(arrays["bias"])
        parts = tuple(arrays[f"weights/{part}"] for part in _CSR_PARTS)
        weights = sparse.csr_array(parts, shape=(units, units))
        weights.check_format(full_check=True)  # the kernels trust its indices
        in_use = [name for name in _OPTIONAL_FIELDS if name in arrays]
        fields: dict[str, Any] = {name: arrays[name][()] for name in (*_DENSE_FIELDS, *in_use)}
        fields["activation"] = str(fields["activation"])
        return cls(weights, **fields)

    def run(self, inputs: ArrayLike, initial_state: ArrayLike = 0.0) -> np.ndarray:
        """The state after each input, of shape (time, units).

        To continue a stream, pass the last state of one call as ``initial_state`` of the next.
        """
        inputs = self.as_inputs(inputs)
        state = layout.state_buffer(_per_neuron("initial_state", initial_state, self.units))
        states = np.empty((len(inputs), self.units))
        stretches.run(self.packed, state, inputs, states)
        _require_no_overflow(states[-1:])
        return states

    def run_each(self, sequences: Sequence[np.ndarray]) -> list[np.ndarray]:
        if not self._fills_lanes(len(sequences)):
            return super().run_each(sequences)
        inputs, edges = self._joined(sequences)
        lengths = np.diff(edges)
        states = np.empty((len(inputs), self.units))
        for group in _in_lanes(np.argsort(-lengths)):  # by length, so that a group ends together
            runs = Runs.of(self.packed, self.channels)
            side_by_side.run(self.packed, runs, inputs, edges[group], lengths[group], states)
        _require_no_overflow(states[edges[1:] - 1])
        return np.split(states, edges[1:-1])

    def pooled(self, sequences: Sequence[np.ndarray], pooling: Pooling) -> np.ndarray:
        if not self._fills_lanes(len(sequences)):
            return np.array([pool(self.run(inputs), pooling, self.middle) for inputs in sequences])
        inputs, edges = self._joined(sequences)
        statistics = np.array(_POOLED[pooling])
        rows = np.empty((len(sequences), len(statistics), self.units))
        runs = Runs.of(self.packed, self.channels)
        side_by_side.pool(self.packed, runs, inputs, edges, statistics, rows)
        _require_no_overflow(rows)
        return rows.reshape(len(sequences), -1)

    def responses(self, samples: np.ndarray, states: np.ndarray) -> np.ndarray:
        """``f(a z + b)`` for each row of ``samples``, given the state before it."""
        net_input = (self.weights @ states.T).T + samples @ self.input_weights.T + self.input_bias
        return _ACTIVATIONS[self.activation](self.gain * net_input + self.bias)

    def step(self, samples: np.ndarray, states: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """One :data:`~plastica.networks.contract.Step` of many runs."""
        kept = states if self.mixing is None else states @ self.mixing.T
        states = (1 - self.leak) * kept + self.leak * self.responses(samples, states)
        return states, states

    @property
    def _has_usual_update(self) -> bool:
        """False for a subclass with a ``run`` of its own, which the shortcuts would bypass."""
        return type(self).run is Reservoir.run

    def _fills_lanes(self, runs: int) -> bool:
        """Whether so many runs are best made side by side."""
        return runs >= _FEWEST_RUNS and self._has_usual_update

    def _joined(self, sequences: Sequence[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
        """The sequences end to end, and 0 followed by the row at which each ends."""
        edges = np.cumsum([0, *map(len, sequences)])
        if not np.diff(edges).all():
            raise InputError("every sequence must have at least one step")
        widths = {np.shape(inputs)[1:] for inputs in sequences}
        if len(widths) > 1:  # some may be vectors, or else one of them is refused by name
            sequences = list(map(self.as_inputs, sequences))
        return self.as_inputs(np.concatenate(sequences)), edges

    def compiles_loop(self, readout: Fitted) -> bool:
        return readout.linear is not None and self._has_usual_update

    def compiled_loop(
        self, inputs: np.ndarray, state: np.ndarray, readout: Fitted, recent: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        assert readout.linear is not None
        weights, intercept, _, _ = readout.linear.by_output
        inputs = np.array(inputs, float, order="C")  # a copy, since the kernel fills its gaps
        if inputs.shape[1] != self.channels or len(intercept) > self.channels:
            raise InputError(
                f"a closed loop with {len(intercept)} outputs was given {inputs.shape[1]} input "
                f"channels: the reservoir takes {self.channels}, of which each output needs one"
            )
        outputs = np.full((len(inputs), len(intercept)), np.nan)
        loop = dynamics.Loop(weights, intercept, *readout.linear.limits_by_output, recent, outputs)
        return outputs, self._close_loop(inputs, state, loop)

    def _close_loop(self, inputs: np.ndarray, state: np.ndarray, loop: dynamics.Loop) -> np.ndarray:
        """Fill the outputs of ``loop``, and give the final state."""
        buffer = layout.state_buffer(state)
        dynamics.feed_back(self.packed, buffer, inputs, loop)
        return buffer[: self.units].copy()

    def free_runs(
        self, states: np.ndarray, first_inputs: np.ndarray, readout: Fitted, steps: int
    ) -> np.ndarray:
        linear = readout.linear
        if linear is None and self._has_usual_update:
            return loop_together(self.step, states, first_inputs, readout, steps)
        if linear is None or not self._fills_lanes(len(states)):
            return super().free_runs(states, first_inputs, readout, steps)

        outputs = np.empty((len(states), steps, self.channels))
        by_lane = np.empty((steps, self.channels, LANES))
        runs = Runs.of(self.packed, self.channels)
        for group in _in_lanes(np.arange(len(states))):
            runs.states(self.units)[:] = states[group]
            runs.sample[:] = first_inputs[group].T.ravel()
            side_by_side.free_run(self.packed, runs, *linear.by_output, by_lane)
            outputs[group] = by_lane.transpose(2, 0, 1)
        return outputs

    @property
    def reservoirs(self) -> tuple["Reservoir"]:
        return (self,)

    def with_reservoir(self, index: int, reservoir: "Reservoir") -> Network:
        return reservoir

    def describe(self) -> dict[str, float]:
        return {
            "spectral_radius": self.spectral_radius,
            "effective_spectral_radius": self.effective_spectral_radius,
            "density": self.density,
        }

    def as_inputs(self, inputs: ArrayLike) -> np.ndarray:
        """``inputs`` as finite float64 of shape (time, channels). A vector is one channel."""
        array = np.require(inputs, float, ["C", "W", "E"])
        if array.ndim == 1:
            array = array[:, None]
        if array.ndim != 2 or array.shape[1] != self.channels:
            raise InputError(
                f"inputs has shape {np.shape(inputs)}: must be (time, {self.channels}), "
                "with one column for each column of input_weights"
            )
        _require_finite("inputs", array)
        return array

    def pack(self, weights: sparse.csr_array | None = None) -> tuple[layout.Packed, np.ndarray]:
        """A fresh copy in the kernels' layout, and where in it each of ``weights.data`` lies.

        ``weights`` stands in for the reservoir's own, and may hold zeros to reserve room.
        """
        weights = self.weights if weights is None else weights
        order = layout.longest_first(np.diff(weights.indptr))
        recurrent, positions = layout.pack(weights, order, padding_source=len(order))
        inputs, _ = layout.pack(sparse.csr_array(self.input_weights), order, padding_source=0)
        network = layout.Packed(
            units=self.units,
            order=order,
            recurrent=recurrent,
            inputs=inputs,
            dense_inputs=bool(self.input_weights.all()),
            input_bias=layout.pad(self.input_bias),
            gain=layout.pad(self.gain, fill=1),
            bias=layout.pad(self.bias),
            leak=layout.pad(np.full(self.units, self.leak), fill=1),
            scale=0.5 if self.activation == "sigmoid" else 1.0,
            linear=self.activation == "linear",
            mixing=np.empty(0) if self.mixing is None else layout.pack_full(self.mixing),
        )
        return network, positions

    @property
    def full_weights(self) -> sparse.csr_array:
        """W with a place for every connection, its zeros too."""
        values = self.weights.toarray().ravel()
        columns = np.tile(np.arange(self.units), self.units)
        row_starts = self.units * np.arange(self.units + 1)
        return sparse.csr_array((values, columns, row_starts), shape=self.weights.shape)

    def pack_dense(self) -> tuple[layout.Packed, np.ndarray]:
        """:meth:`pack` of :attr:`full_weights`, marked for the kernels that need no gather."""
        network, positions = self.pack(self.full_weights)
        return network._replace(dense=True), positions

    @cached_property
    def packed(self) -> layout.Packed:
        """The reservoir in the kernels' layout, for kernels that only read it."""
        network, _ = self.pack_dense() if self.density == 1 else self.pack()
        return network


def _in_lanes(runs: np.ndarray) -> np.ndarray:
    """The numbers of ``runs`` as (groups, lanes). The last run is repeated to fill its group."""
    return np.pad(runs, (0, -len(runs) % LANES), "edge").reshape(-1, LANES)


def _require_no_overflow(last_states: np.ndarray) -> None:
    """A NaN never leaves the state, so the last one tells."""
    if not np.isfinite(last_states).all():
        raise DivergenceError("the states overflowed: scale the inputs or the weights down")


def _square_matrix(weights: Any) -> sparse.csr_array:
    """A checked, read-only copy that holds no zeros."""
    shape = np.shape(weights)
    if len(shape) != 2 or shape[0] != shape[1] or shape[0] == 0:
        raise InputError(f"weights has shape {shape}: must be (units, units)")
    matrix = sparse.csr_array(weights, dtype=float, copy=True)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    _require_finite("weights", matrix.data)
    matrix.data.flags.writeable = False
    return matrix


def _input_matrix(input_weights: Any, units: int) -> np.ndarray:
    dense = input_weights.toarray() if sparse.issparse(input_weights) else input_weights
    matrix = _constant("input_weights", dense)
    if matrix.ndim not in (1, 2) or len(matrix) != units or matrix.size == 0:
        raise InputError(f"input_weights has shape {matrix.shape}: must be ({units}, channels)")
    return matrix.reshape(units, -1)


def _leak(leak: Any, units: int) -> float | np.ndarray:
    """One number, unless the neurons' leaks differ."""
    if np.ndim(leak) == 0:
        check("leak", leak, Leak)
        return float(leak)
    leaks = _per_neuron("leak", leak, units)
    check("leak", float(leaks.min()), Leak)
    check("leak", float(leaks.max()), Leak)
    return leaks if np.ptp(leaks) else float(leaks[0])


def _per_neuron(name: str, values: ArrayLike, units: int) -> np.ndarray:
    vector = _constant(name, values)
    if vector.size not in (1, units) or vector.squeeze().ndim > 1:
        raise InputError(f"{name} has shape {vector.shape}: must be one number or ({units},)")
    return np.broadcast_to(vector.ravel(), units)


def _constant(name: str, values: ArrayLike) -> np.ndarray:
    """A finite, read-only copy."""
    array = np.array(values, dtype=float, order="C")
    _require_finite(name, array)
    array.flags.writeable = False
    return array


def _require_finite(name: str, array: np.ndarray) -> None:
    if not np.isfinite(array).all():
        count = np.count_nonzero(~np.isfinite(array))
        raise InputError(f"{name} holds {count} NaN or infinite values: all must be finite")
