"""Which arm of a study is whose reference, and which comparisons are its main ones.

Both are declared before any trial runs, from the settings alone, and stored in the run's record.
An arm is named by the folder of its job.
"""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from plastica.measures.metrics import CALM, OFF, SHIFTED
from plastica.study.baselines import BASELINES, CONTROL

if TYPE_CHECKING:
    from plastica.study.record import JobRecord

Kind = Literal[
    "control", "plain", "fixed", "remedy", "best_of", "online", "off", "named", "other", "baseline"
]

BASELINE_PREFIXES = tuple(prefix for prefix, baseline in BASELINES.items() if baseline.as_rival)
"""The predictors without a reservoir that an arm is held against, where its trials score them."""


@dataclasses.dataclass(frozen=True)
class Reference:
    """What an arm is held against.

    Attributes:
        kind: ``control`` has the arm's amount of change without its structure, ``plain`` is its
            model without plasticity, ``fixed`` is the best network without plasticity, and
            ``baseline`` has no reservoir. ``remedy`` is the best that needs neither plasticity nor
            labels, ``online`` has a readout that goes on learning in place of the rule, and
            ``off`` is the arm itself with its rule switched off. ``named`` is the one that
            ``report.reference`` names, ``best_of`` keeps the best of some random networks, and
            ``other`` is any other arm.
        arms: The arm that has the scores. Of several, it is the best on validation data.
        prefix: If it has one, the scores are those named ``<prefix>_<metric>``.
        matched: False for a control that also differs from the arm in other ways.
        metrics: Those that the two are compared on, if they are not the arm's headline.
    """

    kind: Kind
    arms: tuple[str, ...]
    prefix: str = ""
    matched: bool = True
    metrics: tuple[str, ...] = ()

    @classmethod
    def from_json(cls, fields: Mapping[str, Any]) -> "Reference":
        """The reference that was stored as ``fields``."""
        arms = tuple(fields["arms"])
        metrics = tuple(fields.get("metrics", ()))  # earlier runs have none
        return cls(fields["kind"], arms, fields["prefix"], fields["matched"], metrics)


@dataclasses.dataclass(frozen=True)
class Comparison:
    """One arm against one of its references, on one metric."""

    arm: str
    reference: Reference
    metric: str

    @classmethod
    def from_json(cls, fields: Mapping[str, Any]) -> "Comparison":
        """The comparison that was stored as ``fields``."""
        return cls(fields["arm"], Reference.from_json(fields["reference"]), fields["metric"])


class Control(NamedTuple):
    """What the config of a rule says if that rule is the control ``of`` another."""

    of: str
    matched: bool = True


def with_references(
    jobs: Sequence["JobRecord"], controls: Mapping[str, Control]
) -> list["JobRecord"]:
    """``jobs``, each with its references among those that have the same dataset.

    Args:
        jobs: All arms of a study. One that is skipped has no reference, and is none.
        controls: The rules that are controls, by name.
    """
    by_dataset: dict[tuple[str, str], list[JobRecord]] = {}
    by_problem: dict[str, list[JobRecord]] = {}
    for job in jobs:
        if not job.skipped:
            by_dataset.setdefault((job.groups["task"], job.dataset_hash), []).append(job)
            by_problem.setdefault(job.problem, []).append(job)

    declared = []
    for job in jobs:
        if job.skipped:
            declared.append(job)
            continue
        rivals = by_problem[job.problem]
        if len(rivals) == 1:  # as in a sweep over a key of the task
            rivals = by_dataset[job.groups["task"], job.dataset_hash]
        references = _references(job, rivals, controls)
        is_control = job.groups["rule"] in controls
        declared.append(dataclasses.replace(job, references=references, is_control=is_control))
    return declared


def main_comparisons(jobs: Sequence["JobRecord"]) -> tuple[Comparison, ...]:
    """Each rule against the best remedy or else its plain network, on the metric that ranks.

    A rule that fits readouts is held against the best of as many random networks instead.
    Where the study has none of those, the rule's first reference among the arms stands in.
    """
    comparisons = []
    for job in jobs:
        among_arms = [reference for reference in job.references if not reference.prefix]
        if job.is_plain or job.is_remedy or not among_arms:
            continue
        remedies = [reference for reference in among_arms if reference.kind == "remedy"]
        plain = [reference for reference in among_arms if reference.kind == "plain"]
        best_of = [reference for reference in among_arms if reference.kind == "best_of"]
        if not job.fits:
            best_of = []
        if remedies and job.yardstick == "best_of":  # it is there as one more rival
            continue
        reference = (best_of or remedies or plain or among_arms)[0]
        comparisons.append(Comparison(job.folder, reference, job.ranked_by))
    return tuple(comparisons)


def lacks_best_of(job: "JobRecord") -> bool:
    """Whether a job's rule fits readouts, and no arm tries as many random networks."""
    if not job.fits or job.skipped or job.yardstick == "best_of":
        return False
    return not any(reference.kind == "best_of" for reference in job.references)


def lacks_control_arm(job: "JobRecord") -> bool:
    """Whether a job has a rule, which is no control and has none among the arms."""
    if job.is_plain or job.is_control or job.yardstick == "best_of":
        return False
    return not any(
        reference.kind == "control" and not reference.prefix for reference in job.references
    )


def with_control_arm(job: "JobRecord", control: "JobRecord") -> "JobRecord":
    """``job``, held against the arm ``control`` in place of the controls of its own trials."""
    references = []
    for reference in job.references:
        if reference.kind == "control":
            references.append(Reference("control", (control.folder,)))
        else:
            references.append(reference)
    return dataclasses.replace(job, references=tuple(references))


def _references(
    job: "JobRecord", rivals: Sequence["JobRecord"], controls: Mapping[str, Control]
) -> tuple[Reference, ...]:
    """All that ``job`` is held against, the closest first. ``rivals`` includes the job itself."""
    peers = {
        rival.groups["rule"]: rival for rival in rivals if differing_choices(job, rival) <= {"rule"}
    }
    found = [
        *_control_arm(job, peers, controls),
        *_remedies(job, rivals),
        *_plain_network(job, rivals),
        *_best_of(job, rivals),
    ]
    if not found:
        found += _other_arm(job, peers, rivals, controls)
    if not job.is_plain:
        found.append(Reference("control", (job.folder,), CONTROL.prefix))
        if fixed := _fixed_networks(rivals):
            found.append(Reference("fixed", fixed))
        if job.config.get("probe", {}).get("drift"):
            found += _under_drift(job, rivals)
    found += [Reference("baseline", (job.folder,), prefix) for prefix in BASELINE_PREFIXES]
    return tuple(found)


def _control_arm(
    job: "JobRecord", peers: Mapping[str, "JobRecord"], controls: Mapping[str, Control]
) -> list[Reference]:
    """The ``peers``, which differ from the job in their rule alone, that are its controls."""
    return [
        Reference("control", (peers[rule].folder,), matched=control.matched)
        for rule, control in controls.items()
        if control.of == job.groups["rule"] and rule in peers
    ]


def _remedies(job: "JobRecord", rivals: Sequence["JobRecord"]) -> list[Reference]:
    """The remedies on the job's kind of network and with its readout, if the job has a rule."""
    if job.is_plain or job.is_remedy:
        return []
    remedies = _nearest_alike(job, [rival for rival in rivals if rival.is_remedy])
    if not remedies:
        return []
    return [Reference("remedy", tuple(remedy.folder for remedy in remedies))]


def _best_of(job: "JobRecord", rivals: Sequence["JobRecord"]) -> list[Reference]:
    """The arms that keep the best of some random networks, if the job has another rule.

    A rule that fits readouts itself gets only the cheapest of those that fit at least as many.
    """
    if job.is_plain or job.is_remedy or job.yardstick == "best_of":
        return []
    arms = _nearest_alike(job, [rival for rival in rivals if rival.yardstick == "best_of"])
    arms = sorted((arm for arm in arms if arm.fits >= job.fits), key=lambda arm: arm.fits)
    if job.fits:
        arms = arms[:1]
    return [Reference("best_of", (arm.folder,)) for arm in arms]


def _nearest_alike(job: "JobRecord", arms: Sequence["JobRecord"]) -> list["JobRecord"]:
    """Of the ``arms`` with the job's kind of network and its readout, those most like it."""
    alike = [
        arm
        for arm in arms
        if _kind_of_network(arm) == _kind_of_network(job)
        and arm.groups["readout"] == job.groups["readout"]
    ]
    fewest = min((len(differing_choices(job, arm)) for arm in alike), default=0)
    return [arm for arm in alike if len(differing_choices(job, arm)) == fewest]


def _under_drift(job: "JobRecord", rivals: Sequence["JobRecord"]) -> list[Reference]:
    """The online readouts in place of a job's rule, and the job itself with that switched off."""
    found = []
    if not job.is_remedy and not learns_online(job):
        for rival in rivals:
            is_alike = _kind_of_network(rival) == _kind_of_network(job)
            if rival.is_plain and learns_online(rival) and is_alike:
                found.append(Reference("online", (rival.folder,)))
    costs = tuple(f"{condition}_{job.ranked_by}" for condition in (CALM, SHIFTED))
    return [*found, Reference("off", (job.folder,), OFF, metrics=costs)]


def learns_online(job: "JobRecord") -> bool:
    """Whether a job's readout is one that goes on learning from labels through the test span."""
    return bool(job.config["readout"].get("keep_learning"))


def _plain_network(job: "JobRecord", rivals: Sequence["JobRecord"]) -> list[Reference]:
    """The nearest arm that has the job's kind of network and no rule, if the job has a rule."""
    if job.is_plain:
        return []
    network = _kind_of_network(job)
    plain = [rival for rival in rivals if rival.is_plain and _kind_of_network(rival) == network]
    if not plain:
        return []
    nearest = min(plain, key=lambda rival: len(differing_choices(job, rival)))
    return [Reference("plain", (nearest.folder,))]


def _other_arm(
    job: "JobRecord",
    peers: Mapping[str, "JobRecord"],
    rivals: Sequence["JobRecord"],
    controls: Mapping[str, Control],
) -> list[Reference]:
    """The arm that serves as a yardstick for a job with no control and no plain network."""
    plain = [rival for rival in rivals if rival.is_plain]
    fixed = _fixed_networks(rivals)
    if len(peers) > 1:
        rule = next(rule for rule in ("none", *controls, *peers) if rule in peers)
        arms: tuple[str, ...] = (peers[rule].folder,)
    elif job.config.get("tune") and fixed:
        arms = fixed
    elif plain:
        arms = (plain[-1].folder,)
    else:
        arms = (rivals[0].folder,)
    if arms == (job.folder,):
        return []
    return [Reference("other", arms)]


def _fixed_networks(rivals: Sequence["JobRecord"]) -> tuple[str, ...]:
    """The arms without a rule, if they offer a choice between models."""
    plain = [rival for rival in rivals if rival.is_plain]
    if len({rival.groups["model"] for rival in plain}) < 2:
        return ()
    return tuple(rival.folder for rival in plain)


def _kind_of_network(job: "JobRecord") -> tuple[str, str | None]:
    model = job.config.get("model", {})
    return model.get("_target_", job.groups["model"]), model.get("activation")


def differing_choices(first: "JobRecord", second: "JobRecord") -> set[str]:
    """The groups and swept keys that both jobs have, with different values."""
    ours = {**first.groups, **first.swept}
    theirs = {**second.groups, **second.swept}
    return {key for key in ours.keys() & theirs.keys() if ours[key] != theirs[key]}
