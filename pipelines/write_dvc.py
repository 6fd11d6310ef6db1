"""Write ``dvc.yaml`` and an unchanged ``params.yaml``, after a change to the experiments."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "src"))

from plastica.papers.dvc_file import dvc_yaml, params_yaml

root = Path(__file__).parents[1]
(root / "dvc.yaml").write_text(dvc_yaml(), encoding="utf-8")
(root / "params.yaml").write_text(params_yaml(), encoding="utf-8")
