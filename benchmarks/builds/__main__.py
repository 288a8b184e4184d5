"""Compares this build with another, and writes docs/results/builds.md."""

from ..common.command import folder, keep_to_two_cores, make_parser, run_parts
from ..common.criteria import add_criteria_option
from ..common.graphs import add_graph_options
from ..common.timing import METHOD, add_pace_options
from .comparison import METHODS, compare

CRITERIA = ["modularity", "zahn_condorcet", "goldberg", "profile_difference", "shi_malik"]


def main() -> None:
    parser = make_parser("builds", __doc__, [compare])
    parser.add_argument("other", type=folder, help="the folder that holds its built `genlouvain`")
    parser.add_argument(
        "--methods",
        nargs="+",
        choices=METHODS,
        default=METHODS,
        help="fixed: Louvain with n_communities, for modularity and the criteria that need it",
    )
    parser.add_argument(
        "--time-limits",
        nargs="+",
        type=float,
        default=[0.25],
        metavar="SECONDS",
        help="of the ensemble (0.25)",
    )
    add_graph_options(parser)
    add_criteria_option(parser, CRITERIA)
    add_pace_options(parser, repeats=5, budget=0.5)
    options = parser.parse_args()
    keep_to_two_cores()
    run_parts("builds", [compare], options, METHOD)


if __name__ == "__main__":
    main()
