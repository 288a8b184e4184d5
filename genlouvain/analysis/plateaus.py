"""The stretches of a sweep where the partition holds steady."""

from collections.abc import Mapping

from .similarity import ari
from .trials import Trial


def steady_stretches(trials: Mapping[float, Trial], steady: float) -> list[list[float]]:
    """Each plateau's values, longest first."""
    stretches: list[list[float]] = []
    first = None  # of the stretch that is open; comparing with it keeps a slow drift out
    for value, trial in trials.items():
        if first is not None and _likeness(first, trial) >= steady:
            stretches[-1].append(value)
        else:
            stretches.append([value])
            first = trial if 1 < len(trial.best) < trial.best.graph.n_nodes else None
    return sorted((values for values in stretches if len(values) > 1), key=len, reverse=True)


def _likeness(first: Trial, later: Trial) -> float:
    """One seed breaks ties alike at every value, so another seed must agree too."""
    of_another_seed = [place for place in later.ranking if place != first.ranking[0]]
    places = {later.ranking[0], *of_another_seed[:1]}
    return min(ari(first.best.labels, later.runs[place].labels) for place in places)
