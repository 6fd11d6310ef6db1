"""A spiking neuron with a constrained plasticity reserve (Nikitin, Lukyanova and Kunin, 2021)."""

from plastica.spiking.controllers import FFDA, HSS, PPD, STDP, Controller, ESNControl
from plastica.spiking.neuron import Izhikevich
from plastica.spiking.stimulus import Episode, Stimulus

__all__ = [
    "FFDA",
    "HSS",
    "PPD",
    "STDP",
    "Controller",
    "ESNControl",
    "Episode",
    "Izhikevich",
    "Stimulus",
]
