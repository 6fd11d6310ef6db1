"""The one trial that tasks and estimators share: pose a problem, adapt, fit and score."""

from plastica.evaluation.classification import Classification
from plastica.evaluation.phases import Phase
from plastica.evaluation.problem import Problem
from plastica.evaluation.scenarios import Scenario
from plastica.evaluation.sequences import SequenceClassification, SequenceRegression
from plastica.evaluation.subject import Outcome, Probe, Subject
from plastica.evaluation.supervised import Regression, Supervised
from plastica.evaluation.trial import solve

__all__ = [
    "Classification",
    "Outcome",
    "Phase",
    "Probe",
    "Problem",
    "Regression",
    "Scenario",
    "SequenceClassification",
    "SequenceRegression",
    "Subject",
    "Supervised",
    "solve",
]
