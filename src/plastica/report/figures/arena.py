"""Figures of many networks on many tasks: gains, ranks, and the progress of their searches."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import AxesImage
from matplotlib.ticker import SymmetricalLogLocator

from plastica.report.figures.style import Drawing, colour, grid, legend, panels, plain
from plastica.report.leaderboard import Effect, Leaderboard, contests
from plastica.report.naming import Name
from plastica.study.differences import Difference
from plastica.study.results import JobResult

_LARGEST_LOG_GAIN = 2.0  # the colours end at gains of 1/4 and 4
_DARK_FROM = 0.6 * _LARGEST_LOG_GAIN
_LARGEST_WRITTEN_GAIN = 99
_MOST_COLUMNS = 4
_MOST_NAMED_CURVES = 8
_WIDEST_LINEAR_LOSS = 0.5
_CLOSE_LOSS = 0.1  # up to here a wider axis is still linear
_WINDOW = 32  # candidates, which are four generations, and so see several folds


def has_a_rule(jobs: Sequence[JobResult], differences: Sequence[Difference]) -> bool:
    """Whether a rule among the jobs has a reference."""
    return bool(Leaderboard(jobs, differences).effects)


def heat_map(jobs: Sequence[JobResult], differences: Sequence[Difference]) -> Iterator[Drawing]:
    """Each rule's gain over each kind of reference."""
    board = Leaderboard(jobs, differences)
    every_effect = [effect for effects in board.effects.values() for effect in effects]
    rules = list(dict.fromkeys(effect.entrant for effect in every_effect))
    tasks = list(board.contests)
    size = (3.2 + 0.48 * len(tasks), 0.7 + 0.24 * len(rules))
    figure, axes = grid(len(board.effects), 1, panel=size, sharex=True)
    for panel, (kind, effects) in zip(axes[:, 0], board.effects.items(), strict=True):
        image = _draw_gains(panel, effects, rules, tasks)
        panel.set(title=f"each rule against {board.reference_in_words(kind)}")

    label = "gain (above 1: the rule is better)"
    bar = figure.colorbar(image, ax=axes[:, 0], label=label, extend="both", shrink=0.6)
    bar.set_ticks([-2, -1, 0, 1, 2], labels=["1/4", "1/2", "1", "2", "4"])
    caption = (
        "The reference's median error over the rule's. For a capacity or a valid time, it is the "
        "rule's over the reference's. A star marks a difference that survives Holm's correction."
    )
    yield Drawing("arena", figure, caption, least_width=size[0])


def _draw_gains(
    panel: Axes, effects: Sequence[Effect], rules: list[Name], tasks: list[str]
) -> AxesImage:
    limit = _LARGEST_LOG_GAIN
    log_gains = np.full((len(rules), len(tasks)), np.nan)
    for effect in effects:
        row = rules.index(effect.entrant)
        column = tasks.index(effect.contest)
        log_gains[row, column] = np.log2(np.clip(effect.gain, 2**-limit, 2**limit))

        text = _gain_in_few_digits(effect.gain)
        look: dict[str, Any] = {"ha": "center", "va": "center", "fontsize": 7.5, "color": "k"}
        if effect.outcome != "undecided":
            text += "*"
            look["weight"] = "bold"
        if abs(log_gains[row, column]) > _DARK_FROM:
            look["color"] = "w"
        panel.text(column, row, text, **look)

    image = panel.imshow(log_gains, cmap="RdBu", vmin=-limit, vmax=limit, aspect="auto")
    panel.set_xticks(range(len(tasks)), [plain(task) for task in tasks], rotation=35, ha="right")
    panel.set_yticks(range(len(rules)), [plain(str(rule)) for rule in rules])
    return image


def _gain_in_few_digits(gain: float) -> str:
    if gain > _LARGEST_WRITTEN_GAIN:
        return f">{_LARGEST_WRITTEN_GAIN}"
    return f"{gain:.2f}" if gain < 9.9 else f"{gain:.1f}"


def over_many_datasets(jobs: Sequence[JobResult]) -> Sequence[JobResult]:
    """All jobs, if two or more of them met in each of two or more contests."""
    ranking = Leaderboard(jobs, differences=[]).ranking
    return [] if math.isnan(ranking.critical) else jobs


def critical_differences(jobs: Sequence[JobResult]) -> Iterator[Drawing]:
    """Demšar's diagram, with a row for each entrant. A bar joins those that are close."""
    board = Leaderboard(jobs, differences=[])
    ranking = board.ranking
    ranks = np.array(list(ranking.ranks.values()))
    has_rule = np.array([board.first_job(entrant).has_rule for entrant in ranking.ranks])
    count = len(ranks)

    figure, axes = grid(panel=(7.5, 1.2 + 0.22 * count))
    panel = axes[0, 0]
    for group in (False, True):
        rows = np.flatnonzero(has_rule == group)
        panel.hlines(rows, 1, ranks[rows], color="0.88", linewidth=0.8)
        panel.plot(ranks[rows], rows, "o", **_look_of_group(has_rule=group))
    for place, (first, last) in enumerate(_cliques(ranks, ranking.critical)):
        right_of_the_ranks = count + 0.3 + 0.015 * count * place
        panel.plot([right_of_the_ranks, right_of_the_ranks], [first, last], "k-", linewidth=2.5)
    panel.plot([1, 1 + ranking.critical], [-1, -1], "k|-", label="critical difference")

    labels = [_entrant_label(entrant, board.first_job(entrant)) for entrant in ranking.ranks]
    panel.set_yticks(range(count), labels)
    panel.set_xlabel(f"mean rank over {ranking.problems} datasets (1 is best)")
    panel.set_ylim(count - 0.5, -1.7)
    legend(figure, panel)
    caption = (
        "Each network's mean rank. The bars on the right join networks that Nemenyi's test cannot "
        f"tell apart at 5%. Friedman's test that all are alike gives p = {ranking.p_value:.2g}."
    )
    yield Drawing("ranks", figure, caption)


def _look_of_group(has_rule: bool) -> dict[str, Any]:
    if has_rule:
        return {"color": colour(1), "label": "with a rule"}
    return {"color": colour(0), "label": "no plasticity"}


def _cliques(ranks: np.ndarray, critical: float) -> Iterator[tuple[int, int]]:
    """The first and last row of each longest run of sorted ``ranks`` within ``critical``."""
    lasts = np.searchsorted(ranks, ranks + critical, side="right") - 1
    covered = 0
    for first, last in enumerate(lasts.tolist()):
        if last > max(first, covered):
            yield first, last
        covered = last


def _entrant_label(entrant: Name, job: JobResult) -> str:
    """A network without a rule goes by its model. Its colour says the rest."""
    if job.has_rule or "model" not in dict(entrant.tags):
        return plain(str(entrant))
    return plain(str(entrant.without("model")._replace(stem=job.settings["model"])))


def tuned(jobs: Sequence[JobResult]) -> Sequence[JobResult]:
    """The jobs that had searches of their own and can be ranked."""
    ranked = {job for entrants in contests(jobs).values() for job in entrants}
    searched = [job for job in jobs if job.searches and not job.record.has_plain_winners]
    return [job for job in searched if job in ranked]


def score_by_budget(jobs: Sequence[JobResult]) -> Iterator[Drawing]:
    """For each dataset: the validation loss, as each job's searches go on."""
    by_title = contests(jobs)
    everyone = list(dict.fromkeys(name for named in by_title.values() for name in named.values()))
    size = (7.5, 3.4) if len(by_title) == 1 else (2.8, 2.0)
    figure, axes = panels(len(by_title), _MOST_COLUMNS, size)
    for panel, (title, entrants) in zip(axes, by_title.items(), strict=True):
        _draw_searches(panel, entrants, everyone)
        panel.set_title(plain(title))

    figure.supxlabel("candidates tried")
    figure.supylabel("validation loss above the best")
    legend(figure, *axes, columns=3)
    caption = (
        "The best validation loss so far, as the median over each network's searches. For an error "
        "it is a logarithm, so 0.1 is 10%. A line that still falls at its end had not converged."
    )
    if any(map(_has_generations, jobs)):
        caption = (
            f"The median validation loss of the last {_WINDOW} candidates, over each network's "
            "searches. For an error it is a logarithm, so 0.1 is 10%. A line that still falls at "
            "its end had not converged."
        )
    yield Drawing("budget", figure, caption)


def _draw_searches(panel: Axes, entrants: Mapping[JobResult, Name], everyone: list[Name]) -> None:
    """An entrant has the colour of its place among ``everyone``, and so the same in each panel."""
    curves = {job: _progress(job) for job in entrants}
    finite = [loss for curve in curves.values() for loss in curve if np.isfinite(loss)]
    least = min(finite, default=0.0)
    for job, curve in curves.items():
        if len(everyone) <= _MOST_NAMED_CURVES:
            name = entrants[job]
            look: dict[str, Any] = {"color": colour(everyone.index(name))}
            look["label"] = plain(str(name))
            look["linestyle"] = "-" if job.has_rule else "--"
        else:
            look = {**_look_of_group(job.has_rule), "linewidth": 0.7, "linestyle": "-"}
        panel.step(1 + np.arange(len(curve)), curve - least, where="post", **look)

    # The first candidates can be far worse than any winner, and would flatten all the rest.
    if max(finite, default=0.0) - least > _WIDEST_LINEAR_LOSS:
        panel.set_yscale("symlog", linthresh=_CLOSE_LOSS, linscale=0.5)
        panel.yaxis.set_major_locator(SymmetricalLogLocator(None, (1, 3), _CLOSE_LOSS, 10))
        panel.yaxis.set_major_formatter("{x:g}")
        panel.set_ylim(bottom=-_CLOSE_LOSS / 10)
    panel.locator_params(axis="x", integer=True)


def _has_generations(job: JobResult) -> bool:
    return job.record.config["tune"].get("method") == "cmaes"


def _progress(job: JobResult) -> np.ndarray:
    """How far the job's longest searches have come after each candidate, shape (candidates,)."""
    longest = max(len(search) for search in job.searches)
    complete = [search for search in job.searches if len(search) == longest]
    losses = np.array([[candidate.loss for candidate in search] for search in complete])
    if not _has_generations(job):
        return np.median(np.minimum.accumulate(losses, axis=1), axis=0)
    # Each generation has its own luck, so the least loss would go on falling after convergence.
    windows = [losses[:, max(end - _WINDOW, 0) : end] for end in range(1, longest + 1)]
    return np.array([np.median(window) for window in windows])
