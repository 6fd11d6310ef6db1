"""What a supervised rule is given besides its inputs, and how a rule asks for that.

A rule asks with the attribute ``needs_targets = True``. Its ``adapt`` then gets a
:class:`Supervision` as a fourth argument.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from plastica.core.settings import InputError
from plastica.core.streams import Streams
from plastica.models import Model
from plastica.networks.contract import Network, only_reservoir
from plastica.networks.noise import TrainingNoise
from plastica.networks.reservoir import Reservoir
from plastica.networks.running import Simulation
from plastica.readouts import Block, Readout, Ridge

HELD_OUT_FRACTION = 0.2
LEAST_ERROR = 1e-300
"""Stands in for an error of 0, which has no logarithm."""

_FEWEST_KNOWN_STEPS = 5


class Supervision:
    """A training span with its targets. It holds nothing of any validation or test span.

    A trial makes one for its rule. Make one yourself to call ``adapt`` from Python.

    Args:
        inputs: Those that ``adapt`` is given, of shape (time, channels).
        targets: What the readout should give at each of those steps, of shape (time, outputs).
            NaN marks a step that must not be learnt from, such as one of the washout.
        readout: The readout that will be fitted. None is ridge regression that picks its penalty.
        model: What :meth:`redraw` draws from.

    Attributes:
        lags: How many of the latest inputs the readout sees beside the states.

    >>> supervision = Supervision([1, 2, 3], [np.nan, 1, 2])
    >>> supervision.known_steps
    array([1, 2])
    """

    lags = 0

    def __init__(
        self,
        inputs: ArrayLike,
        targets: ArrayLike,
        readout: Readout | None = None,
        model: Model | None = None,
    ) -> None:
        self.inputs = _as_columns("inputs", inputs)
        self.targets = _as_columns("targets", targets)
        if len(self.targets) != len(self.inputs):
            raise InputError(
                f"targets has {len(self.targets)} rows and inputs {len(self.inputs)}: "
                "both must have one for each step. Write NaN where a target is not known"
            )
        if np.isinf(self.targets).any():
            raise InputError("targets holds infinite values. Write NaN where one is not known")
        self.readout = readout or Ridge(alpha=None)
        self._model = model

    @property
    def known_steps(self) -> np.ndarray:
        """The steps at which every target may be used."""
        return known_steps(self.targets)

    def held_in(self) -> tuple[np.ndarray, np.ndarray]:
        """The inputs and the targets of the span, without what :meth:`held_out_loss` judges by."""
        end = self._first_held_out_step()
        return self.inputs[:end], self.targets[:end]

    def held_out_loss(self, reservoir: Reservoir) -> float:
        """How badly ``reservoir`` does at the end of the span, with a readout fitted to the rest.

        It is the logarithm of the root mean squared error, averaged over the outputs. In a trial it
        is the loss by which the task's searches choose, on a split of this same span.
        """
        return self._loss_at_the_end(reservoir, self.inputs)

    def redraw(self, rng: np.random.Generator) -> Reservoir:
        """Another reservoir of the kind that the rule was given."""
        if self._model is None:
            raise InputError("to draw other networks, the Supervision needs model=...")
        network = self._model.build(self.inputs.shape[1], streams_from(rng))
        return only_reservoir(network)

    def _first_held_out_step(self) -> int:
        steps = self.known_steps
        if len(steps) < _FEWEST_KNOWN_STEPS:
            raise InputError(
                f"only {len(steps)} training steps have a target, which is too few to hold some "
                "out: give a longer series, or a shorter washout"
            )
        return int(steps[-round(HELD_OUT_FRACTION * len(steps))])

    def _loss_at_the_end(self, network: Network, inputs: np.ndarray) -> float:
        steps = self.known_steps
        first_held_out = self._first_held_out_step()
        fitted_steps = steps[steps < first_held_out]
        held_out_steps = steps[steps >= first_held_out]

        run = Simulation(network, inputs)
        training_run = run.with_noise(TrainingNoise.of(network))
        blocks = (
            Block(features, inputs[at], self.targets[at])
            for at, features in training_run.features_at(fitted_steps)
        )
        fitted = self.readout.fit_blocks(blocks, len(fitted_steps))
        errors = run.outputs_at(held_out_steps, fitted) - self.targets[held_out_steps]
        sizes = np.sqrt(np.mean(errors**2, axis=0))
        return float(np.mean(np.log(np.maximum(sizes, LEAST_ERROR))))


def known_steps(targets: np.ndarray) -> np.ndarray:
    """The rows of ``targets`` (time, outputs) that hold no NaN."""
    return np.flatnonzero(~np.isnan(targets).any(axis=1))


def streams_from(rng: np.random.Generator) -> Streams:
    """The randomness of one more network."""
    return Streams(int(rng.integers(2**63)))


def needs_targets(rule: object) -> bool:
    """Whether ``rule``, or any rule inside it, is supervised."""
    return any(getattr(part, "needs_targets", False) for part in _with_inner_rules(rule))


def reads_targets(rule: object) -> bool:
    """Whether it needs a target at each step.

    A rule that only compares held-out losses says ``reads_targets = False``. It then also works
    where whole sequences have the labels.
    """
    return any(
        getattr(part, "needs_targets", False) and getattr(part, "reads_targets", True)
        for part in _with_inner_rules(rule)
    )


def fits_of(rule: object) -> int:
    """How many readouts ``rule`` fits while it adapts, as it says in its attribute ``fits``."""
    return sum(getattr(part, "fits", 0) for part in _with_inner_rules(rule))


def required(rule: object, supervision: Supervision | None) -> Supervision:
    """``supervision``, or an ``InputError`` if the supervised ``rule`` was given none."""
    if not isinstance(supervision, Supervision):
        raise InputError(
            f"{type(rule).__name__} is supervised, so it needs the targets: call "
            "adapt(reservoir, inputs, rng, rules.Supervision(inputs, targets))"
        )
    return supervision


def _with_inner_rules(rule: object) -> Iterator[object]:
    yield rule
    for part in getattr(rule, "inner_rules", ()):
        yield from _with_inner_rules(part)


def _as_columns(name: str, values: ArrayLike) -> np.ndarray:
    array = np.asarray(values, float)
    if array.ndim not in (1, 2):
        raise InputError(f"{name} has shape {array.shape}: must be (time, columns), or a vector")
    return array[:, None] if array.ndim == 1 else array
