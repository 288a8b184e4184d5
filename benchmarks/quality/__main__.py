"""Compares scores with optima and with other programs', and writes docs/results/quality.md."""

from ..common.command import folder, keep_to_two_cores, make_parser, run_parts
from ..common.graphs import add_graph_options
from ..common.timing import METHOD, add_pace_options
from . import article, exact, peers

PARTS = [article.counts, peers.original, exact.optima, peers.ensemble, peers.normalised_cut]


def main() -> None:
    parser = make_parser("quality", __doc__, PARTS)
    add_graph_options(parser)
    add_pace_options(parser, repeats=10)
    parser.add_argument(
        "--reference",
        type=folder,
        metavar="DIR",
        help="holds original-program.csv, optima.csv and a README.md with tables of peers' scores",
    )
    parser.add_argument(
        "--vieclus", action="store_true", help="run VieClus side by side, for 20 seconds a graph"
    )
    options = parser.parse_args()
    keep_to_two_cores()
    run_parts("quality", PARTS, options, METHOD)


if __name__ == "__main__":
    main()
