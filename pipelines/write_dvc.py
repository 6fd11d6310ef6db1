"""Write ``dvc.yaml`` again, after an experiment was added or its rules or tasks were changed."""

from pathlib import Path

from plastica.papers.dvc_file import dvc_yaml

(Path(__file__).parents[1] / "dvc.yaml").write_text(dvc_yaml(), encoding="utf-8")
