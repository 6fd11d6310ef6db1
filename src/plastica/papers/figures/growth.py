"""Figures of structural plasticity: activity, regimes and assemblies."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes

from plastica.measures.regimes import REGIMES
from plastica.report.figures.style import Drawing, colour, grid, legend, mean_band
from plastica.study.results import JobResult, group_by, select

_RATE = "rule.target_rate"
_WIDTH = "rule.band_width"
_DRIVE = "task.extra_drive"


def _steps(job: JobResult, windows: int) -> np.ndarray:
    """The step at which each of the rule's windows ends."""
    return job.settings.get("rule.window", 1) * np.arange(1, windows + 1)


def _shade_band(panel: Axes, job: JobResult, label: str = "") -> None:
    """The band in which the rule keeps each neuron's activity."""
    rate, width = job.settings[_RATE], job.settings[_WIDTH]
    panel.axhspan(rate - width, rate + width, color="0.9", label=label)


def activity(jobs: Sequence[JobResult]) -> Iterator[Drawing]:
    """Neurons' window means on their way into the target band."""
    job = jobs[0]
    arrays = job.good[0].arrays
    steps = _steps(job, len(arrays["activity"]))
    figure, axes = grid(1, 2, width_ratios=(3, 2))
    traces, share = axes[0]
    _shade_band(traces, job, "ρ ± β")
    traces.axhline(job.settings[_RATE], color="0.4", linestyle=":")
    for index, neuron in enumerate(arrays["neurons"]):
        traces.plot(steps, arrays["activity"][:, index], label=f"neuron {neuron + 1}")
    traces.set(xlabel="step", ylabel="mean activity over the window")
    mean_band(share, steps, job.stack("in_band"), color="k")
    share.set(xlabel="step", ylabel="share of neurons in the band")
    share.locator_params(axis="x", nbins=4)
    legend(figure, traces, columns=6)
    caption = (
        "Left: five randomly chosen neurons of the first trial. Right: the share of all neurons "
        "inside the band, as the mean over trials with its 95% interval."
    )
    yield Drawing("activity", figure, caption)


def regimes(jobs: Sequence[JobResult]) -> Iterator[Drawing]:
    """Cumulative additions and prunings over the grid of band widths and target rates."""
    widths = list(group_by(jobs, _WIDTH))
    rates = list(group_by(jobs, _RATE))
    figure, axes = grid(len(widths), len(rates), panel=(2.5, 1.8), sharex=True)
    for job in jobs:
        panel = axes[widths.index(job.settings[_WIDTH]), rates.index(job.settings[_RATE])]
        added = job.stack("history/added").cumsum(axis=1)
        pruned = job.stack("history/pruned").cumsum(axis=1)
        steps = _steps(job, added.shape[1])
        mean_band(panel, steps, added, label="added")
        mean_band(panel, steps, pruned, label="pruned", linestyle="--")
        mean_band(panel, steps, added - pruned, label="added − pruned", color="k", linestyle=":")
        regime, count = Counter(job.stack("regime").tolist()).most_common(1)[0]
        setting = f"β = {job.settings[_WIDTH]}, ρ = {job.settings[_RATE]}"
        panel.set_title(f"{setting}\n{regime} ({count}/{len(job.trials)})", fontsize=9)
        panel.set_facecolor((colour(REGIMES.index(regime) + 1), 0.12))
    figure.supxlabel("step")
    figure.supylabel("synapses, cumulative")
    legend(figure, axes[0, 0])
    caption = (
        "Means over trials with 95% intervals. Each panel is named and tinted by its most common "
        "regime, with the number of trials in it."
    )
    yield Drawing("regimes", figure, caption)


def spectral_radius(jobs: Sequence[JobResult]) -> Iterator[Drawing]:
    """The final spectral radius against the target rate, for each band width."""
    figure, axes = grid(panel=(5.5, 3.4))
    for width, group in group_by(jobs, _WIDTH).items():
        radii = np.column_stack([job.values("spectral_radius") for job in group])
        rates = [job.settings[_RATE] for job in group]
        mean_band(axes[0, 0], rates, radii, marker="o", markersize=3, label=f"β = {width}")
    axes[0, 0].set(xlabel="target rate ρ", ylabel="final spectral radius")
    axes[0, 0].legend()
    yield Drawing("spectral_radius", figure, "Means over trials with 95% intervals.")


def assembly(jobs: Sequence[JobResult]) -> Iterator[Drawing]:
    """The weights after each phase of the Hebbian scenario, and the effect of the extra drive."""
    with_the_papers_drive = select(jobs, {_DRIVE: 1.0})
    yield _weights_by_phase((with_the_papers_drive or jobs)[-1])
    yield _share_by_drive(jobs)


def _weights_by_phase(shown: JobResult) -> Drawing:
    weights = shown.good[0].arrays["weights"]
    group = shown.good[0].arrays["group"] + 1  # the figure counts neurons from 1
    figure, axes = grid(1, 3, panel=(3.4, 3.1), sharey=True)
    titles = ("1. equilibrium", f"2. extra drive of {shown.settings[_DRIVE]}", "3. drive removed")
    edge = weights.shape[1] + 0.5
    for panel, matrix, title in zip(axes[0], weights, titles, strict=True):
        image = panel.imshow(
            matrix, cmap="Greys", vmin=0, vmax=weights.max(), extent=(0.5, edge, edge, 0.5)
        )
        for border in (group[0] - 0.5, group[-1] + 0.5):
            panel.axhline(border, color=colour(1), linewidth=0.6)
            panel.axvline(border, color=colour(1), linewidth=0.6)
        panel.set(title=title, xlabel="from neuron")
    axes[0, 0].set_ylabel("to neuron")
    figure.colorbar(image, ax=axes[0], label="weight", shrink=0.8)
    caption = "The first trial's weights at the end of each phase. Lines mark the driven group."
    return Drawing("assembly", figure, caption)


def _share_by_drive(jobs: Sequence[JobResult]) -> Drawing:
    figure, axes = grid(panel=(5.5, 3.2))
    drives = [job.settings[_DRIVE] for job in jobs]
    labels = {"group_share": "after phase 3", "group_share_before": "after phase 1"}
    for metric, label in labels.items():
        shares = np.column_stack([job.values(metric) for job in jobs])
        mean_band(axes[0, 0], drives, shares, marker="o", markersize=3, label=label)
    axes[0, 0].set(xlabel="extra drive", ylabel="within-group share of input weight", ylim=(0, 1))
    axes[0, 0].legend()
    caption = "The share of the group's input weight that comes from the group, with 95% intervals."
    return Drawing("assembly_share", figure, caption)


def assembly_inputs(jobs: Sequence[JobResult]) -> Iterator[Drawing]:
    """What two driven neurons and one other receive, and how they respond."""
    job = jobs[0]
    arrays = job.good[0].arrays
    figure, axes = grid(2, 1, panel=(8, 2.1), sharex=True)
    steps = _steps(job, len(arrays["activity"]))
    for index, neuron in enumerate(arrays["neurons"]):
        axes[0, 0].plot(steps, arrays["drive"][:, index], label=f"neuron {neuron + 1}")
        axes[1, 0].plot(steps, arrays["activity"][:, index])
    _shade_band(axes[1, 0], job)
    axes[0, 0].set(ylabel="external input")
    axes[1, 0].set(ylabel="activity", xlabel="step")
    legend(figure, axes[0, 0])
    caption = "Window means in the first trial, for two driven neurons and one other. Grey: ρ ± β."
    yield Drawing("assembly_inputs", figure, caption)
