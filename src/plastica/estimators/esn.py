"""The two estimators. They differ in how targets become outputs, and back."""

from pathlib import Path
from typing import Any, Self

import numpy as np
from sklearn.base import ClassifierMixin, MultiOutputMixin, RegressorMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_array, column_or_1d

from plastica.core.settings import InputError
from plastica.estimators.base import BaseESN
from plastica.estimators.inputs import sequences_and_targets
from plastica.estimators.saving import Saving, restore
from plastica.evaluation import refit as refitting
from plastica.prediction.forecasting.series import Series
from plastica.prediction.predictor import Predictor


class ESNRegressor(MultiOutputMixin, RegressorMixin, Saving, BaseESN):
    """An echo state network for numbers.

    >>> from plastica import rules
    >>> wave = np.sin(np.arange(600) / 5)[:, None]
    >>> esn = ESNRegressor(units=50, rule=rules.HADSP(), random_state=0).fit(wave[:-3], wave[3:, 0])
    >>> bool(np.abs(esn.predict(wave[:-3]) - wave[3:, 0])[100:].max() < 0.01)
    True
    """

    score = BaseESN.score

    def fit(self, X: Any, y: Any) -> Self:
        """Adapt a reservoir to ``X``, then fit its readout to ``y``."""
        sequences, y, whole = sequences_and_targets(self, X, y)
        targets = self._as_targets(y)
        self.flat_ = np.asarray(y).ndim == 1
        names = getattr(y, "columns", [f"y{index + 1}" for index in range(targets.shape[1])])
        return self._train(
            sequences, targets, whole, kind="regression", outputs=list(map(str, names))
        )

    def _as_targets(self, y: Any) -> np.ndarray:
        targets = check_array(y, ensure_2d=False, dtype=float, input_name="y")
        return targets.reshape(len(targets), -1)

    def _finish(self, outputs: np.ndarray) -> np.ndarray:
        return outputs[:, 0] if self.flat_ else outputs


class ESNClassifier(ClassifierMixin, Saving, BaseESN):
    """An echo state network for labels, of steps or of whole sequences."""

    score = BaseESN.score

    def fit(self, X: Any, y: Any) -> Self:
        """Adapt a reservoir to ``X``, then fit one output for each class of ``y``."""
        sequences, y, whole = sequences_and_targets(self, X, y)
        labels = check_array(
            column_or_1d(y, warn=True), ensure_2d=False, dtype=None, input_name="y"
        )
        check_classification_targets(labels)
        self.classes_ = np.unique(labels)
        targets, names = self._as_targets(labels), list(map(str, self.classes_))
        return self._train(sequences, targets, whole, kind="classes", outputs=names)

    def _as_targets(self, y: Any) -> np.ndarray:
        labels = column_or_1d(y)
        if len(unknown := labels[~np.isin(labels, self.classes_)]):
            raise InputError(f"y holds the class {unknown[0]}, which fit has not seen: fit again")
        return (labels[:, None] == self.classes_).astype(float)

    def _finish(self, outputs: np.ndarray) -> np.ndarray:
        return self.classes_[outputs.argmax(axis=1)]

    def predict_proba(self, X: Any) -> Any:
        """The probability of each class, calibrated on training data that a fit had not seen."""
        return self._apply(X, lambda outputs: self.predictor_.probabilities(outputs))


def save(model: Saving | Predictor, path: str | Path) -> None:
    """Write a fitted estimator or a ``Predictor`` to one file."""
    if not isinstance(model, Saving | Predictor):
        raise InputError(
            f"plastica.save takes an ESNRegressor, an ESNClassifier or a Predictor, not a "
            f"{type(model).__name__}. Save the one inside it, such as pipeline[-1] or "
            "search.best_estimator_, or keep the whole with joblib.dump"
        )
    model.save(path)


def refit(model: Predictor, data: Any) -> Predictor:
    """A forecasting model fitted again on all of ``data``, which has its columns.

    A list holds many series.
    """
    if not isinstance(model, Predictor):
        raise InputError(
            "plastica.refit takes the model of a forecasting run. An estimator has fit"
        )
    series = []
    for own in data if isinstance(data, list) and np.ndim(data[0]) else [data]:
        values, names = model.checked(own), list(model.schema.inputs)
        if set(model.schema.outputs) <= set(names):
            targets = values[:, list(map(names.index, model.schema.outputs))]
        elif set(model.schema.outputs) <= set(getattr(own, "columns", ())):
            targets = np.asarray(own[list(model.schema.outputs)], float)
        else:
            raise InputError(f"data must be a DataFrame that also has {list(model.schema.outputs)}")
        series.append(Series(values, targets))
    return refitting.refit(model, series)


def load(path: str | Path) -> Any:
    """Read a model: the estimator that was saved, or the ``Predictor`` of a ``save_model`` run."""
    predictor = Predictor.load(path)
    if (record := predictor.schema.estimator) is None:
        return predictor
    return restore(ESNClassifier if record["class"] == "classifier" else ESNRegressor, predictor)
