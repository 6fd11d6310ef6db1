"""A gated recurrent network, as a baseline. Only training and running it need PyTorch."""

import copy
import importlib.util
import itertools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from plastica.core.settings import Count, Positive, Settings, UnavailableError
from plastica.core.spectrum import spectral_radius
from plastica.core.storage import Arrays
from plastica.core.streams import Streams
from plastica.models.base import Examples, TrainedModel, Units
from plastica.networks.contract import DivergenceError, StateNetwork

_JUDGED_EVERY = 25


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
        parameters = [*layer.parameters(), *head.parameters()]
        optimiser = torch.optim.Adam(parameters, self.learning_rate)
        schedule = torch.optim.lr_scheduler.LinearLR(optimiser, 1.0, 0.0, self.updates)

        def error(arrays: list[Any], hidden: Any) -> tuple[Any, Any]:
            inputs, targets, known = arrays
            states, hidden = layer(inputs, hidden)
            total = ((head(states) - targets).square() * known).sum()
            return total / known.sum().clamp(min=1), hidden.detach()

        fitting, judging = ([*map(torch.from_numpy, part)] for part in self._stretches(examples))
        starts = itertools.cycle(range(0, len(fitting[0]), self.unroll))
        hidden, least, best = None, math.inf, None
        for update, start in enumerate(itertools.islice(starts, self.updates), start=1):
            window = [array[start : start + self.unroll] for array in fitting]
            loss, hidden = error(window, hidden if start else None)
            optimiser.zero_grad()
            loss.backward()
            torch.nn.utils.clip_grad_norm_(parameters, 1.0)
            optimiser.step()
            schedule.step()
            if update % _JUDGED_EVERY == 0 or update == self.updates:
                with torch.no_grad():
                    if (held_out := float(error(judging, None)[0])) < least:
                        least, best = held_out, copy.deepcopy(layer)
        if best is None:
            raise DivergenceError("the GRU's weights overflowed: lower model.learning_rate")
        return TrainedGRU(best.requires_grad_(False))

    def _stretches(self, examples: Examples) -> tuple[list[np.ndarray], list[np.ndarray]]:
        """Inputs, standardised targets and their mask, each as (time, stretch, features).

        Every eighth stretch is held out, to say which weights to keep.
        """
        usable = examples.targets[examples.steps]
        targets, known = np.zeros(examples.targets.shape), np.zeros((len(examples.targets), 1))
        spread = usable.std(axis=0)
        targets[examples.steps] = (usable - usable.mean(axis=0)) / np.where(spread, spread, 1)
        known[examples.steps] = 1
        span = len(targets) - examples.steps[0]
        count = max(2, min(self.batch, span // self.unroll))
        length, held_out = span // count, np.arange(count)[::-1] % 8 == 0
        arrays = [
            array[-count * length :].reshape(count, length, -1).swapaxes(0, 1).astype(np.float32)
            for array in (examples.inputs, targets, known)
        ]
        return [a[:, ~held_out] for a in arrays], [a[:, held_out] for a in arrays]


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
        gates = self.layer.weight_hh_l0.numpy().reshape(3, self.units, self.units)
        return float(np.mean([spectral_radius(gate.astype(float)) for gate in gates]))

    def describe(self) -> dict[str, float]:
        return {"spectral_radius": self.spectral_radius, "density": self.density}

    def to_arrays(self) -> dict[str, np.ndarray]:
        return {name: values.numpy() for name, values in self.layer.state_dict().items()}

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> "TrainedGRU":
        _require_torch()
        import torch

        sizes = arrays["weight_ih_l0"].shape[1], arrays["weight_hh_l0"].shape[1]
        layer = torch.nn.GRU(*sizes, device="meta").to_empty(device="cpu")
        layer.load_state_dict({name: torch.from_numpy(values) for name, values in arrays.items()})
        return cls(layer.requires_grad_(False))

    def run(self, inputs: ArrayLike, initial_state: ArrayLike = 0.0) -> np.ndarray:
        """The hidden state after each input."""
        import torch

        steps = np.array(inputs, np.float32).reshape(-1, self.layer.input_size)
        hidden = np.broadcast_to(initial_state, (1, self.units)).astype(np.float32)
        states, _ = self.layer(torch.from_numpy(steps), torch.from_numpy(hidden))
        return states.numpy().astype(float)
