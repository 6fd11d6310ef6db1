"""What a trial noticed that changes how its scores should be read."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Caution:
    """One finding of a trial. The answer states it before any comparison.

    Attributes:
        kind: A short name that is the same whenever the cause is, such as ``"saturated"``. The
            report states each kind once for a job, and counts the trials that raised it.
        text: Whole sentences that name the cause and what to do about it.
        about_data: Whether the cause lies in the data, and so holds for every job on those data.
        withholds_verdict: Whether the scores are too weak a basis for any comparison.
        hides_network: Whether the predictions owe little to the network. A tie between two
            networks then says nothing of either.
    """

    kind: str
    text: str
    about_data: bool = False
    withholds_verdict: bool = False
    hides_network: bool = False
