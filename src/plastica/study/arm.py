"""One configuration of a study, as a plain value that any process can be handed."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from plastica.config.build import with_values
from plastica.study.references import Control
from plastica.study.rule_object import RuleObject


@dataclass(frozen=True, eq=False)
class Arm:
    """A model, a rule, a task and a readout, with how they are tuned and how often they are tried.

    Attributes:
        groups: The names of its experiment, model, rule, task and readout.
        config: The settings that decide a trial's result: ``model``, ``rule``, ``task``,
            ``readout`` and ``probe`` as ``config.build`` takes them, the ``seed``, and under
            ``tune`` the fields of a ``search_space.Tuning``, or nothing. Under a stopping rule it
            has ``trials_per_search``, and if it is a rule's control, ``matched_control``. It has
            ``scenario`` and ``stays_on`` only if they are set.
        trials: How many trials it has, or starts with under a stopping rule.
        cache: The folder that keeps generated datasets, if any.
        swept: The keys that tell it from the study's other arms, with their values as text.
        given_keys: The dotted keys that the user set.
        control: What its rule is the control of, if anything.
        is_remedy: Whether what stands in its rule's place is no plasticity, but a rival to it.
        rule_object: Its rule, if that was given as an object.
        label: The name that the user gave it, if any.
    """

    groups: Mapping[str, str]
    config: Mapping[str, Any]
    trials: int
    cache: str | None = None
    swept: Mapping[str, str] = field(default_factory=dict)
    given_keys: frozenset[str] = frozenset()
    control: Control | None = None
    rule_object: RuleObject | None = None
    is_remedy: bool = False
    label: str = ""

    def matched_control(self) -> "Arm":
        """The arm that deals this one's changes out at random, in its searches as in its trials."""
        rule = self.groups["rule"]
        return replace(
            self,
            groups={**self.groups, "rule": f"{rule}_matched_control"},
            config=with_values(self.config, {"matched_control": True, "probe.control": False}),
            control=Control(of=rule),
            label=self.label and f"{self.label}_matched_control",
        )
