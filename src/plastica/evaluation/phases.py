"""A trial as a list of phases.

A phase says which steps it covers, and what the rule and the readout do there. The protocols are
different lists, which :func:`plastica.evaluation.problem.run_phases` runs alike::

    usual            adapting, fitting, testing
    online readout   adapting, fitting, testing with readout="learning"
    closed loop      adapting, fitting with feedback="target", testing with feedback="output"
    rolling origins  adapting, fitting, testing, fitting on more, testing further on, ...
    damage           adapting, fitting, testing, testing with change_network
    a scenario       adapting, fitting, testing, and beside that test a phase for each change
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from plastica.networks.contract import Network


@dataclass(frozen=True, kw_only=True, eq=False)
class Phase:
    """One part of a trial.

    Attributes:
        steps: What it covers, in the problem's own terms: the rising steps of a series, the numbers
            of some sequences, or the steps of each of many series.
        rule_acts: Whether the rule changes the network. With the readout off, the rule adapts for
            all its epochs, and the network then starts afresh. With the readout on, the rule takes
            one pass, as the inputs come.
        readout: ``"off"``, ``"fitted"`` to these steps, ``"frozen"`` as it was last fitted, or
            ``"learning"`` each target once that is known, if it can.
        refits: Whether a fitted readout is also fitted without each part of the steps in turn.
            Those refits are scored beside it, and show how much luck lies in the steps.
        learns_from: The first step whose target a learning readout takes in.
        feedback: What the network's input is fed from. With ``"target"`` it is the true value of
            what the readout predicted a step before. With ``"output"`` it is that prediction
            itself, and each of the ``steps`` is the origin of a free run.
        horizons: The steps of a free run whose outputs are kept, counted from 1.
        change_network: What happens to the network at the first of the steps, for good.
        change_inputs: What happens to the inputs (time, channels), from the first of the steps to
            the last.
        change_features: What happens to the features (time, features) there, on their way to the
            readout.
        scored: Whether the outputs here are judged.
    """

    steps: Any
    rule_acts: bool = False
    readout: Literal["off", "fitted", "frozen", "learning"] = "off"
    refits: bool = False
    learns_from: int | None = None
    feedback: Literal["nothing", "target", "output"] = "nothing"
    horizons: Sequence[int] = ()
    change_network: Callable[[Network], Network] | None = None
    change_inputs: Callable[[np.ndarray], np.ndarray] | None = None
    change_features: Callable[[np.ndarray], np.ndarray] | None = None
    scored: bool = False

    @property
    def adapts(self) -> bool:
        """Whether the rule has these steps to itself, to go through for all its epochs."""
        return self.rule_acts and self.readout == "off"

    @property
    def changes_in_mid_run(self) -> bool:
        """Whether the network or its input changes while the network runs through the series."""
        rule_stays_on = self.rule_acts and not self.adapts
        return rule_stays_on or bool(
            self.change_network or self.change_inputs or self.change_features
        )


def adapting(steps: Any = None) -> Phase:
    """The phase in which the rule adapts the network to the problem's training inputs."""
    return Phase(steps=steps, rule_acts=True)


def fitting(steps: Any, **more: Any) -> Phase:
    """A phase that fits the readout. ``more`` are other fields of :class:`Phase`."""
    return Phase(steps=steps, readout="fitted", **more)


def testing(steps: Any, **more: Any) -> Phase:
    """A phase that is scored, by default with a frozen readout."""
    return Phase(steps=steps, scored=True, **{"readout": "frozen", **more})
