"""The papers' own figures, by name. One takes the place of a general figure of its name."""

from functools import partial

from plastica.papers.figures import growth, inputs, neurons, spiking
from plastica.report.figures import capacity
from plastica.report.figures.style import Plot, having

_SYMBOLS = {"rule.max_partners": "γ"}

FIGURES = {
    "capacity": Plot(partial(capacity.by_degree, symbols=_SYMBOLS), having("capacity_by_degree")),
    "activity": Plot(growth.activity, having("activity", "in_band")),
    "regimes": Plot(growth.regimes, having("regime")),
    "spectral_radius": Plot(growth.spectral_radius, having("regime")),
    "assembly": Plot(growth.assembly, having("group")),
    "assembly_inputs": Plot(growth.assembly_inputs, having("group")),
    "bands": Plot(inputs.bands, having("signals", "edges")),
    "decorrelation": Plot(
        neurons.decorrelation, having("curve/lagged_correlation", "curve/spectral_radius")
    ),
    "states": Plot(neurons.state_distributions, having("state_density")),
    "phase_space": Plot(neurons.phase_space, having("effective_input")),
    "output_weights": Plot(neurons.output_weights, having("output_weights")),
    "spiking": Plot(spiking.overview, having("pools")),
    "reserves": Plot(spiking.reserves, having("pools")),
    "calibration": Plot(spiking.calibration, spiking.with_selective_episodes),
}
