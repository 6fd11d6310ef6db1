"""The heat map of every rule on every task."""

from collections.abc import Iterator, Sequence

import numpy as np

from plastica.report.figures.style import Drawing, grid, plain
from plastica.report.jobs import JobResult
from plastica.report.leaderboard import REFERENCES, contests, effects

_LIMIT = 2.0  # in powers of two


def with_a_rule(jobs: Sequence[JobResult]) -> Sequence[JobResult]:
    """All jobs, if any of them has a rule and can be ranked."""
    ranked = (job for entrants in contests(jobs).values() for job in entrants)
    return jobs if any(job.settings["rule"] != "none" for job in ranked) else []


def heat_map(jobs: Sequence[JobResult]) -> Iterator[Drawing]:
    """Each rule's gain over the plain network and over its matched control."""
    found = contests(jobs)
    entrants = ((job, name) for own in found.values() for job, name in own.items())
    rules = list(dict.fromkeys(name for job, name in entrants if job.settings["rule"] != "none"))
    tasks = list(found)
    size = (2 + 0.6 * len(tasks), 1.4 + 0.33 * len(rules))
    figure, axes = grid(1, len(REFERENCES), panel=size, sharey=True)
    for panel, (reference, words) in zip(axes[0], REFERENCES.items(), strict=True):
        gains = np.full((len(rules), len(tasks)), np.nan)
        for effect in effects(found, reference):
            row, column = rules.index(effect.entrant), tasks.index(effect.contest)
            gains[row, column] = np.log2(np.clip(effect.gain, 2**-_LIMIT, 2**_LIMIT))
            mark = "*" if effect.outcome in ("better", "worse") else ""
            shade = "w" if abs(gains[row, column]) > 0.6 * _LIMIT else "k"
            look = {"weight": "bold" if mark else "normal", "color": shade, "fontsize": 8}
            panel.text(column, row, f"{effect.gain:.2f}{mark}", ha="center", va="center", **look)
        image = panel.imshow(gains, cmap="RdBu", vmin=-_LIMIT, vmax=_LIMIT, aspect="auto")
        panel.set_xticks(range(len(tasks)), map(plain, tasks), rotation=35, ha="right")
        panel.set_yticks(range(len(rules)), map(plain, rules))
        panel.set(title=f"against {words}", xlabel="task")
    axes[0, 0].set_ylabel("rule")
    bar = figure.colorbar(
        image, ax=axes[0], label="gain (above 1: the rule is better)", extend="both"
    )
    bar.set_ticks([-2, -1, 0, 1, 2], labels=["1/4", "1/2", "1", "2", "4"])
    caption = (
        "The reference's median error over the rule's (for memory, the rule's capacity over the "
        "reference's). A star marks a difference that survives Holm's correction over the panel."
    )
    yield Drawing("arena", figure, caption)
