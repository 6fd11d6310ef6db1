"""Pass through a small version of every experiment. Usage: ``quick.py FOLDER``."""

import sys
from pathlib import Path

from plastica.papers.quick import run_all_quickly

if __name__ == "__main__":
    sys.exit(run_all_quickly(Path(sys.argv[1])))
