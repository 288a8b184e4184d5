"""Compares scores with optima and with other programs', and writes docs/results/quality.md."""

from . import quality_exact, quality_peers, quality_tracking
from .command import folder, make_parser, run_parts
from .graphs import add_graph_options

PARTS = [
    quality_peers.original,
    quality_exact.brute_force,
    quality_peers.normalised_cut,
    quality_peers.leiden,
    quality_peers.leiden_original,
    quality_exact.optima,
    quality_peers.ensemble,
    quality_tracking.warm_start,
]


def main() -> None:
    parser = make_parser("quality", __doc__, PARTS)
    add_graph_options(parser)
    parser.add_argument(
        "--reference",
        type=folder,
        metavar="DIR",
        help="holds original-program.csv, optima.csv and a README.md with tables of peers' scores",
    )
    parser.add_argument(
        "--vieclus", action="store_true", help="run VieClus side by side, for 20 seconds a graph"
    )
    run_parts("quality", PARTS, parser.parse_args())


if __name__ == "__main__":
    main()
