"""`track`: follows communities through a sequence of graphs."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._support.checks import real
from .._support.types import CommunitiesLike, GraphLike, Ids
from ..criteria import CriterionLike
from ..detection import detect
from ..graph import as_graph
from ..results.partition import Partition

Labels = NDArray[np.int64]


class Event(NamedTuple):
    """A change from snapshot `snapshot - 1` to `snapshot`, with the labels on each side."""

    snapshot: int
    kind: Literal["birth", "death", "merge", "split"]
    before: tuple[int, ...]
    after: tuple[int, ...]


@dataclass(frozen=True, repr=False, eq=False)
class Tracking:
    """Communities over time. A label that has gone out of use never comes back.

    Attributes
    ----------
    partitions
        Each snapshot's `Partition`.
    labels
        For each snapshot, its nodes' lasting labels, in its node order.
    events
        Every `Event`, in order of snapshot. The first snapshot has none.
    """

    partitions: list[Partition]
    labels: list[Labels]
    events: list[Event]

    def __len__(self) -> int:
        return len(self.partitions)

    def __repr__(self) -> str:
        return (
            f"<Tracking: {len(self)} snapshots; births {len(self.births)}, deaths "
            f"{len(self.deaths)}, merges {len(self.merges)}, splits {len(self.splits)}>"
        )

    def to_dict(self, snapshot: int) -> dict[Any, int]:
        """Each node's lasting label in one snapshot."""
        nodes = self.partitions[snapshot].graph.nodes
        return dict(zip(nodes, self.labels[snapshot].tolist(), strict=True))

    def communities(self, snapshot: int) -> dict[int, set[Any]]:
        """One snapshot's communities, by lasting label."""
        members = defaultdict(set)
        for node, label in self.to_dict(snapshot).items():
            members[label].add(node)
        return dict(members)

    @property
    def births(self) -> list[Event]:
        return [event for event in self.events if event.kind == "birth"]

    @property
    def deaths(self) -> list[Event]:
        return [event for event in self.events if event.kind == "death"]

    @property
    def merges(self) -> list[Event]:
        return [event for event in self.events if event.kind == "merge"]

    @property
    def splits(self) -> list[Event]:
        return [event for event in self.events if event.kind == "split"]


def track(
    snapshots: Iterable[GraphLike],
    criterion: CriterionLike = "modularity",
    *,
    weight: Hashable = "weight",
    initial: CommunitiesLike = None,
    overlap: float = 0.5,
    **options: Any,
) -> Tracking:
    """Find each snapshot's communities, starting from the last one's, and match them up.

    A community *continues* an earlier one if their common nodes are more than `overlap` of
    either. One that continues none is a birth, and one that continues several a merge; one that
    none continues is a death, and one that several continue a split. Labels are handed on, the
    largest overlap first.

    Parameters
    ----------
    snapshots
        Graphs of any kind, in order. Nodes may come and go; equal nodes are the same node, as
        are igraph vertices of the same name or, without names, the same index.
    initial
        A partition to start the first snapshot from. As in `detect`, igraph's nodes are ids.
    overlap
        From 0 to just below 1.
    criterion, weight, **options
        As for `detect`, but without `threshold`.

    Examples
    --------
    >>> import networkx as nx, genlouvain as gl
    >>> tracking = gl.track([nx.complete_graph(8), nx.barbell_graph(4, 0)], seed=0)
    >>> tracking.events
    [Event(snapshot=1, kind='split', before=(0,), after=(0, 1))]
    >>> tracking.communities(1)
    {0: {0, 1, 2, 3}, 1: {4, 5, 6, 7}}
    """
    if not 0 <= real("overlap", overlap) < 1:
        raise ValueError(f"overlap must be at least 0 and below 1, not {overlap}")
    if not isinstance(snapshots, Iterable) or _is_one_graph(snapshots):
        raise TypeError(
            f"snapshots must be a sequence of graphs, not one {type(snapshots).__name__}; "
            "put the graphs in a list, or use detect for one"
        )
    if options.get("threshold") is not None:
        raise ValueError(
            "threshold has no effect in track, which starts each snapshot from the last; "
            "leave it out"
        )
    tracking = Tracking([], [], [])
    known: Sequence[Hashable] = ()
    names = np.empty(0, np.int64)  # the lasting label of each of the last snapshot's communities
    n_names = 0
    for time, snapshot in enumerate(snapshots):
        graph = as_graph(snapshot, weight)
        nodes = _vertex_names(snapshot) or graph.nodes
        links: list[tuple[int, int]] = []
        if time == 0:
            found = detect(graph, criterion, initial=initial, **options)
        else:
            last = tracking.partitions[-1]
            earlier = _carried_over(last.labels, known, nodes)
            start = np.where(earlier < 0, len(last) + np.arange(len(nodes)), earlier)
            found = detect(graph, criterion, initial=start, **options)
            links = _links(earlier, last, found, overlap)
        old_names, names = names, _handed_on(names, links, len(found), n_names)
        n_names = max(n_names, int(names.max(initial=-1)) + 1)
        if time > 0:
            tracking.events.extend(_events(time, old_names.tolist(), names.tolist(), links))
        tracking.partitions.append(found)
        tracking.labels.append(names[found.labels])
        known = nodes
    return tracking


def _is_one_graph(thing: Any) -> bool:
    return hasattr(thing, "is_directed") or getattr(thing, "ndim", None) == 2


def _vertex_names(snapshot: GraphLike) -> list[Hashable] | None:
    if not (hasattr(snapshot, "vs") and snapshot.is_named()):
        return None
    names = snapshot.vs["name"]
    if len(set(names)) < len(names):
        raise ValueError("two vertices of a snapshot have the same name; give each its own")
    return names


def _carried_over(labels: Ids, known: Sequence[Hashable], nodes: Sequence[Hashable]) -> Labels:
    """The labels of the `known` nodes, in the order of `nodes`; -1 for a new node."""
    if known == nodes:
        return labels.astype(np.int64)
    by_node = dict(zip(known, labels.tolist(), strict=True))
    return np.array([by_node.get(node, -1) for node in nodes], np.int64)


def _links(
    earlier: Labels, last: Partition, found: Partition, overlap: float
) -> list[tuple[int, int]]:
    """Pairs of an old community and a new one that continues it, most common nodes first."""
    stayed = earlier >= 0
    width = max(len(found), 1)
    pairs, common = np.unique(earlier[stayed] * width + found.labels[stayed], return_counts=True)
    old, new = np.divmod(pairs, width)
    order = np.argsort(-common, kind="stable")
    order = order[(common > overlap * np.minimum(last.sizes[old], found.sizes[new]))[order]]
    return list(zip(old[order].tolist(), new[order].tolist(), strict=True))


def _handed_on(
    old_names: Labels, links: list[tuple[int, int]], count: int, first_unused: int
) -> Labels:
    names = np.full(count, -1, np.int64)
    taken = set()
    for old, new in links:
        if names[new] < 0 and old not in taken:
            names[new] = old_names[old]
            taken.add(old)
    unnamed = np.flatnonzero(names < 0)
    names[unnamed] = first_unused + np.arange(len(unnamed))
    return names


def _events(
    time: int, old_names: list[int], new_names: list[int], links: list[tuple[int, int]]
) -> Iterator[Event]:
    heirs: dict[int, list[int]] = {name: [] for name in old_names}
    sources: dict[int, list[int]] = {name: [] for name in new_names}
    for old, new in links:
        heirs[old_names[old]].append(new_names[new])
        sources[new_names[new]].append(old_names[old])
    for name, after in heirs.items():
        if len(after) != 1:
            yield Event(time, "split" if after else "death", (name,), tuple(after))
    for name, before in sources.items():
        if len(before) != 1:
            yield Event(time, "merge" if before else "birth", tuple(before), (name,))
