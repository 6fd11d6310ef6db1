"""One Izhikevich neuron with dendrites."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike

from plastica.core.settings import (
    Count,
    Fraction,
    InputError,
    Interval,
    Positive,
    SettingError,
    Settings,
)
from plastica.kernels.spiking import loop, neuron
from plastica.kernels.spiking.reserve import Reserve
from plastica.kernels.spiking.synapses import Plasticity
from plastica.spiking.controllers import Controller

Branches = Annotated[int, Interval(1, 1000)]


@dataclass(frozen=True, kw_only=True)
class Izhikevich(Settings):
    """One spiking neuron (Izhikevich, 2003), with plastic synapses on its dendrites.

    This is the model of Nikitin et al. (2021). It is not a reservoir, and has rules and tasks of
    its own. With input spikes x and weights w in [0, 1], its potential v and recovery u follow::

        I = 2 input_scaling mean(x w)
        v ← v + 0.04 v² + 5 v + 140 − u + I
        u ← u + a (b v − u)
        v ≥ peak:  spike,  v ← c,  u ← u + d

    Args:
        dendrites: The number of dendrites.
        synapses: The number of synapses on each.
        a: How fast the recovery follows the potential.
        b: How strongly it does.
        c: The potential after a spike, in mV.
        d: What a spike adds to the recovery.
        peak: The potential at which the neuron spikes, in mV.
        initial_weight: The weight of every synapse at the start.
        potentiation: A₊, the largest increase that STDP asks for.
        depression: A₋, the largest decrease.
        potentiation_time: τ₊, the time constant of increases, in steps.
        depression_time: τ₋, that of decreases.
        siss: Whether spike-independent synaptic scaling acts on each dendrite.
        siss_time: Its time constant.
        ideal_weight: The mean weight that it moves a dendrite towards.
        window: The steps over which rates are measured, growth is remembered and PPD looks ahead.
        transfer_speed: r_speed, the share of a dendrite's demand that can be met in one step.
        returned_share: k_back, the share of lost weight that goes back to the dendrite's pool.
        clip_weights: Cut each weight off at 1. STDP alone never passes that, but HSS and SISS can.
        printed_sign: Potentiate where the input follows the neuron's spike, as Eq. 35 is printed.
            Otherwise an input that comes before the spike does.
        only_at_spikes: Let a pair of spikes act once, when its second spike comes. Otherwise the
            latest pair acts on every step.
    """

    dendrites: Branches
    synapses: Branches
    a: Positive
    b: float
    c: float
    d: float
    peak: float
    initial_weight: Fraction
    potentiation: Fraction
    depression: Fraction
    potentiation_time: Positive
    depression_time: Positive
    siss: bool
    siss_time: Annotated[float, Interval(1)]
    ideal_weight: Fraction
    window: Count
    transfer_speed: Fraction
    returned_share: Fraction
    clip_weights: bool = True
    printed_sign: bool = False
    only_at_spikes: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.c >= self.peak:
            raise SettingError("c", self.c, f"must be below the peak, {self.peak}")

    @property
    def input_scaling(self) -> float:
        """k_izh (Eq. 34): with it, an input rate of 0.5 at mid weights gives about that rate."""
        a, b, c, d = self.a, self.b, self.c, self.d
        return (1 + b) * self.peak + d / a - 0.08 * c**2 + (b - 11) * c - 280

    @property
    def _soma(self) -> neuron.Soma:
        return neuron.Soma(
            a=float(self.a),
            b=float(self.b),
            c=float(self.c),
            d=float(self.d),
            peak=float(self.peak),
            current_per_input=2 * self.input_scaling / (self.dendrites * self.synapses),
        )

    @property
    def _plasticity(self) -> Plasticity:
        return Plasticity(
            potentiation=float(self.potentiation),
            depression=float(self.depression),
            potentiation_time=float(self.potentiation_time),
            depression_time=float(self.depression_time),
            siss_time=float(self.siss_time) if self.siss else 0.0,
            ideal_weight=float(self.ideal_weight),
            ceiling=1.0 if self.clip_weights else np.inf,
            printed_sign=self.printed_sign,
            only_at_spikes=self.only_at_spikes,
        )

    def respond(self, currents: ArrayLike, dt: float = 1.0) -> np.ndarray:
        """The spikes that currents injected into the soma cause, one every ``dt`` ms."""
        return neuron.respond(self._soma, np.array(currents, float).ravel(), float(dt))

    def simulate(
        self,
        inputs: ArrayLike,
        targets: ArrayLike,
        controller: Controller,
        rng: int | np.random.Generator | None = None,
    ) -> loop.Trace:
        """Run on spikes of shape (steps, dendrites, synapses), with a target rate for each step."""
        inputs = np.array(inputs, bool, order="C")
        rng = np.random.default_rng(rng)
        steps = len(inputs)
        shape = (self.dendrites, self.synapses)
        if inputs.shape[1:] != shape:
            wanted = f"(steps, {self.dendrites}, {self.synapses})"
            raise InputError(f"inputs has shape {inputs.shape}: must be {wanted}")
        trace = loop.Trace(
            spikes=np.zeros(steps, bool),
            rates=np.zeros(steps),
            weights=np.zeros(inputs.shape),
            potentiation=np.zeros((steps, self.dendrites)),
            pools=np.zeros((steps, self.dendrites)),
            supply=np.zeros(steps),
        )
        observations = self.dendrites + self.dendrites * self.synapses + 1  # pools, weights, rate
        loop.simulate(
            soma=self._soma,
            plasticity=self._plasticity,
            reserve=Reserve(returned=float(self.returned_share), speed=float(self.transfer_speed)),
            controller=controller.kind,
            agent=controller.agent(observations, steps, rng),
            window=self.window,
            weights=np.full(shape, float(self.initial_weight)),
            inputs=inputs,
            targets=np.broadcast_to(targets, steps).astype(float),
            rng=rng,
            trace=trace,
        )
        return trace
