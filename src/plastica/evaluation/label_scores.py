"""Scoring a classifier's outputs, and checking that its test data can bear a score."""

from collections.abc import Sequence

import numpy as np
from scipy.special import log_softmax

from plastica.evaluation import evidence
from plastica.evaluation.subject import Outcome
from plastica.evaluation.supervised import PLOTTED_STEPS
from plastica.io.cells import listed
from plastica.measures import shares
from plastica.measures.cautions import Caution
from plastica.measures.errors import accuracies
from plastica.measures.metrics import ACCURACY, BALANCED_ACCURACY, OUTPUT_ERROR


def judge_labels(
    outputs: np.ndarray,
    labels: np.ndarray,
    sharpness: float | np.ndarray = 1.0,
    classes: Sequence[str] = (),
    groups: np.ndarray | None = None,
    in_time: bool = True,
) -> Outcome:
    """The metrics of a classifier, and the arrays that its figures need.

    Args:
        outputs: Of shape (cases, classes). The largest in a row is the predicted class.
        labels: The number of each case's true class.
        sharpness: Multiplies the outputs before the softmax that gives probabilities. It is one
            number, or one for each case as (cases, 1).
        classes: The names of the classes. By default, their numbers.
        groups: Who or what each case comes from, if cases of one source are not independent.
        in_time: Whether the cases are steps that follow one another.
    """
    class_count = outputs.shape[1]
    predicted = outputs.argmax(axis=1)
    correct = (predicted == labels).astype(float)
    shares_by_name = {
        ACCURACY.name: shares.of_mean(correct, groups),
        BALANCED_ACCURACY.name: shares.of_recall(correct, labels, groups),
    }

    log_probabilities = log_softmax(sharpness * outputs, axis=1)
    one_hot = np.eye(class_count)[labels]
    metrics = accuracies(predicted, labels) | {
        OUTPUT_ERROR.name: np.square(outputs - one_hot).sum(axis=1).mean(),
        "log_loss": -log_probabilities[np.arange(len(labels)), labels].mean(),
    }

    pair_counts = np.bincount(labels * class_count + predicted, minlength=class_count**2)
    arrays = {
        "probabilities": np.exp(log_probabilities[:PLOTTED_STEPS]),
        "labels": labels[:PLOTTED_STEPS],
        "confusion": pair_counts.reshape(class_count, class_count),  # a row for each true class
        "classes": np.array(classes or range(class_count), str),
    }
    return Outcome.of_shares(shares_by_name, in_time) | Outcome(metrics, arrays)


def check_labels(
    outputs: np.ndarray,
    labels: np.ndarray,
    training_labels: np.ndarray,
    classes: Sequence[str],
    unit: str,
) -> Outcome:
    """Cautions about classes that training never saw, too few test cases, and a constant answer.

    Args:
        outputs: For the test cases, of shape (cases, classes).
        labels: The number of each test case's true class.
        training_labels: Those of the training cases.
        classes: The names of the classes.
        unit: What a case is, in the plural, such as ``"steps"``.
    """
    was_trained = np.isin(labels, training_labels)
    usable_count = int(was_trained.sum())
    if was_trained.all():
        outcome = evidence.check_test_size(usable_count, f"labelled test {unit}")
    else:
        unseen = [classes[number] for number in np.unique(labels[~was_trained])]
        caution = _unseen_classes(unseen, usable_count, len(labels), unit)
        outcome = Outcome({}, cautions=(caution,))
    if usable_count:
        predicted = outputs[was_trained].argmax(axis=1)
        outcome |= evidence.check_outputs_vary(predicted, labels[was_trained])
    return outcome


def _unseen_classes(unseen: list[str], usable_count: int, count: int, unit: str) -> Caution:
    """Of ``count`` test cases, only ``usable_count`` are not of the ``unseen`` classes."""
    sentences = [
        f"Training never saw the class of {count - usable_count:,} of the {count:,} labelled test "
        f"{unit} ({listed(unseen)}). No model can label them, and they count as mistakes."
    ]
    too_few_are_left = usable_count < evidence.FEWEST_TEST_TARGETS
    if too_few_are_left:
        sentences.append("That leaves too little test data to judge.")
    sentences.append(
        "Check the labels' spelling, or split the data so that training has every class."
    )
    return Caution(
        "unseen_class", " ".join(sentences), about_data=True, withholds_verdict=too_few_are_left
    )
