"""A published table has one job for each cell. A run that sweeps more keys fills it many times."""

from collections.abc import Iterable, Sequence

from plastica.report.naming import Name, tags
from plastica.study.results import JobResult, Selector, differing_keys, select


def variants(
    jobs: Sequence[JobResult], selectors: Iterable[Selector]
) -> dict[str, list[JobResult]]:
    """Split ``jobs`` by the keys that were swept beyond ``selectors``, so that each picks one.

    Each variant is named by its keys and their values. A job that lacks one of those keys, as a
    network without a rule lacks the rule's, belongs to the variants of all its values.
    """
    matches = [select(jobs, selector) for selector in selectors]
    keys = list(dict.fromkeys(key for matched in matches for key in differing_keys(matched)))
    tags_of = {job: tags(job, keys) for matched in matches for job in matched}

    found = {}
    for variant in dict.fromkeys(tags_of.values()):
        is_part_of_another = any(set(variant) < set(other) for other in tags_of.values())
        if not is_part_of_another:
            members = [job for job in tags_of if set(tags_of[job]) <= set(variant)]
            found[Name("", variant).details] = members
    return found
