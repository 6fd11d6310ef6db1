"""A gated recurrent network, as a baseline. Only training and running it need PyTorch."""

import copy
import importlib.util
import itertools
import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from plastica.core.errors import DivergenceError
from plastica.core.settings import Count, Positive, Settings, UnavailableError
from plastica.core.spectrum import spectral_radius
from plastica.core.storage import Arrays
from plastica.core.streams import Streams
from plastica.models.base import Examples, TrainedModel, Units
from plastica.networks.contract import StateNetwork

_UPDATES_BETWEEN_VALIDATIONS = 25
_ONE_STRETCH_HELD_OUT_IN = 8
_LARGEST_GRADIENT_NORM = 1.0
_GATES = 3


class _Stretches(NamedTuple):
    """Stretches of the training span side by side, as tensors of shape (time, stretch, features).

    Attributes:
        inputs: One feature for each channel.
        targets: Standardised, and 0 where they must not be used.
        known: One feature, which is 1 where the targets may be used and 0 elsewhere.
    """

    inputs: Any
    targets: Any
    known: Any

    def during(self, start: int, steps: int) -> "_Stretches":
        return _Stretches(*(tensor[start : start + steps] for tensor in self))


def _require_torch() -> None:
    if importlib.util.find_spec("torch") is None:
        raise UnavailableError("model=gru needs PyTorch (the extra gru): pip install torch")


@dataclass(frozen=True, kw_only=True)
class GRU(Settings, TrainedModel):
    """One layer of gated recurrent units, trained by gradient descent (Cho et al., 2014).

    This is no reservoir, but a rival whose recurrent weights learn from the targets. Adam minimises
    the squared error of a linear output layer, with truncated backpropagation through time. The
    weights that do best on held-out stretches of the training span are kept. The job's readout then
    replaces the output layer, so that the network is scored like any other. It needs PyTorch, and
    runs only with ``rule=none``.

    Args:
        units: The size of the hidden state.
        updates: The number of gradient steps.
        learning_rate: Adam's step size at the start. It falls linearly to 0.
        batch: The training span is cut into this many stretches, which are run side by side.
        unroll: The number of steps that a gradient flows back through.
    """

    units: Units
    updates: Count
    learning_rate: Positive
    batch: Count
    unroll: Count

    def require_packages(self) -> None:
        _require_torch()

    def train(self, examples: Examples, streams: Streams) -> "TrainedGRU":
        self.require_packages()
        import torch

        torch.set_num_threads(1)
        with torch.random.fork_rng(devices=[]):  # leaves the global generator as it was
            torch.manual_seed(int(streams("recurrent weights").integers(2**63)))
            layer = torch.nn.GRU(examples.inputs.shape[1], self.units)
            head = torch.nn.Linear(self.units, examples.targets.shape[1])
        training, validation = self._stretches(examples)
        best_layer = self._descend(layer, head, training, validation)
        return TrainedGRU(best_layer.requires_grad_(False))

    def _descend(self, layer: Any, head: Any, training: _Stretches, validation: _Stretches) -> Any:
        """Train ``layer`` and its output layer ``head``. Returns the layer at its best."""
        import torch

        parameters = [*layer.parameters(), *head.parameters()]
        optimiser = torch.optim.Adam(parameters, self.learning_rate)
        schedule = torch.optim.lr_scheduler.LinearLR(
            optimiser, start_factor=1.0, end_factor=0.0, total_iters=self.updates
        )

        def loss_and_state(stretches: _Stretches, hidden: Any) -> tuple[Any, Any]:
            states, hidden = layer(stretches.inputs, hidden)
            squared_errors = (head(states) - stretches.targets).square() * stretches.known
            loss = squared_errors.sum() / stretches.known.sum().clamp(min=1)
            return loss, hidden.detach()  # no gradient flows back into an earlier window

        starts = itertools.cycle(range(0, len(training.inputs), self.unroll))
        hidden = None
        best_layer = None
        best_loss = math.inf
        for update in range(1, self.updates + 1):
            start = next(starts)
            if start == 0:  # each pass through the stretches begins at rest
                hidden = None
            loss, hidden = loss_and_state(training.during(start, self.unroll), hidden)
            optimiser.zero_grad()
            loss.backward()
            torch.nn.utils.clip_grad_norm_(parameters, _LARGEST_GRADIENT_NORM)
            optimiser.step()
            schedule.step()

            if update % _UPDATES_BETWEEN_VALIDATIONS == 0 or update == self.updates:
                with torch.no_grad():
                    validation_loss, _ = loss_and_state(validation, None)
                if float(validation_loss) < best_loss:
                    best_loss = float(validation_loss)
                    best_layer = copy.deepcopy(layer)
        if best_layer is None:
            raise DivergenceError("the GRU's weights overflowed: lower model.learning_rate")
        return best_layer

    def _stretches(self, examples: Examples) -> tuple[_Stretches, _Stretches]:
        """The stretches to train on, and those that are held out to say which weights to keep."""
        import torch

        usable = examples.targets[examples.steps]
        spread = usable.std(axis=0)
        targets = np.zeros(examples.targets.shape)
        targets[examples.steps] = (usable - usable.mean(axis=0)) / np.where(spread > 0, spread, 1)
        known = np.zeros((len(targets), 1))
        known[examples.steps] = 1

        span = len(targets) - examples.steps[0]
        count = max(2, min(self.batch, span // self.unroll))
        length = span // count
        # Counted from the end, so that the latest stretch is always held out.
        is_held_out = np.arange(count)[::-1] % _ONE_STRETCH_HELD_OUT_IN == 0

        training = []
        validation = []
        for array in (examples.inputs, targets, known):
            by_stretch = array[-count * length :].reshape(count, length, -1)
            by_time = by_stretch.swapaxes(0, 1).astype(np.float32)
            training.append(torch.from_numpy(by_time[:, ~is_held_out]))
            validation.append(torch.from_numpy(by_time[:, is_held_out]))
        return _Stretches(*training), _Stretches(*validation)


@dataclass(frozen=True, eq=False)
class TrainedGRU(StateNetwork):
    """A frozen ``torch.nn.GRU`` that runs like a reservoir, in float32."""

    layer: Any
    density: float = 1.0

    @property
    def units(self) -> int:
        """The size of the hidden state."""
        return self.layer.hidden_size

    @property
    def spectral_radius(self) -> float:
        """The mean over the three gates' recurrent matrices, as in Wang et al. (2021)."""
        gates = self.layer.weight_hh_l0.numpy().reshape(_GATES, self.units, self.units)
        return float(np.mean([spectral_radius(gate.astype(float)) for gate in gates]))

    def describe(self) -> dict[str, float]:
        return {"spectral_radius": self.spectral_radius, "density": self.density}

    def to_arrays(self) -> dict[str, np.ndarray]:
        return {name: values.numpy() for name, values in self.layer.state_dict().items()}

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> "TrainedGRU":
        _require_torch()
        import torch

        channels = arrays["weight_ih_l0"].shape[1]
        units = arrays["weight_hh_l0"].shape[1]
        # On the device "meta" no weights are drawn, so the global generator stays as it was.
        layer = torch.nn.GRU(channels, units, device="meta").to_empty(device="cpu")
        layer.load_state_dict({name: torch.from_numpy(values) for name, values in arrays.items()})
        return cls(layer.requires_grad_(False))

    def run(self, inputs: ArrayLike, initial_state: ArrayLike = 0.0) -> np.ndarray:
        """The hidden state after each input, of shape (time, units)."""
        import torch

        steps = np.array(inputs, np.float32).reshape(-1, self.layer.input_size)
        hidden = np.broadcast_to(initial_state, (1, self.units)).astype(np.float32)
        states, _ = self.layer(torch.from_numpy(steps), torch.from_numpy(hidden))
        return states.numpy().astype(float)
