"""What the overview opens with: each paper's findings in words, and one picture."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from plastica.papers.assessment import Assessment
from plastica.papers.headlines import HEADLINES
from plastica.papers.readings import DEPENDS
from plastica.papers.scoreboard import PAPERS, Tally
from plastica.report.jobs import select
from plastica.report.sentences import sentence
from plastica.report.write import read_captions


class _Subject(NamedTuple):
    """What a paper proposes, what its headline is scored on, and the stem of that one's picture."""

    proposal: str
    scored_on: str
    figure: str


_SUBJECTS = {
    "cazalets": _Subject(
        "HADSP adds and removes connections to keep each neuron's activity within a band. The "
        "paper finds that this beats random wiring on band-filtered input.",
        "On the band-filtered Mackey-Glass series, with equal input scaling",
        "predictions_mg17_band",
    ),
    "morales": _Subject(
        "The paper finds that anti-Hebbian rules and intrinsic plasticity (ip) each help a network "
        "to continue a chaotic series, and that the two together help most.",
        "In a free run on the Mackey-Glass series",
        "scores_mg17_free",
    ),
    "wang": _Subject(
        "The synergistic rule changes weights and gains in the same step. The paper finds that it "
        "beats either part alone, and five other networks, on four benchmarks.",
        "On NARMA-10",
        "scores_narma10",
    ),
    "nikitin": _Subject(
        "A spiking neuron pays for the growth of its weights from a reserve. The paper finds that "
        "a predictive controller (ppd) of that reserve holds the firing rate and filters noise.",
        "Under correlated input",
        "scores_correlated",
    ),
    "arena": _Subject(
        "Every rule and every fixed network gets the same tasks and the same tuning.", "", "ranks"
    ),
}
_CLAIMS = {
    "supported": "supported",
    DEPENDS: "supported only under another reading of the paper",
    "not supported": "not supported",
    "contradicted": "contradicted",
    "not run": "not run",
}


class Opening(NamedTuple):
    """Some paragraphs, and a picture with its caption if that was drawn."""

    paragraphs: list[str]
    figure: dict[Path, str]

    @classmethod
    def of(cls, runs: Mapping[str, Assessment], part: str) -> "Opening":
        """For a paper or the arena. Apart from what was proposed, all comes from ``runs``."""
        subject, found = _SUBJECTS[part], runs.get(HEADLINES[part].experiment)
        if part in PAPERS:
            said = [*_counts(Tally.of(runs, part)), *(_headline(found, part) if found else ())]
        else:
            said = found.analysis.answer if found else []
        drawn = read_captions(found.store.out) if found else {}
        figure = {path: words for path, words in drawn.items() if path.stem == subject.figure}
        return cls([subject.proposal, " ".join(said)], figure)


def _counts(tally: Tally) -> Iterator[str]:
    parts = [
        f"{count} {'is' if count == 1 else 'are'} {words}"
        for verdict, words in _CLAIMS.items()
        if (count := tally.claims[verdict])
    ]
    if parts:
        listed = " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))
        yield f"Of its claims, {listed}."
    if scores := tally.metrics["scores"]:
        yield f"Our scores match {tally.metrics['scores_matched']} of the {scores} that it prints."


def _headline(found: Assessment, part: str) -> Iterator[str]:
    headline = HEADLINES[part]
    rule, reference = (select(found.analysis.jobs, side) for side in headline.sides.values())
    for own in found.analysis.differences:
        is_pair = own.job in rule and own.reference.job in reference and not own.reference.prefix
        if is_pair and own.metric.name == headline.metric:
            said = sentence(own)
            yield f"{_SUBJECTS[part].scored_on}, {said[0].lower()}{said[1:]}"
            return
