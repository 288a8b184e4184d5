"""Run by graph-tool's own interpreter: answers each line of JSON with one.

The first line is the graph. Then a seed asks for a partition, and labels for their score.
"""

import json
import sys

import graph_tool
from graph_tool.inference import PPBlockState, minimize_blockmodel_dl

ENTROPY = {"degree_dl_kind": "uniform"}


def main() -> None:
    n, edges = json.loads(input())
    g = graph_tool.Graph(directed=False)
    g.add_vertex(n)
    g.add_edge_list(edges)
    print("null", flush=True)
    for request in map(json.loads, sys.stdin):
        if isinstance(request, int):
            graph_tool.seed_rng(request + 1)  # 0 asks for a random seed
            state = minimize_blockmodel_dl(
                g, state=PPBlockState, multilevel_mcmc_args={"entropy_args": ENTROPY}
            )
            answer = state.get_blocks().a.tolist()
        else:
            answer = PPBlockState(g, b=g.new_vp("int", vals=request)).entropy(**ENTROPY)
        print(json.dumps(answer), flush=True)


if __name__ == "__main__":
    main()
