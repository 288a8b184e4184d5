"""`sweep`: one criterion from coarse to fine."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from .._support.checks import integer, real
from .._support.executors import ExecutorLike
from .._support.optional import require
from .._support.text import short_number
from .._support.types import CommunitiesLike, GraphLike
from ..criteria import CriterionLike, get_criterion
from ..criteria.base import Criterion
from ..criteria.builtin import CPM, OwsinskiZadrozny
from ..graph import Graph
from ..progress import RunProgress
from ..results.html import section
from ..results.partition import Partition
from .measures import measure, read_truth
from .similarity import ari
from .trials import Setting, Trial, read_graph, read_seeds, run_trials

if TYPE_CHECKING:
    import pandas as pd

_DEFAULT_STEPS = 21


@dataclass(frozen=True, eq=False, repr=False)
class Sweep:
    """What `sweep` found.

    Attributes
    ----------
    table : DataFrame
        A row for each value, with the columns of `compare` and the `plateau` that it lies on.
    plateaus : DataFrame
        The ranges where the partition holds steady, longest first: `start`, `stop`, the number
        of `values`, the `middle` value and its number of `communities`.
    partitions : dict
        Each value's best-scoring `Partition`.
    criterion, parameter : str
        The names of the criterion and of what was varied.
    """

    table: "pd.DataFrame"
    plateaus: "pd.DataFrame"
    partitions: dict[float, Partition]
    criterion: str
    parameter: str

    def plot(self, column: str | None = None, *, ax: Any = None) -> Any:
        """Draw a column of `table` with the plateaus shaded, and return the axes.

        By default it is `communities`, or `stability` if their number is what was varied.
        """
        from ..plots import kinds

        if column is None:
            column = "stability" if self.parameter == "n_communities" else "communities"
        kinds.check_choice("column", column, list(self.table.columns.drop("plateau")))
        x = kinds.Column(self.parameter, self.table.index.to_numpy())
        y = kinds.Column(column, self.table[column].to_numpy())
        plateaus = self.plateaus[["start", "stop"]].to_numpy(float)
        return kinds.plot_sweep(x, y, plateaus, None, self.criterion, ax)

    def __repr__(self) -> str:
        table = self.table.to_string(float_format=short_number)
        return "\n".join([self._title(), table, *self._notes()])

    def _repr_html_(self) -> str:
        return section(self._title(), self.table.to_html(float_format=short_number), self._notes())

    def _title(self) -> str:
        return f"Sweep of {self.criterion} by {self.parameter}"

    def _notes(self) -> list[str]:
        return [
            f"Steady from {row.start:.4g} to {row.stop:.4g}: {row.communities:,} communities"
            for row in self.plateaus.itertuples()
        ] or ["Steady nowhere"]


def sweep(
    graph: GraphLike,
    criterion: CriterionLike | None = None,
    *,
    resolution: float | Iterable[float] | None = None,
    alpha: float | Iterable[float] | None = None,
    n_communities: int | Iterable[int] | None = None,
    truth: str | CommunitiesLike = None,
    seeds: int | Iterable[int] = 3,
    steady: float = 0.9,
    weight: Hashable = "weight",
    executor: ExecutorLike = None,
    progress: RunProgress = None,
    **options: Any,
) -> Sweep:
    """Vary one parameter of a criterion, and mark the ranges where the partition holds steady.

    Parameters
    ----------
    criterion
        By default modularity, or Owsiński-Zadrożny if `alpha` is given.
    resolution, alpha, n_communities
        The values of one of them; another may be a single number. Given none, the sweep varies
        `alpha` or `resolution` if the criterion has one, and else `n_communities` from 2 to 22.
    steady
        A plateau is two or more values in a row whose partitions have at least this adjusted
        Rand index with the first of them, also under another seed. One community, or singletons,
        start no plateau.
    graph, truth, seeds, weight, executor, progress, **options
        As for `compare`.

    Examples
    --------
    >>> import networkx as nx, genlouvain as gl
    >>> found = gl.sweep(nx.ring_of_cliques(30, 5), resolution=[0.5, 2, 4, 8])
    >>> found.plateaus.to_dict("records")
    [{'start': 2.0, 'stop': 8.0, 'values': 3, 'middle': 4.0, 'communities': 30}]
    """
    pandas = require("pandas")
    seeds = read_seeds(seeds)
    if not 0 < real("steady", steady) <= 1:
        raise ValueError(f"steady must be above 0 and at most 1, not {steady}")
    if criterion is None:
        criterion = "modularity" if alpha is None else "owsinski_zadrozny"
    criterion = get_criterion(criterion)
    if alpha is not None and type(criterion) is not OwsinskiZadrozny:
        raise ValueError(f"alpha is for owsinski_zadrozny, not {criterion.name}; leave it out")
    converted = read_graph(graph, weight)
    criterion.check_graph(converted)
    known = read_truth(graph, converted, truth)

    given = {"resolution": resolution, "alpha": alpha, "n_communities": n_communities}
    given = {name: value for name, value in given.items() if value is not None}
    parameter, values = _axis(given, criterion, converted)
    settings = [
        _setting(f"{parameter} {value:g}", criterion, {**options, **given, parameter: value})
        for value in values
    ]

    results = run_trials(converted, settings, seeds, executor, progress, "sweep")
    trials = dict(zip(values, results, strict=True))
    partitions = {value: trial.best for value, trial in trials.items()}
    rows = [measure(trial, converted, known) for trial in trials.values()]
    table = pandas.DataFrame(rows, pandas.Index(values, name=parameter))

    ranges = _steady_ranges(trials, steady)
    plateau_of = {value: number for number, members in enumerate(ranges) for value in members}
    table["plateau"] = pandas.array([plateau_of.get(value) for value in values], "Int64")
    plateaus = pandas.DataFrame(
        [_describe(members, partitions) for members in ranges],
        columns=["start", "stop", "values", "middle", "communities"],
    )
    return Sweep(table, plateaus.rename_axis("plateau"), partitions, criterion.name, parameter)


def _axis(given: Mapping[str, Any], criterion: Criterion, graph: Graph) -> tuple[str, list[Any]]:
    """The parameter to vary, and its values in ascending order."""
    if not given:
        return _default_axis(criterion, graph)
    varied = [name for name, value in given.items() if isinstance(value, Iterable)]
    if len(varied) != 1:
        raise ValueError(
            "give a list of values for exactly one of resolution, alpha and n_communities, "
            f"not for {' and '.join(varied) or 'none'}"
        )
    name = varied[0]
    if name == "resolution" and not criterion.has_resolution:
        raise ValueError(f"{criterion.name} has no resolution; vary n_communities instead")
    least, most = criterion.min_communities, graph.n_nodes
    values = {
        integer(name, value, least, most) if name == "n_communities" else real(name, value, 0)
        for value in given[name]
    }
    if not values:
        raise ValueError(f"{name} is empty; give the values to try")
    return name, sorted(values)


def _default_axis(criterion: Criterion, graph: Graph) -> tuple[str, list[Any]]:
    if not criterion.has_resolution:
        most = min(graph.n_nodes, _DEFAULT_STEPS + 1)
        return "n_communities", list(range(min(2, most), most + 1))
    # Two criteria compare a community's density with their parameter, so they start at the graph's.
    density = graph.absolute_weight / graph.max_weight / graph.n_nodes**2
    lowest = min(density / 2, 0.01) or 0.01
    if type(criterion) is OwsinskiZadrozny:
        name, start, stop = "alpha", lowest, 0.9
    elif isinstance(criterion, CPM):
        name, start, stop = "resolution", lowest * graph.max_weight, graph.max_weight
    else:
        name, start, stop = "resolution", 0.1, 10
    return name, [float(f"{value:.3g}") for value in np.geomspace(start, stop, _DEFAULT_STEPS)]


def _setting(label: str, criterion: Criterion, options: dict[str, Any]) -> Setting:
    if "alpha" in options:
        criterion = OwsinskiZadrozny(options.pop("alpha"))
    return Setting(label, criterion, options)


def _steady_ranges(trials: Mapping[float, Trial], steady: float) -> list[list[float]]:
    """Each plateau's values, longest first."""
    ranges: list[list[float]] = []
    first = None  # of the range that is open; comparing with it keeps a slow drift out
    for value, trial in trials.items():
        if first is not None and _likeness(first, trial) >= steady:
            ranges[-1].append(value)
        else:
            ranges.append([value])
            first = trial if 1 < len(trial.best) < trial.best.graph.n_nodes else None
    return sorted((values for values in ranges if len(values) > 1), key=len, reverse=True)


def _likeness(first: Trial, later: Trial) -> float:
    """One seed breaks ties alike at every value, so another seed must agree too."""
    of_another_seed = [place for place in later.ranking if place != first.ranking[0]]
    places = {later.ranking[0], *of_another_seed[:1]}
    return min(ari(first.best.labels, later.runs[place].labels) for place in places)


def _describe(values: list[float], partitions: Mapping[float, Partition]) -> tuple[float, ...]:
    middle = values[len(values) // 2]
    return values[0], values[-1], len(values), middle, len(partitions[middle])
