"""Figures of single neurons: their states, their correlation and their output weights."""

from collections.abc import Iterator, Sequence

import numpy as np

from plastica.report.figures.learning import BANDS, curve_label
from plastica.report.figures.style import Drawing, colour, grid, mean_band, median_band, plain
from plastica.report.naming import names
from plastica.study.results import JobResult


def state_distributions(jobs: Sequence[JobResult]) -> Iterator[Drawing]:
    """The density of all neurons' states over the training span."""
    figure, axes = grid(panel=(6, 3.6))
    for job, name in names(jobs).items():
        edges = job.good[0].arrays["state_edges"]
        centres = (edges[1:] + edges[:-1]) / 2
        mean_band(axes[0, 0], centres, job.stack("state_density"), label=plain(name))
    axes[0, 0].set(xlabel="state", ylabel="density", ylim=(0, None))
    axes[0, 0].legend()
    yield Drawing("states", figure, "Distributions of states, as means with 95% intervals.")


def phase_space(jobs: Sequence[JobResult]) -> Iterator[Drawing]:
    """The same neurons' activity against their effective input, under each rule."""
    count = min(job.good[0].arrays["activity"].shape[1] for job in jobs)
    figure, axes = grid(1, count, panel=(2.9, 3))
    for index, (job, name) in enumerate(names(jobs).items()):
        arrays = job.good[0].arrays
        for neuron, panel in enumerate(axes[0]):
            points = arrays["effective_input"][:, neuron], arrays["activity"][:, neuron]
            panel.plot(*points, ".", markersize=1.5, color=colour(index), label=plain(name))
            panel.set(title=f"neuron {neuron + 1}", xlabel="effective input")
    axes[0, 0].set_ylabel("activity")
    handles = axes[0, 0].get_legend_handles_labels()
    figure.legend(*handles, loc="outside upper center", ncols=5, markerscale=6)
    caption = "The first neurons of the first good trial, over the end of the training span."
    yield Drawing("phase_space", figure, caption)


def output_weights(jobs: Sequence[JobResult]) -> Iterator[Drawing]:
    """One trial's output weights under each rule, and their size over all trials."""
    figure, axes = grid(1, len(jobs) + 1, panel=(2.6, 3))
    *panels, sizes = axes[0]
    named = names(jobs)
    for index, (panel, job) in enumerate(zip(panels, jobs, strict=True)):
        weights = job.good[0].arrays["output_weights"][:, 0]
        panel.vlines(np.arange(1, len(weights) + 1), 0, weights, colour(index), linewidth=0.7)
        panel.set(title=plain(named[job]) + "\n", xlabel="neuron")
        panel.sharey(panels[0])
        of_each_trial = [trial.arrays["output_weights"][:, 0] for trial in job.good]
        typical = [np.sqrt(np.mean(np.square(values))) for values in of_each_trial]
        spots = index + np.linspace(-0.25, 0.25, len(typical))
        sizes.semilogy(spots, typical, "o", markersize=2.5, color=colour(index))
    panels[0].set_ylabel("output weight")
    sizes.set_xticks(range(len(jobs)), map(plain, named.values()), rotation=35, ha="right")
    sizes.set(ylabel="root mean square weight", title="all trials\n")
    caption = "Output weights of the first good trial on one scale, and their size in every trial."
    yield Drawing("output_weights", figure, caption)


def decorrelation(jobs: Sequence[JobResult]) -> Iterator[Drawing]:
    """Lagged correlation and spectral radius against epochs."""
    figure, axes = grid(2, len(jobs), sharex="col", sharey="row")
    rows = {"lagged_correlation": "mean |lagged correlation|", "spectral_radius": "spectral radius"}
    for index, (job, name) in enumerate(names(jobs).items()):
        for panel, (metric, label) in zip(axes[:, index], rows.items(), strict=True):
            median_band(panel, *job.curve(metric), color=colour(index))
            panel.set(ylabel=label)
        axes[0, index].set_title(curve_label(job, name))
        axes[1, index].set_xlabel("epoch")
    yield Drawing("decorrelation", figure, f"Dynamics on the training span. {BANDS}")
