"""DVC stage: generate the datasets that a task needs. Usage: ``dataset.py TASK``."""

import sys

from plastica.papers.stages import generate_datasets

generate_datasets(sys.argv[1])
