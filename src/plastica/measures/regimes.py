"""Names for the ways in which structural plasticity plays out."""

REGIMES = (
    "unstable",
    "pruning",
    "pruning, some regrowth",
    "adding",
    "adding, some pruning",
    "no change",
)
MINOR_SHARE = 0.1


def regime(added: int, pruned: int, settled: bool) -> str:
    """Classify a run by its total numbers of added and pruned synapses.

    A run that has not settled is unstable. Any other is named after the larger count, and is
    mixed if the smaller is at least a tenth of that.

    >>> regime(added=30, pruned=200, settled=True)
    'pruning, some regrowth'
    """
    if not settled:
        return "unstable"
    if added == pruned == 0:
        return "no change"
    mixed = min(added, pruned) >= MINOR_SHARE * max(added, pruned)
    if pruned > added:
        return "pruning, some regrowth" if mixed else "pruning"
    return "adding, some pruning" if mixed else "adding"
