"""A saved model as an MLflow pyfunc. It is loaded by this module, so no pickle is involved."""

import tempfile
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
from mlflow import MlflowClient, pyfunc

from plastica.prediction.predictor import Predictor


def log_model(client: MlflowClient, run_id: str, model: Path) -> None:
    """Attach the file ``model`` to a run, for ``mlflow.pyfunc.load_model("runs:/<id>/model")``."""
    with tempfile.TemporaryDirectory() as folder:
        pyfunc.save_model(
            f"{folder}/model",
            loader_module=__name__,
            data_path=str(model),
            pip_requirements=[f"plastica=={version('plastica')}"],
        )
        client.log_artifacts(run_id, f"{folder}/model", "model")


class _Wrapper:
    """The interface that MLflow asks of a loaded model."""

    def __init__(self, predictor: Predictor) -> None:
        self.predictor = predictor

    def predict(self, model_input: Any, params: object = None) -> np.ndarray:
        """Labels for a classifier, else what :meth:`Predictor.predict` gives."""
        schema = self.predictor.schema
        outputs = self.predictor.predict(model_input)
        if schema.kind != "classes":
            return outputs
        return np.array(schema.outputs)[outputs.argmax(axis=1)]


def _load_pyfunc(path: str) -> _Wrapper:
    """The hook that MLflow calls."""
    return _Wrapper(Predictor.load(path))
