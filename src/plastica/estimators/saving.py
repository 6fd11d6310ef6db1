"""An estimator in a model file: its ``Predictor``, with what scikit-learn needs in the schema."""

from dataclasses import replace
from pathlib import Path
from typing import Any, Self

import numpy as np
from sklearn.base import ClassifierMixin
from sklearn.utils.validation import check_is_fitted

from plastica.core.settings import InputError
from plastica.estimators import parameters
from plastica.prediction.predictor import Predictor


class Saving:
    """Gives an estimator ``save`` and ``load``."""

    predictor_: Predictor

    def save(self, path: str | Path) -> None:
        """Write the fitted estimator to one file, without pickle."""
        check_is_fitted(self)
        described(self).save(path)

    @classmethod
    def load(cls, path: str | Path) -> Self:
        """Read what :meth:`save` wrote."""
        predictor = Predictor.load(path)
        record = predictor.schema.estimator
        kind = "Predictor" if record is None else record["class"]
        if kind != _kind(cls):
            raise InputError(f"{path} holds a {kind}: read it with plastica.load")
        return restore(cls, predictor)


def described(estimator: Any) -> Predictor:
    """The estimator's predictor, from whose schema :func:`restore` can make the estimator again."""
    blueprint = estimator.predictor_.blueprint
    schema = replace(blueprint.schema, estimator=_record(estimator))
    return replace(estimator.predictor_, blueprint=replace(blueprint, schema=schema))


def _kind(estimator_class: type) -> str:
    if issubclass(estimator_class, ClassifierMixin):
        return "classifier"
    return getattr(estimator_class, "saved_as", "regressor")


def _record(estimator: Any) -> dict[str, Any]:
    """What the estimator knows beyond its predictor, as JSON data."""
    given = estimator.get_params(deep=False)
    params = {name: parameters.to_data(value) for name, value in given.items()}
    if not isinstance(params["random_state"], int):  # a generator cannot be stored
        params["random_state"] = None
    return {
        "class": _kind(type(estimator)),
        "params": params,
        "named": hasattr(estimator, "feature_names_in_"),
        "classes": getattr(estimator, "classes_", np.empty(0)).tolist(),
        "flat": getattr(estimator, "flat_", False),
    }


def restore(estimator_class: type, predictor: Predictor) -> Any:
    """The fitted estimator that ``predictor`` was saved from."""
    record = predictor.schema.estimator
    assert record is not None
    params = {name: parameters.from_data(value) for name, value in record["params"].items()}
    estimator = estimator_class(**params)
    estimator.predictor_ = predictor
    estimator.n_features_in_ = len(predictor.schema.inputs)
    if record["class"] == "classifier":
        estimator.classes_ = np.array(record["classes"])
    else:
        estimator.flat_ = record["flat"]
    if record["named"]:
        estimator.feature_names_in_ = np.array(predictor.schema.inputs, dtype=object)
    return estimator
