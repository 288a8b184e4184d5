"""Times genlouvain beside its peers, and writes docs/results/speed.md and docs/images/speed.png."""

import os

from ..common.command import THREADS, Missing, make_parser, run_parts
from ..common.graphs import add_graph_options
from . import criteria, machine, peers
from .plot import plot_speed

PARTS = [
    peers.louvain,
    peers.shapes,
    peers.leiden,
    peers.igraph,
    peers.networkx,
    peers.networkx_weighted,
    peers.karate,
    criteria.criteria,
    criteria.fixed_count,
    criteria.hubs,
    criteria.coupled,
    criteria.custom,
    machine.threads,
    machine.busy_core,
    machine.floor,
]


def main() -> None:
    parser = make_parser("speed", __doc__, PARTS)
    add_graph_options(parser)
    options = parser.parse_args()
    if hasattr(os, "sched_setaffinity"):  # or on a larger machine a busy core would cost nothing
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:THREADS])
    page = run_parts("speed", PARTS, options)
    try:
        plot_speed(page, options.docs / "images" / "speed.png")
    except Missing as reason:
        print(f"skipped the plot: {reason}")


if __name__ == "__main__":
    main()
