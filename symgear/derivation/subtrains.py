"""Chooses the variables in which formulas are written: basic ratios of sets and of chains of meshes.

Seen from their carrier, meshes that are joined by planets or lay shafts form an ordinary train. Each of its
wheels has a basic ratio to one reference wheel. In those ratios a Wolfrom written mesh by mesh has the same
formula as one written as two sets.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

import networkx as nx
from sympy import Expr, Mul

from symgear.derivation.motion import Motion
from symgear.equations import Relation
from symgear.model.graph import support
from symgear.model.parts import HOUSING


@dataclass(frozen=True)
class BasicRatio:
    """The product of the relations' i0, each to the power 1 or -1. `ends` are the gears at its ends."""

    path: dict[Relation, int]
    ends: tuple[str, str] = ("", "")

    @cached_property
    def formula(self) -> Expr:
        return Mul(*(relation.i0**power for relation, power in self.path.items()))

    @cached_property
    def formula_in_teeth(self) -> Expr:
        return Mul(*(relation.i0_in_teeth**power for relation, power in self.path.items()))


@dataclass(frozen=True)
class Subtrains:
    variables: dict[int, BasicRatio]
    """By the number of the relation that each one replaces."""
    quotients: dict[Relation, dict[int, int]]
    """Each relation's i0 as a product of powers of the variables."""


def subtrains(motion: Motion) -> Subtrains:
    train = motion.system.train
    number = {relation: index for index, relation in enumerate(train.relations)}
    variables = {index: BasicRatio({relation: 1}) for relation, index in number.items()}
    quotients = {relation: {index: 1} for relation, index in number.items()}
    graph, shafts = _mesh_chains(motion)
    for group in nx.connected_components(graph) if graph else ():
        if len(group) < 3:
            continue
        nodes = [node for node in graph if node in group]
        ends = [node for node in nodes if isinstance(node, tuple)] or nodes
        reference = next((node for node in ends if not motion.mode(shafts[node])), ends[-1])
        reached: dict[Hashable, tuple[dict[Relation, int], dict[int, int]]] = {reference: ({}, {})}
        first_gear = ""
        for parent, child in nx.bfs_edges(graph, reference):
            mesh = graph.edges[parent, child]["mesh"]
            power = 1 if shafts[child] == mesh.a else -1
            child_gear, parent_gear = train.gearbox.meshes[mesh.name].gears[::power]
            first_gear = first_gear or parent_gear
            path, above = reached[parent]
            reached[child] = ({mesh: power, **path}, {number[mesh]: 1})
            variables[number[mesh]] = BasicRatio(reached[child][0], (child_gear, first_gear))
            quotients[mesh] = {number[mesh]: power, **dict.fromkeys(above, -power)}
    return Subtrains(variables, quotients)


def _mesh_chains(motion: Motion) -> tuple[nx.Graph, dict[Hashable, str]]:
    """Meshes as edges. They share a node at a planet or lay shaft; any other end is a node of its own."""
    system = motion.system
    gearbox = system.train.gearbox
    meshes = [e for e in motion.independent if isinstance(e, Relation) and e.kind == "mesh"]
    uses = Counter(system.ports)
    for element in motion.independent:
        uses.update(
            (element.a, element.b, element.c) if isinstance(element, Relation) else (element.a, element.b)
        )
    carriers: dict[str, list[str]] = defaultdict(list)
    for mesh in meshes:
        carriers[mesh.a].append(mesh.c)
        carriers[mesh.b].append(mesh.c)

    def passes_through(shaft: str, carrier: str) -> bool:
        if carrier != HOUSING:
            return support(gearbox.graph, shaft) == carrier
        return uses[shaft] == 2 and carriers[shaft] == [HOUSING, HOUSING]

    graph = nx.Graph()
    shafts: dict[Hashable, str] = {}
    for mesh in meshes:
        ends = {
            shaft if passes_through(shaft, mesh.c) else (shaft, mesh.name): shaft
            for shaft in (mesh.a, mesh.b)
        }
        shafts.update(ends.items())
        graph.add_edge(*ends, mesh=mesh)
    return graph, shafts
