"""Describes the public interface. Run on a release, it prints the file that pins it."""

import inspect
import json

import genlouvain
import genlouvain_ig
from genlouvain_nx import backend

BACKEND = ["louvain_communities", "louvain_partitions", "leiden_communities", "leiden_partitions"]
PROTOCOLS = {"__len__", "__iter__", "__bool__"}


def arguments_of(thing):
    """Each as [name, kind, default], or None if the thing takes none that can be read."""
    try:
        parameters = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return None
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in parameters
    ]


def public_things():
    for name in genlouvain.__all__:
        thing = getattr(genlouvain, name)
        yield f"genlouvain:{name}", thing
        if not inspect.isclass(thing):
            continue
        for base in thing.__mro__:
            if base.__module__.startswith("genlouvain"):
                for member in vars(base):
                    if not member.startswith("_") or member in PROTOCOLS:
                        yield f"genlouvain:{name}.{member}", getattr(thing, member)
    yield "genlouvain_ig:community_generic", genlouvain_ig.community_generic
    for name in [*BACKEND, "modularity"]:
        yield f"genlouvain_nx.backend:{name}", getattr(backend, name)


if __name__ == "__main__":
    things = sorted(dict(public_things()).items())
    rows = (f"{json.dumps(name)}: {json.dumps(arguments_of(thing))}" for name, thing in things)
    print("{\n" + ",\n".join(rows) + "\n}")
