"""The scores that a trial reports beside its network's own, each under a prefix."""

from typing import NamedTuple


class Baseline(NamedTuple):
    """Something other than the job's network on the test span, scored as ``<prefix>_<metric>``.

    Attributes:
        label: Its name in a table.
        as_rival: Its name in a sentence, if it is a fair rival with no reservoir. The others are
            shown, but no verdict on a network rests on them.
        has_readout: Whether it uses the job's readout, and so learns online if that does.
        is_of_each_network: Whether it is made from the job's own network.
    """

    prefix: str
    label: str
    as_rival: str = ""
    has_readout: bool = False
    is_of_each_network: bool = False

    def column(self, metric: str) -> str:
        """The name of its score on ``metric``."""
        return f"{self.prefix}_{metric}"


CONTROL = Baseline("control", "matched control", has_readout=True, is_of_each_network=True)

_IN_ORDER = (
    Baseline("naive", "last value", "repeating the last value"),
    Baseline("mean", "training mean", "the training mean"),
    Baseline("seasonal", "seasonal naive", "repeating the last season"),
    Baseline("theta", "Theta", "the Theta method"),
    Baseline("majority", "training majority", "the commonest class"),
    Baseline("constant", "best constant, in hindsight"),
    Baseline("previous", "previous label, which sees past labels"),
    Baseline("linear", "linear, no reservoir", "a linear model", has_readout=True),
    Baseline("polynomial", "polynomial ARX, no reservoir", "a polynomial ARX model"),
    Baseline(
        "blend",
        "same forecaster, no reservoir",
        "the same forecaster without a reservoir",
        has_readout=True,
    ),
    CONTROL,
    Baseline("train", "training span", is_of_each_network=True),
)
BASELINES = {baseline.prefix: baseline for baseline in _IN_ORDER}
