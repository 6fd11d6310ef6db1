"""What the candidates of a search's generation do together, before each is fitted by itself.

They have one problem and the same random streams, so their networks mostly share their wiring.
Those adapt and run side by side. The numbers are the same as if each had done so alone.
"""

from collections.abc import Sequence

from plastica.core.streams import Streams
from plastica.evaluation import adaptation
from plastica.evaluation.adaptation import Adapted
from plastica.evaluation.problem import Problem
from plastica.evaluation.subject import Subject
from plastica.evaluation.trial import HeadStart
from plastica.networks.reservoir import DivergenceError
from plastica.networks.siblings import fits_a_lane
from plastica.rules.siblings import adapt_together
from plastica.rules.supervision import needs_targets


def head_starts(problem: Problem, subjects: Sequence[Subject], streams: Streams) -> list[HeadStart]:
    """How far each of the ``subjects`` has come."""
    first = problem.make_network(subjects[0].model, streams)
    can_share = fits_a_lane(first) and _adapts_once_at_first(problem, subjects[0])
    if not can_share or needs_targets(subjects[0].rule):
        # The other networks are left to be made one at a time, since they may be large.
        return [HeadStart(first), *(HeadStart() for _ in subjects[1:])]

    others = [problem.make_network(subject.model, streams) for subject in subjects[1:]]
    initial = [first, *others]
    source = subjects[0].source
    inputs = (source.pose(streams) if source else problem).training_inputs
    from_lanes = adapt_together([subject.rule for subject in subjects], initial, inputs)

    starts = []
    for subject, network, from_lane in zip(subjects, initial, from_lanes, strict=True):
        if from_lane is not None:
            starts.append(HeadStart(network, Adapted(from_lane)))
            continue
        try:
            adapted = adaptation.adapt(subject.rule, network, inputs, streams("rule"))
            starts.append(HeadStart(network, adapted))
        except DivergenceError as error:
            starts.append(HeadStart(network, divergence=error))

    networks = [start.adapted.network if start.adapted else None for start in starts]
    features = problem.features_together(networks, problem.phases(subjects[0].readout))
    return [start._replace(features=its) for start, its in zip(starts, features, strict=True)]


def _adapts_once_at_first(problem: Problem, subject: Subject) -> bool:
    """Whether the rule acts only before all else, so that the network is fixed from then on."""
    if subject.stays_on and not adaptation.is_idle(subject.rule):
        return False
    if type(problem).score is not Problem.score:  # it has no phases
        return False
    first, *later = problem.phases(subject.readout)
    return first.adapts and not any(phase.rule_acts or phase.changes_in_mid_run for phase in later)
