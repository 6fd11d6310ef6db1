"""Run experiments from a checkout: ``python run.py -m rule=hadsp,random``."""

from plastica.interface.cli import main

if __name__ == "__main__":
    main()
