"""The arguments of a run, which are the same on the command line and from Python."""

import argparse


def add_run_arguments(parser: argparse.ArgumentParser) -> None:
    """The overrides, and Hydra's flags that change what is run."""
    parser.add_argument("overrides", nargs="*", help=argparse.SUPPRESS)
    parser.add_argument("-m", "--multirun", action="store_true", help="sweep (always on)")
    parser.add_argument("-cd", "--config-dir", metavar="DIR", help="also look here for configs")
