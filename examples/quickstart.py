"""Several criteria on Zachary's karate club, through NetworkX and igraph: a table and a picture."""

import argparse

import igraph as ig
import networkx as nx

import genlouvain as gl
import genlouvain_ig  # noqa: F401  (adds Graph.community_generic)

CRITERIA = [
    "modularity",
    "map_equation",
    "surprise",
    "goldberg",
    "zahn_condorcet",
    "marcotorchino",
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture", nargs="?", default="quickstart.png", help="where to save it")
    picture = parser.parse_args().picture

    G = nx.karate_club_graph()
    g = ig.Graph.from_networkx(G)
    comparison = gl.compare(G, CRITERIA, truth="club", seeds=[0], weight=None)

    print(f"Zachary's karate club: {len(G)} members, {G.size()} ties. Communities found through\n")
    print(f"{'criterion':<24}{'NetworkX':>9}{'igraph':>8}{'score':>11}{'AMI':>7}")
    for criterion in CRITERIA:
        sets = nx.community.louvain_communities(
            G, weight=None, seed=0, backend="genlouvain", criterion=criterion
        )
        clustering = g.community_generic(criterion, seed=0)
        ami = comparison.table.loc[criterion, "ami"]
        print(
            f"{criterion:<24}{len(sets):>9}{len(clustering):>8}{clustering.quality:>11.3f}{ami:>7.2f}"
        )
    print(
        "\nEach score is on its criterion's own scale, and the map equation's is minimised."
        "\nAMI is 1 for the club's real split in two."
    )

    comparison.plot("graphs").savefig(picture, dpi=110)
    print(f"Saved {picture}")


if __name__ == "__main__":
    main()
