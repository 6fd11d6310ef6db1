"""Figures of what a reservoir can compute and remember."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib import colormaps

from plastica.report.figures.style import Drawing, grid, mean_band, plain
from plastica.report.jobs import JobResult
from plastica.report.naming import names


def by_degree(jobs: Sequence[JobResult]) -> Iterator[Drawing]:
    """Information processing capacity, split by the degree of the target."""
    figure, axes = grid(1, 2, panel=(5.2, 3.6))
    stacked, lines = axes[0]
    labels = [plain(name).replace("rule.max_partners=", "γ = ") for name in names(jobs).values()]
    for position, job in enumerate(jobs):
        capacities = job.stack("capacity_by_degree")
        means, degrees = capacities.mean(axis=0), np.arange(1, capacities.shape[1] + 1)
        shades = colormaps["viridis"](np.linspace(0, 1, len(means)))
        bars = stacked.bar(position, means, bottom=means.cumsum() - means, color=shades)
        total = job.summary("ipc_total")
        stacked.plot([position] * 2, [total.ci_low, total.ci_high], "k-")
        mean_band(lines, degrees, capacities, marker="o", markersize=3, label=labels[position])
    stacked.set_xticks(range(len(jobs)), [label.replace(" ", "\n", 1) for label in labels])
    stacked.legend(
        bars[::-1], degrees[::-1], title="degree", loc="center left", bbox_to_anchor=(1, 0.5)
    )
    stacked.set(ylabel="capacity", xlabel="network")
    lines.set(xlabel="degree", ylabel="capacity", xticks=degrees)
    lines.legend()
    caption = "Capacity by degree, as means over trials with 95% intervals (left: of the total)."
    yield Drawing("capacity", figure, caption)


def memory_curves(jobs: Sequence[JobResult]) -> Iterator[Drawing]:
    """How well each past input can be read back."""
    kinds = {"memory": "", "memory_in_sample": "scored on the training data"}
    present = [kind for kind in kinds if all(kind in job.good[0].arrays for job in jobs)]
    figure, axes = grid(1, len(present), panel=(5.2, 3.4), sharey=True)
    for panel, kind in zip(axes[0], present, strict=True):
        for job, name in names(jobs).items():
            mean_band(panel, job.good[0].arrays["delays"], job.stack(kind), label=plain(name))
        curves = jobs[0].stack("memory").mean(axis=0)
        panel.set(xlabel="delay", ylabel="linear capacity", title=kinds[kind])
        panel.set_xlim(0, min(len(curves), 3 * max(10, int((curves > 0.05).sum()))))
    if len(present) > 1:
        axes[0, 0].set_title("scored on fresh data")
    axes[0, 0].legend()
    yield Drawing("memory", figure, "Memory curves, as means over trials with 95% intervals.")
