"""Whether shafts, gears and shift elements can be nested around one axis without crossing.

In a half-section every shaft is one connected area, so it is a node. A carrier's pins pass through its
planets, so it reaches both sides of a set: planets and carrier are one node, which touches each central gear.
Ports and brakes touch the outside. The half-section can be drawn only if this graph is planar.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import networkx as nx

from symgear.base.names import listing, quoted
from symgear.model.gearbox import Gearbox
from symgear.model.parts import HOUSING


@dataclass(frozen=True)
class Nesting:
    nests: bool
    shafts: tuple[str, ...] = ()
    """Those in the conflict."""
    connections: tuple[str, ...] = ()
    """Cannot all be made without a crossing, while any one less can."""

    @property
    def problem(self) -> str:
        return (
            f"The shafts {listing(self.shafts)} cannot be nested: one of these would have to cross another: "
            f"{'; '.join(self.connections)}. Lead one of them out to a parallel shaft, or leave it out."
        )


def nesting(gearbox: Gearbox) -> Nesting:
    section = nx.Graph()
    for a, b, what in _touches(gearbox):
        a, b = _body(gearbox, a), _body(gearbox, b)
        if a != b and not section.has_edge(a, b):
            section.add_edge(a, b, what=what, order=section.number_of_edges())
    if nx.is_planar(section):
        return Nesting(True)
    conflict = _conflict(section)
    edges = sorted((section.edges[edge] for edge in conflict.edges), key=lambda edge: edge["order"])
    shafts = tuple(shaft for shaft in (*gearbox.shafts, HOUSING) if shaft in conflict)
    return Nesting(False, shafts, tuple(edge["what"] for edge in edges))


def _conflict(section: nx.Graph) -> nx.Graph:
    """Finding it takes a planarity test for each edge, so the search starts from a small part."""
    edges, size = list(section.edges), 9
    while nx.is_planar(nx.Graph(edges[:size])):
        size *= 2
    return nx.check_planarity(nx.Graph(edges[:size]), counterexample=True)[1]


def _body(gearbox: Gearbox, shaft: str) -> str:
    while shaft in gearbox.planets:
        shaft = gearbox.planets[shaft].carrier
    return shaft


def _touches(gearbox: Gearbox) -> Iterator[tuple[str, str, str]]:
    """A mesh on fixed axes leads out to another axis, which counts as the outside."""
    edges = [edge for *_, edge in gearbox.graph.edges(data=True)]
    for edge in edges:
        if edge["kind"] in ("set", "mesh"):
            for shaft in edge["shafts"]:
                yield shaft, edge["carrier"], f"{quoted(shaft)} in {edge['kind']} {quoted(edge['name'])}"
    for edge in edges:
        if edge["kind"] in ("clutch", "brake", "freewheel"):
            yield edge["shafts"][0], edge["shafts"][1], f"{edge['kind']} {quoted(edge['name'])}"
    for shaft in (*gearbox.all_ports, *gearbox.hold):
        yield shaft, HOUSING, f"the way out for {quoted(shaft)}"
