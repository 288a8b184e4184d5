"""Times genlouvain beside its peers, and writes docs/results/speed.md and docs/images/speed.png."""

import os

from . import speed_criteria, speed_machine, speed_peers
from .command import THREADS, Missing, make_parser, run_parts
from .graphs import add_graph_options
from .speed_plot import plot_speed

PARTS = [
    speed_peers.louvain,
    speed_peers.shapes,
    speed_peers.leiden,
    speed_peers.igraph,
    speed_peers.networkx,
    speed_peers.networkx_weighted,
    speed_peers.karate,
    speed_criteria.criteria,
    speed_criteria.fixed_count,
    speed_criteria.hubs,
    speed_criteria.coupled,
    speed_criteria.custom,
    speed_machine.threads,
    speed_machine.busy_core,
    speed_machine.floor,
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
