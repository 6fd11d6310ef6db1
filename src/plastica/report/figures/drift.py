"""The figure of a test span in which something changes."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from matplotlib.axes import Axes

from plastica.evaluation.drifting import OVER_TIME
from plastica.report.drift import ArmWording, each_problem
from plastica.report.figures.style import Drawing, colour, grid, median_band, plain
from plastica.study.references import learns_online
from plastica.study.results import JobResult

_LINES = ("-", "--", ":", "-.")


def error_over_time(jobs: Sequence[JobResult]) -> Iterator[Drawing]:
    """Each arm's error through the test span. Those that learn from labels have their own panel."""
    for suffix, title, group in each_problem(jobs):
        contests = {
            "without labels": [job for job in group if not learns_online(job.record)],
            "with labels": [job for job in group if learns_online(job.record)],
        }
        contests = {contest: arms for contest, arms in contests.items() if arms}
        figure, axes = grid(1, len(contests), panel=(4.6, 3.9), sharey=True)
        for panel, (contest, arms) in zip(axes.flat, contests.items(), strict=True):
            _draw_arms(panel, _looks(arms, group))
            panel.set_title(plain(f"{title}, {contest}"))

        caption = "The error in successive windows of the test span, as medians over trials with "
        caption += "their quartiles."
        if f"{OVER_TIME}change" in group[0].good[0].arrays:
            caption += " The change happens where the background is grey."
        yield Drawing(f"error_over_time{suffix}", figure, caption)


def _looks(arms: Sequence[JobResult], everyone: Sequence[JobResult]) -> dict[JobResult, Any]:
    """A rule has one colour in all panels, and its arms in one panel differ in their lines."""
    wording = ArmWording(everyone)
    rules = list(dict.fromkeys(job.settings["rule"] for job in everyone))
    looks = {}
    for job in arms:
        rule = job.settings["rule"]
        place = [other for other in arms if other.settings["rule"] == rule].index(job)
        label = wording.job(job)
        if job.losses:
            label += f" ({job.losses})"
        looks[job] = {
            "color": colour(rules.index(rule)),
            "linestyle": _LINES[place % len(_LINES)],
            "label": plain(label),
        }
    return looks


def _draw_arms(panel: Axes, looks: Mapping[JobResult, Any]) -> None:
    arrays = next(iter(looks)).good[0].arrays
    for job, look in looks.items():
        median_band(panel, arrays[f"{OVER_TIME}steps"], job.stack(f"{OVER_TIME}errors"), **look)
    if f"{OVER_TIME}change" in arrays:
        panel.axvspan(*arrays[f"{OVER_TIME}change"], color="0.92", linewidth=3, zorder=0)
    if "confusion" in arrays:
        panel.set(ylabel="share of wrong labels")
    else:
        panel.set(ylabel="NRMSE", yscale="log")
    panel.set(xlabel="step of the test span")
    panel.legend(loc="upper center", bbox_to_anchor=(0.5, -0.18), fontsize=8)
