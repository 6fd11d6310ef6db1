"""Figures of what a reservoir can compute and remember."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from matplotlib import colormaps

from plastica.report.figures.style import Drawing, grid, mean_band, plain
from plastica.report.naming import full_names, names
from plastica.study.results import JobResult

_NOTICEABLE_CAPACITY = 0.05
_FEWEST_DELAYS_OF_INTEREST = 10


def by_degree(
    jobs: Sequence[JobResult], symbols: Mapping[str, str] | None = None
) -> Iterator[Drawing]:
    """Information processing capacity, split by the degree of the target.

    Args:
        symbols: What to write in place of some keys, where those tell the jobs apart.
    """
    figure, axes = grid(1, 2, panel=(5.2, 3.6))
    stacked, lines = axes[0]
    ticks = []
    for position, (job, name) in enumerate(full_names(jobs).items()):
        details = plain(name.with_symbols(symbols or {}).details)
        ticks.append(f"{plain(name.stem)}\n{details}".strip())
        label = f"{plain(name.stem)} {details}".strip()

        capacities = job.stack("capacity_by_degree")
        means = capacities.mean(axis=0)
        degrees = np.arange(1, len(means) + 1)
        shades = colormaps["viridis"](np.linspace(0, 1, len(means)))
        bars = stacked.bar(position, means, bottom=means.cumsum() - means, color=shades)
        total = job.summary("ipc_total")
        stacked.plot([position, position], [total.ci_low, total.ci_high], "k-")
        mean_band(lines, degrees, capacities, marker="o", markersize=3, label=label)

    stacked.set_xticks(range(len(jobs)), ticks)
    stacked.legend(
        bars[::-1], degrees[::-1], title="degree", loc="center left", bbox_to_anchor=(1, 0.5)
    )
    stacked.set(ylabel="capacity", xlabel="network")
    lines.set(xlabel="degree", ylabel="capacity", xticks=degrees)
    lines.legend()
    caption = (
        "Capacity by degree, as means over trials with 95% intervals (on the bars: of the total)."
    )
    yield Drawing("capacity", figure, caption)


def memory_curves(jobs: Sequence[JobResult]) -> Iterator[Drawing]:
    """How well each past input can be read back."""
    titles = {"memory": ""}
    if all("memory_in_sample" in job.good[0].arrays for job in jobs):
        titles = {
            "memory": "scored on fresh data",
            "memory_in_sample": "scored on the training data",
        }
    first_curve = jobs[0].stack("memory").mean(axis=0)
    of_interest = max(int((first_curve > _NOTICEABLE_CAPACITY).sum()), _FEWEST_DELAYS_OF_INTEREST)

    figure, axes = grid(1, len(titles), panel=(5.2, 3.4), sharey=True)
    for panel, (array, title) in zip(axes[0], titles.items(), strict=True):
        for job, name in names(jobs).items():
            mean_band(panel, job.good[0].arrays["delays"], job.stack(array), label=plain(name))
        panel.set(xlabel="delay", ylabel="linear capacity", title=title)
        panel.set_xlim(0, min(len(first_curve), 3 * of_interest))
    axes[0, 0].legend()
    yield Drawing("memory", figure, "Memory curves, as means over trials with 95% intervals.")
