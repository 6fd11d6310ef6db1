"""The figure of a test span in which something changes."""

from collections.abc import Iterator, Mapping, Sequence

from matplotlib.axes import Axes

from plastica.evaluation.drifting import OVER_TIME
from plastica.report.drift import each_problem
from plastica.report.figures.style import Drawing, colour, grid, median_band, plain
from plastica.report.naming import names
from plastica.study.references import learns_online
from plastica.study.results import JobResult


def error_over_time(jobs: Sequence[JobResult]) -> Iterator[Drawing]:
    """Each arm's error through the test span. Those that learn from labels have their own panel."""
    for suffix, title, group in each_problem(jobs):
        contests = {
            "without labels": [job for job in group if not learns_online(job.record)],
            "with labels": [job for job in group if learns_online(job.record)],
        }
        contests = {contest: arms for contest, arms in contests.items() if arms}
        figure, axes = grid(1, len(contests), panel=(4.6, 3.6), sharey=True)
        for panel, (contest, arms) in zip(axes.flat, contests.items(), strict=True):
            _draw_arms(panel, names(arms))
            panel.set_title(plain(f"{title}, {contest}"))
        caption = "The error in successive windows of the test span, as medians over trials with "
        caption += "their quartiles."
        if f"{OVER_TIME}change" in group[0].good[0].arrays:
            caption += " The change happens where the background is grey."
        yield Drawing(f"error_over_time{suffix}", figure, caption)


def _draw_arms(panel: Axes, named: Mapping[JobResult, str]) -> None:
    arrays = next(iter(named)).good[0].arrays
    for index, (job, name) in enumerate(named.items()):
        errors = job.stack(f"{OVER_TIME}errors")
        label = f"{name} ({job.losses})" if job.losses else name
        median_band(
            panel, arrays[f"{OVER_TIME}steps"], errors, color=colour(index), label=plain(label)
        )
    if f"{OVER_TIME}change" in arrays:
        panel.axvspan(*arrays[f"{OVER_TIME}change"], color="0.88", linewidth=2, zorder=0)
    if "confusion" in arrays:
        panel.set(ylabel="share of wrong labels")
    else:
        panel.set(ylabel="NRMSE", yscale="log")
    panel.set(xlabel="step of the test span")
    panel.legend(loc="upper center", bbox_to_anchor=(0.5, -0.18), ncols=2, fontsize=8)
