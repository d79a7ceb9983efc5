"""The gearbox as a multigraph of shafts, and the carrier of each mesh as read from it."""

import networkx as nx

from symgear.base.errors import Problem
from symgear.base.names import quoted
from symgear.model.parts import HOUSING, Description


def build_graph(description: Description) -> tuple[nx.MultiGraph, list[Problem]]:
    """One node for each shaft and one edge for each element, keyed by (kind, name).

    The kinds are set, mesh, clutch, brake, freewheel, drag, bearing (a planet's axis on its carrier) and
    carrier (from a set's shaft a to its carrier). An edge's `shafts` are its ends in order; sets and meshes
    also have a `carrier`.
    """
    graph = nx.MultiGraph()
    graph.add_nodes_from([*filter(None, description.all_ports), HOUSING])

    def connect(kind: str, name: str, a: str, b: str, **more: str) -> None:
        graph.add_edge(a, b, key=(kind, name), kind=kind, name=name, shafts=(a, b), **more)

    for name, part in description.sets.items():
        connect("set", name, *part.shafts, carrier=part.carrier)
        connect("carrier", name, part.shafts[0], part.carrier)
    for name, planet in description.planets.items():
        connect("bearing", name, name, planet.carrier)
    problems = _carriers_in_circles(graph)
    for name, mesh in description.meshes.items():
        if all(gear in description.gears for gear in mesh.gears):
            a, b = (description.gears[gear].shaft for gear in mesh.gears)
            carrier = mesh.carrier or _infer_carrier(graph, a, b)
            if fault := _mesh_fault(a, b, carrier):
                problems.append(Problem(("meshes", name), fault))
            connect("mesh", name, a, b, carrier=carrier or HOUSING)
            graph.add_node(carrier or HOUSING)
    for kind, pairs in (("clutch", description.clutches), ("freewheel", description.freewheels)):
        for name, pair in pairs.items():
            connect(kind, name, *pair)
    for name, shaft in description.brakes.items():
        connect("brake", name, shaft, HOUSING)
    for name, drag in description.drags.items():
        connect("drag", name, *drag.shafts)
    return graph, problems


def support(graph: nx.MultiGraph, shaft: str) -> str:
    """The body in which a shaft's axis stands still: its carrier, or the housing."""
    neighbours = graph.adj.get(shaft, {})
    return next((str(other) for other, edges in neighbours.items() if ("bearing", shaft) in edges), HOUSING)


def _infer_carrier(graph: nx.MultiGraph, a: str, b: str) -> str | None:
    """The body in which both axes stand still."""
    if support(graph, a) == support(graph, b):
        return support(graph, a)
    for planet, central in ((a, b), (b, a)):
        carrier = support(graph, planet)
        # A central gear shares the carrier's axis, so it turns in the same body or is fixed to that body.
        if carrier != HOUSING and support(graph, carrier) in (central, support(graph, central)):
            return carrier
    return None


def _mesh_fault(a: str, b: str, carrier: str | None) -> str | None:
    if a == b:
        return f"both gears sit on the shaft {quoted(a)}. Move one to another shaft."
    if carrier is None:
        return (
            f"no carrier holds the axes of both {quoted(a)} and {quoted(b)}. "
            'Check [planets], or name it with carrier = "…".'
        )
    if carrier in (a, b):
        other = b if carrier == a else a
        return (
            f"one gear is fixed to {quoted(carrier)}, which also holds the axis of {quoted(other)}, so the "
            f"mesh cannot turn. Check the gear's shaft, or give {quoted(other)} its carrier under [planets]."
        )
    return None


def _carriers_in_circles(graph: nx.MultiGraph) -> list[Problem]:
    rides = nx.DiGraph(edge["shafts"] for *_, edge in graph.edges(data=True) if edge["kind"] == "bearing")
    problems = []
    for circle in nx.simple_cycles(rides) if rides else ():
        start = circle.index(min(circle))
        path = " on ".join(map(quoted, [*circle[start:], *circle[: start + 1]]))
        message = f"a carrier rides on itself: {path}. Let one of them turn in the housing."
        problems.append(Problem(("planets", circle[start]), message))
    return problems
