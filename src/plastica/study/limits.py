"""How large a run may be. The limits lie far above real use, and catch a slip of the finger."""

from collections.abc import Sequence
from typing import Annotated

from plastica.core.settings import InputError, Interval

MOST_JOBS = 10_000
MOST_TRIALS = 1_000_000

Trials = Annotated[int, Interval(1, 100_000)]


def require_few_jobs(count: int, culprits: Sequence[str]) -> None:
    """Refuse a sweep of ``count`` jobs, before any of them is made."""
    if count > MOST_JOBS:
        problem = f"makes {count:,} jobs, and the limit is {MOST_JOBS:,}"
        raise InputError(f"{' '.join(culprits)}: {problem}. For more seeds, raise trials instead")


def require_few_trials(count: int) -> None:
    """Refuse a run of ``count`` trials in all."""
    if count > MOST_TRIALS:
        problem = f"the run has {count:,} trials, and the limit is {MOST_TRIALS:,}"
        raise InputError(f"{problem}. Lower trials, or split the sweep into several runs")
