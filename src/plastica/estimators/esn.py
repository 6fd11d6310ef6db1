"""The two estimators. They differ in how targets become outputs, and back."""

from pathlib import Path
from typing import Any, Self

import numpy as np
from sklearn.base import ClassifierMixin, MultiOutputMixin, RegressorMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_array, column_or_1d

from plastica.core.settings import InputError
from plastica.estimators.base import BaseESN
from plastica.estimators.saving import Saving, restore
from plastica.estimators.simulator import ESNSimulator
from plastica.estimators.stream import Stream
from plastica.estimators.targets import in_fitted_order, numbered_targets
from plastica.evaluation.weights import class_weights
from plastica.io import model_file
from plastica.networks.contract import Network
from plastica.prediction.checking import check_data
from plastica.prediction.forecasting import refitting
from plastica.prediction.forecasting.series import Series
from plastica.prediction.predictor import Predictor
from plastica.prediction.stream import PredictorStream


class ESNRegressor(MultiOutputMixin, RegressorMixin, Saving, BaseESN):
    """An echo state network for numbers.

    >>> from plastica import rules
    >>> wave = np.sin(np.arange(600) / 5)[:, None]
    >>> esn = ESNRegressor(units=50, rule=rules.HADSP(), random_state=0).fit(wave[:-3], wave[3:, 0])
    >>> bool(np.abs(esn.predict(wave[:-3]) - wave[3:, 0])[100:].max() < 0.01)
    True
    """

    score = BaseESN.score

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> Self:
        """Adapt a reservoir to ``X``, then fit its readout to ``y``.

        ``sample_weight`` says how much each entry of ``y``, or each sequence, counts in that fit.
        The network runs through all steps, also those whose weight is zero.
        """
        return self._fit(X, y, sample_weight)

    def _learn_targets(self, y: Any) -> tuple[np.ndarray, list[str]]:
        targets = self._as_targets(y)
        self.flat_ = np.ndim(y) == 1
        names = getattr(y, "columns", numbered_targets(targets.shape[1]))
        return targets, [str(name) for name in names]

    def _like_fitted(self, y: Any) -> Any:
        return in_fitted_order(super()._like_fitted(y), self.predictor_.schema.outputs)

    def _as_targets(self, y: Any) -> np.ndarray:
        targets = check_array(y, ensure_2d=False, dtype=float, input_name="y")
        return targets.reshape(len(targets), -1)

    def _finish(self, outputs: np.ndarray) -> np.ndarray:
        return outputs[:, 0] if self.flat_ else outputs


class ESNClassifier(ClassifierMixin, Saving, BaseESN):
    """An echo state network for labels, of steps or of whole sequences."""

    score = BaseESN.score

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> Self:
        """Adapt a reservoir to ``X``, then fit one output for each class of ``y``.

        ``sample_weight`` says how much each entry of ``y``, or each sequence, counts in that fit.
        It multiplies the ``class_weight``.
        """
        return self._fit(X, y, sample_weight)

    def _class_weights(self, targets: np.ndarray, is_fitted: np.ndarray) -> np.ndarray:
        labels = targets.argmax(axis=1)
        return class_weights(self.class_weight, self.classes_.tolist(), labels[is_fitted])[labels]

    def _learn_targets(self, y: Any) -> tuple[np.ndarray, list[str]]:
        labels = column_or_1d(y, warn=True)
        labels = check_array(labels, ensure_2d=False, dtype=None, input_name="y")
        check_classification_targets(labels)
        self.classes_ = np.unique(labels)
        return self._as_targets(labels), [str(label) for label in self.classes_]

    def _as_targets(self, y: Any) -> np.ndarray:
        labels = column_or_1d(y)
        unknown = labels[~np.isin(labels, self.classes_)]
        if len(unknown):
            raise InputError(f"y holds the class {unknown[0]}, which fit has not seen: fit again")
        return (labels[:, None] == self.classes_).astype(float)

    def _finish(self, outputs: np.ndarray) -> np.ndarray:
        return self.classes_[outputs.argmax(axis=1)]

    def predict_proba(self, X: Any) -> Any:
        """The probability of each class, calibrated on training data that a fit had not seen."""
        return self._apply(X, lambda outputs: self.predictor_.probabilities(outputs))


def save(model: Saving | Predictor | Stream | PredictorStream | Network, path: str | Path) -> None:
    """Write a fitted estimator, a ``Predictor``, a stream of either, or a network to one file."""
    if isinstance(model, Network):
        model_file.write_network(path, model)
    elif isinstance(model, Saving | Predictor | Stream | PredictorStream):
        model.save(path)
    else:
        raise InputError(
            "plastica.save takes an ESNRegressor, an ESNClassifier, an ESNSimulator, a Predictor, "
            f"a stream or a Reservoir, not a {type(model).__name__}. Save the one inside it, such "
            "as pipeline[-1] or search.best_estimator_, or keep the whole with joblib.dump"
        )


def refit(model: Predictor, data: Any) -> Predictor:
    """A forecasting model fitted again on all of ``data``, which has its columns.

    ``data`` is checked as in :meth:`Predictor.checked`. A list or a long table holds many series.
    """
    if not isinstance(model, Predictor):
        raise InputError(
            "plastica.refit takes the model of a forecasting run. An estimator has fit"
        )
    schema = model.schema
    if not schema.horizons:
        return refitting.refit(model, [])  # which says why not

    # An array has the inputs, and after them any target that is not one of those.
    names = [*schema.inputs, *(name for name in schema.outputs if name not in schema.inputs)]
    target_columns = [names.index(name) for name in schema.outputs]
    series = [
        Series(values[:, : len(schema.inputs)], values[:, target_columns])
        for values in check_data(schema, data, names)
    ]
    return refitting.refit(model, series)


def load(path: str | Path) -> Any:
    """Read what :func:`save` wrote, or the ``Predictor`` of a ``save_model`` run."""
    if model_file.holds_network(path):
        return model_file.read_network(path)
    predictor = Predictor.load(path)
    place = model_file.read_place(path)
    record = predictor.schema.estimator
    if record is None:
        return PredictorStream(predictor, *place) if place else predictor
    kinds = {"classifier": ESNClassifier, ESNSimulator.saved_as: ESNSimulator}
    estimator = restore(kinds.get(record["class"], ESNRegressor), predictor)
    return estimator.stream().resume(place) if place else estimator
