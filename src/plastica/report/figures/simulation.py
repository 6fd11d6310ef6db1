"""The figure of a system's simulation: what was measured, what was simulated, and the gap."""

from collections.abc import Iterator, Sequence

import numpy as np

from plastica.report.figures.own_data import best_few, choice_note
from plastica.report.figures.style import Drawing, colour, each_dataset, grid, legend, plain
from plastica.report.naming import names
from plastica.study.results import JobResult


def simulations(jobs: Sequence[JobResult]) -> Iterator[Drawing]:
    """For each dataset and output: the measured and simulated values, above their difference."""
    for dataset, title, group in each_dataset(jobs):
        named = names(group)
        best = best_few(group)
        arrays = best[0].good[0].arrays
        measured = arrays["measured"]
        outputs = arrays["output_names"].tolist()
        # Jobs may split the same data differently.
        shown = [
            job
            for job in best
            if np.array_equal(job.good[0].arrays["measured"], measured, equal_nan=True)
        ]

        figure, axes = grid(2 * len(outputs), 1, panel=(9.0, 1.9), sharex=True)
        for column, output in enumerate(outputs):
            values, differences = axes[2 * column : 2 * column + 2, 0]
            values.plot(measured[:, column], color="0.2", linewidth=1, label="measured")
            differences.axhline(0, color="0.2", linewidth=0.6)
            for job in shown:
                simulated = job.good[0].arrays["simulated"][:, column]
                look = {"color": colour(group.index(job)), "linewidth": 1}
                values.plot(simulated, label=f"simulated, {plain(named[job])}", **look)
                differences.plot(simulated - measured[:, column], **look)
            values.set(xlabel="test step", ylabel=plain(output))
            differences.set(xlabel="test step", ylabel="simulated − measured")
        for panel in axes[:, 0]:
            panel.label_outer()
        legend(figure, axes[0, 0])
        caption = (
            f"Task {title}: the start of the free simulation of the first test record, in the "
            f"first trial. No measured output in it reached the model.{choice_note(group)}"
        )
        yield Drawing(f"simulation_{dataset}", figure, caption)
