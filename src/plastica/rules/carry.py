"""What a rule with state carries from one piece of its input to the next."""

import dataclasses
import json
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from plastica.core.settings import InputError
from plastica.core.storage import Storable
from plastica.networks.reservoir import Reservoir

_BIT_GENERATORS = {
    kind.__name__: kind
    for kind in (
        np.random.PCG64,
        np.random.PCG64DXSM,
        np.random.MT19937,
        np.random.Philox,
        np.random.SFC64,
    )
}


@dataclass(frozen=True, eq=False)
class RuleState(Storable):
    """Base of a frozen dataclass that a rule carries. It keeps read-only copies of its arrays.

    It can be stored if each field is an array, a number, text, None, a :class:`GeneratorState`,
    another ``RuleState`` or a tuple of those.
    """

    def __post_init__(self) -> None:
        for field in dataclasses.fields(self):
            object.__setattr__(self, field.name, _read_only(getattr(self, field.name)))

    def replace(self, **changes: Any) -> Self:
        """A copy with some fields changed."""
        return dataclasses.replace(self, **changes)


def _read_only(value: Any) -> Any:
    if type(value) is tuple:
        return tuple(_read_only(item) for item in value)
    if isinstance(value, np.ndarray):
        value = value.copy()
        value.flags.writeable = False
    return value


@dataclass(frozen=True, eq=False)
class Carry(RuleState):
    """All that is needed to go on from some step, as a value that never changes.

    Between two pieces of input, any part of it may be replaced: a reservoir may be damaged, say.
    ``to_arrays`` and ``from_arrays`` store it without pickle.

    Attributes:
        reservoir: The reservoir as the rule has left it so far.
        state: The neurons' activity after the last step, of shape (units,).
        rule_state: What the rule itself remembers, such as a threshold for each neuron.
        output: The readout's last output, of shape (outputs,), where one is fed back. The caller
            sets it, and a rule passes it on.
    """

    reservoir: Reservoir
    state: np.ndarray
    rule_state: Any = None
    output: np.ndarray | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if np.shape(self.state) != (self.reservoir.units,):
            raise InputError(
                f"state has shape {np.shape(self.state)}: must be ({self.reservoir.units},), "
                "with one number for each neuron"
            )

    @classmethod
    def at_rest(cls, reservoir: Reservoir, rule_state: Any = None) -> Self:
        """The carry before any input."""
        return cls(reservoir, reservoir.initial_state(), rule_state)

    def restarted(self) -> Self:
        """The carry for a new epoch or series: the activity is gone, and what was learnt stays."""
        return self.at_rest(self.reservoir, self.rule_state)


@dataclass(frozen=True)
class GeneratorState(Storable):
    """A place in a stream of random numbers. Unlike a generator, it does not change when used.

    >>> place = GeneratorState.of(np.random.default_rng(0))
    >>> place.generator().random() == place.generator().random()
    True
    """

    text: str

    @classmethod
    def of(cls, generator: np.random.Generator) -> Self:
        """The place at which ``generator`` stands now."""
        return cls(json.dumps(generator.bit_generator.state, default=np.ndarray.tolist))

    def generator(self) -> np.random.Generator:
        """A new generator that goes on from this place."""
        state = json.loads(self.text)
        bit_generator = _BIT_GENERATORS[state["bit_generator"]](0)
        bit_generator.state = state
        return np.random.Generator(bit_generator)
