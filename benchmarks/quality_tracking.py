"""The part of the quality benchmark on a graph that changes."""

from statistics import fmean

import genlouvain as gl

from .command import Options
from .contenders import ours
from .generators import perturbed
from .graphs import each_graph
from .report import Section
from .timing import race


def warm_start(options: Options) -> Section:
    """A warm start after 1% of the edges change.

    Modularity on facebook, with 1% of its edges replaced by random ones. The share of nodes that
    keep their label under `track` is the mean of 15 seeds.
    """
    section = Section()
    for _, edges in each_graph(["facebook"], options):
        before, after = edges.graph(), perturbed(edges, 0.01, seed=0).graph()
        for method in ("louvain", "leiden"):
            tracks = [gl.track([before, after], method=method, seed=seed) for seed in range(15)]
            kept = 100 * fmean((track.labels[0] == track.labels[1]).mean() for track in tracks)
            starts = [ours(after, method=method, initial=track.partitions[0]) for track in tracks]
            resumed = starts[0]._replace(run=lambda seed, starts=starts: starts[seed].run(seed))
            warm, fresh = race({"warm": resumed, "fresh": ours(after, method=method)}).values()
            section.rows.append(
                {"method": method}
                | warm.cells("warm")
                | fresh.cells("fresh")
                | {"labels kept": f"{kept:.1f}%"}
            )
            section.at_least(f"{method}, warm score over fresh", warm.score / fresh.score, 0.999)
            section.at_most(f"{method}, warm time over fresh", warm.seconds / fresh.seconds, 1)
            section.at_least(f"{method}, % of labels kept", kept, 95)
    return section
