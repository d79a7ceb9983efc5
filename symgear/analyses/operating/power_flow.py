"""Where the power goes at a solved operating point."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

import networkx as nx

from symgear.analyses.operating.result import (
    Circulation,
    CouplingPoint,
    GearPoint,
    OperatingPoint,
    VariatorPoint,
)
from symgear.base.arithmetic import evaluate
from symgear.base.names import quoted
from symgear.base.numbers import sign
from symgear.base.units import watts
from symgear.derivation.flow import Demand, Flow
from symgear.derivation.numbers import ONE, ZERO, Numbers
from symgear.equations import Element, Friction, Relation, System
from symgear.model.graph import support
from symgear.model.parts import HOUSING
from symgear.model.symbols import Point

_VARIATOR = "variator"


def _next_loop(graph: nx.DiGraph) -> list[tuple[str, str]]:
    """Loops through the variator come first, since a power split is judged by them."""
    for machine in graph.succ.get(_VARIATOR, ()):
        if nx.has_path(graph, machine, _VARIATOR):
            return list(pairwise([_VARIATOR, *nx.shortest_path(graph, machine, _VARIATOR)]))
    try:
        return list(nx.find_cycle(graph))
    except nx.NetworkXNoCycle:
        return []


def _times(a: Fraction | None, b: Fraction | None) -> Fraction | None:
    """A product in which zero times an unknown is zero."""
    return ZERO if a == 0 or b == 0 else None if a is None or b is None else a * b


def _total(terms: list[Fraction | None]) -> Fraction | None:
    return None if None in terms else sum(filter(None, terms), ZERO)


def _watts(power: Fraction | None) -> float | None:
    return None if power is None else watts(power)


class PowerFlow:
    def __init__(self, system: System, point: Point, numbers: Numbers, demand: Demand, flow: Flow) -> None:
        self._system, self._point, self._numbers, self._demand, self._flow = (
            system,
            point,
            numbers,
            demand,
            flow,
        )
        self._gearbox = system.train.gearbox
        self._speed = flow.speeds.of

    def operating_point(self, state: str) -> OperatingPoint:
        flow, train = self._flow, self._system.train
        torques = {port: None if port in flow.uncertain else torque for port, torque in flow.torques.items()}
        powers = {port: _times(torques[port], self._speed(port)) for port in self._system.ports}
        outside = [power for port, power in powers.items() if port not in self._demand.variator]
        supplied = _total([power and max(power, ZERO) for power in outside])
        loss = _total(outside)
        return OperatingPoint(
            state=state,
            speeds={shaft: self._speed(shaft) for shaft in self._gearbox.shafts},
            torques=torques,
            powers={port: _watts(power) for port, power in powers.items()},
            efficiency=1 - loss / supplied if supplied and loss is not None else None,
            loss=_watts(loss),
            sets={r.name: self._gear(r) for r in train.relations if r.kind == "set"},
            meshes={r.name: self._gear(r) for r in train.relations if r.kind == "mesh"},
            shift_elements={name: self._coupling(link) for name, link in train.links.items()},
            drags={drag.name: self._coupling(drag) for drag in self._demand.frictions},
            planets=dict(self._planets()),
            circulating=tuple(self._circulating()),
            variator=self._variator([powers[machine] for machine in self._demand.variator]),
            equilibria=flow.equilibria,
        )

    def _member_torques(self, element: Element) -> dict[str, Fraction]:
        load = self._flow.loads[element]
        if not isinstance(element, Relation):
            return {element.a: load, element.b: -load}
        ratio = self._numbers.torque_ratio(element, self._flow.w[element])
        return {shaft: share * load for shaft, share in element.row(ratio, ONE).items()}

    def _gear(self, relation: Relation) -> GearPoint:
        torques = self._member_torques(relation)
        if relation in self._flow.uncertain:
            still = 0.0 if self._flow.rolling[relation] == 0 else None
            return GearPoint(dict.fromkeys(torques), None if still is None else 0, still, None, still, None)
        a, b, c = relation.a, relation.b, relation.c
        rolling = [_times(torques[shaft], self._speed(shaft, c)) for shaft in (a, b)]
        return GearPoint(
            torques=torques,
            w=self._flow.w[relation],
            rolling_power=_watts(rolling[0]),
            coupling_power=_watts(_times(torques[a], self._speed(c))),
            loss=_watts(_total(rolling)),
            summing_shaft=max(torques, key=lambda shaft: abs(torques[shaft])) if torques[a] else None,
        )

    def _coupling(self, element: Element) -> CouplingPoint:
        torque = None if element in self._flow.uncertain else self._flow.loads.get(element, ZERO)
        slip = self._speed(element.a, element.b)
        closed = slip == 0 if isinstance(element, Friction) else element in self._system.links
        return CouplingPoint(closed, slip, torque, _watts(_times(torque, slip)))

    def _planets(self) -> Iterator[tuple[str, tuple[Fraction | None, Fraction | None]]]:
        for shaft, planet in self._gearbox.planets.items():
            yield shaft, (self._speed(shaft), self._speed(shaft, planet.carrier))
        for name, (relation, mesh) in self._system.train.set_planets.items():
            relative = _times(evaluate(mesh, self._point), self._flow.rolling[relation])
            yield name, (_total([relative, self._speed(relation.c)]), relative)

    @staticmethod
    def _variator(powers: list[Fraction | None]) -> VariatorPoint | None:
        total = _total(powers)
        return (
            VariatorPoint(-watts(powers[0] or ZERO), -watts(total)) if powers and total is not None else None
        )

    def _circulating(self) -> Iterator[Circulation]:
        """Loops in the directed graph of powers. The size of one is the least power on its way."""
        graph = nx.DiGraph()
        for (shaft, element), power in self._powers_into_elements().items():
            if power:
                graph.add_edge(*(shaft, element)[:: sign(power)], power=abs(power))
        while loop := _next_loop(graph):
            least = min(graph.edges[edge]["power"] for edge in loop)
            yield Circulation(watts(least), tuple(start for start, _ in loop))
            for edge in loop:
                graph.edges[edge]["power"] -= least
            graph.remove_edges_from([edge for edge in loop if not graph.edges[edge]["power"]])

    def _powers_into_elements(self) -> dict[tuple[str, str], Fraction]:
        names = self._planet_groups()
        powers: dict[tuple[str, str], Fraction] = defaultdict(Fraction)
        for element in self._system.elements:
            for shaft, torque in self._member_torques(element).items():
                powers[f"shaft {quoted(shaft)}", names.get(element, str(element))] += torque * (
                    self._speed(shaft) or 0
                )
        for machine in self._demand.variator:
            powers[f"shaft {quoted(machine)}", _VARIATOR] = -self._flow.torques[machine] * (
                self._speed(machine) or 0
            )
        return powers

    def _planet_groups(self) -> dict[Element, str]:
        """Meshes that share planets count as one element, as they do in a set."""
        graph = nx.Graph()
        meshes = [r for r in self._system.train.relations if r.kind == "mesh" and r.c != HOUSING]
        for mesh in meshes:
            graph.add_edges_from(
                (mesh, s) for s in (mesh.a, mesh.b) if support(self._gearbox.graph, s) == mesh.c
            )
        groups = [[mesh for mesh in meshes if mesh in group] for group in nx.connected_components(graph)]
        return {
            mesh: "meshes " + ", ".join(quoted(member.name) for member in group)
            for group in groups
            for mesh in group
            if len(group) > 1
        }
