"""DVC stage: for each other stage, write a hash of the code that it can run into results/code/.

Its argument is not read. It only changes the command, and so reruns this, when dvc.yaml changes.
"""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "src"))

from plastica.papers.stage_code import Pipeline

Pipeline.read(Path(__file__).parents[1]).write_hashes()
