"""Finds the planet groups of a gearbox: the planets that mesh with each other and repeat around a carrier."""

from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import networkx as nx
from sympy import Expr, S, Symbol

from symgear.base.names import Namer
from symgear.model.gearbox import Gearbox
from symgear.model.parts import PlanetarySet
from symgear.model.value_checks import is_internal, typed_negative, wheel_size


@dataclass(frozen=True, eq=False)
class Wheel:
    name: str
    shaft: str
    size: Expr
    """Teeth or diameter, positive also for an internal gear."""
    internal: bool = False
    toothed: bool = True
    module: Expr | None = None
    family: str = ""
    """Shared by all wheels that meshes force to have one module."""

    @property
    def tip(self) -> Expr:
        """The tip diameter in modules, for a standard addendum and no profile shift."""
        return self.size + (0 if not self.toothed else -2 if self.internal else 2)


@dataclass(frozen=True, eq=False)
class Contact:
    """A mesh. In a group `b` is a planet's wheel, and `a` is a central wheel unless both are planets'."""

    name: str
    a: Wheel
    b: Wheel
    carrier: str
    same_direction: bool
    central: bool = False

    @property
    def internal(self) -> bool:
        return self.a.internal or self.b.internal

    @property
    def span(self) -> Expr:
        """Twice the centre distance without profile shift, in modules."""
        if not self.internal:
            return self.a.size + self.b.size
        return self.a.size - self.b.size if self.a.internal else self.b.size - self.a.size


@dataclass(frozen=True, eq=False)
class Group:
    name: str
    carrier: str
    contacts: tuple[Contact, ...]
    counts: tuple[int, ...]
    """The different planet counts that the gearbox states for it."""
    is_set: bool = False
    implied_planet: bool = False
    """A simple set without z_planet has the planet that fills the space between sun and ring."""
    unstated: frozenset[Symbol] = frozenset()
    """Stand for planets' teeth that the description of a double set leaves open."""

    @cached_property
    def centrals(self) -> list[Contact]:
        """The meshes with central gears, suns first."""
        return sorted((c for c in self.contacts if c.central), key=lambda contact: contact.internal)

    @cached_property
    def pairs(self) -> list[Contact]:
        return [contact for contact in self.contacts if not contact.central]

    @cached_property
    def planets(self) -> dict[str, list[Wheel]]:
        """The wheels of each planet shaft."""
        wheels = [contact.b for contact in self.centrals] + [w for c in self.pairs for w in (c.a, c.b)]
        planets: dict[str, list[Wheel]] = {}
        for wheel in dict.fromkeys(wheels):
            planets.setdefault(wheel.shaft, []).append(wheel)
        return planets

    @property
    def toothed(self) -> bool:
        return all(contact.a.toothed for contact in self.contacts)

    @property
    def parallel(self) -> bool:
        """False where a mesh turns the other way than spur gears do, as bevel gears and belts can."""
        return all(contact.same_direction == contact.internal for contact in self.contacts)

    @cached_property
    def senses(self) -> dict[str, int]:
        """Each planet's direction on the carrier while the first central gear turns forwards."""
        start = (self.centrals or self.pairs)[0]
        senses = {start.b.shaft: _sign(start)}
        meshing = nx.Graph((c.a.shaft, c.b.shaft, {"sign": _sign(c)}) for c in self.pairs)
        for known, other in nx.bfs_edges(meshing, start.b.shaft) if meshing else ():
            senses[other] = senses[known] * meshing.edges[known, other]["sign"]
        return senses

    @property
    def jammed(self) -> bool:
        """Whether the planets mesh in a circle that cannot turn."""
        return any(self.senses[c.a.shaft] * _sign(c) != self.senses[c.b.shaft] for c in self.pairs)

    def advance(self, contact: Contact) -> Expr:
        """By how many teeth a central gear's mesh is behind, for each turn that a planet stands ahead."""
        return self.senses[contact.b.shaft] * _sign(contact) * contact.a.size

    @cached_property
    def planes(self) -> dict[Wheel, Wheel]:
        """For each planet wheel, the first of those that pass teeth in step with it."""
        meshing = nx.Graph((contact.a, contact.b) for contact in self.pairs)
        planes: dict[Wheel, Wheel] = {}
        for wheel in (wheel for wheels in self.planets.values() for wheel in wheels):
            if wheel not in planes:
                together = nx.node_connected_component(meshing, wheel) if wheel in meshing else {wheel}
                planes |= dict.fromkeys(together, wheel)
        return planes

    def anchors(self, wheel: Wheel) -> list[Contact]:
        """The central meshes that fix where the teeth of a planet wheel stand."""
        return [contact for contact in self.centrals if self.planes[contact.b] is self.planes[wheel]]


def _sign(contact: Contact) -> int:
    return 1 if contact.same_direction else -1


def _unlike(name: str, taken: Container[str]) -> str:
    while name in taken:
        name += "'"
    return name


class Layout:
    """The groups of a gearbox, and the meshes that belong to none."""

    def __init__(self, gearbox: Gearbox) -> None:
        self.gearbox, self._symbols = gearbox, gearbox.symbols
        self.namer = Namer(self._symbols.namer.taken)
        self.count = self.fresh("N")
        self.modules: dict[str, dict[str, Expr]] = {}
        """For each family of wheels, the module that each of its meshes states."""
        contacts = list(self._contacts(self._wheels()))
        self.loose = [contact for contact in contacts if not self._rides(contact.b, contact.carrier)]
        sets = [self._set(name, p) for name, p in gearbox.sets.items() if isinstance(p, PlanetarySet)]
        self.groups = [*sets, *self._meshed([c for c in contacts if c not in self.loose])]

    def fresh(self, name: str) -> Symbol:
        return Symbol(self.namer.fresh(name))

    def _positive(self, size: Expr) -> Expr:
        return -size if typed_negative(self._symbols, size) else size

    def _wheels(self) -> dict[str, Wheel]:
        gearbox, slots = self.gearbox, self._symbols.slots
        meshing = nx.Graph(tuple(mesh.gears) for mesh in gearbox.meshes.values())
        families = {gear: min(together) for together in nx.connected_components(meshing) for gear in together}
        for name, mesh in gearbox.meshes.items():
            if ("meshes", name, "module") in slots:
                self.modules.setdefault(families[mesh.gears[0]], {})[name] = slots["meshes", name, "module"]
        wheels = {}
        for name, family in families.items():
            gear = gearbox.gears[name]
            size, toothed = self._positive(wheel_size(self._symbols, name)), gear.z is not None
            module = next(iter(self.modules.get(family, {}).values()), None) if toothed else S.One
            internal = is_internal(gearbox, self._symbols, name)
            wheels[name] = Wheel(name, gear.shaft, size, internal, toothed, module, family)
        return wheels

    def _rides(self, wheel: Wheel, carrier: str) -> bool:
        planet = self.gearbox.planets.get(wheel.shaft)
        return planet is not None and planet.carrier == carrier

    def _contacts(self, wheels: Mapping[str, Wheel]) -> Iterator[Contact]:
        edges = {key: edge for *_, key, edge in self.gearbox.graph.edges(keys=True, data=True)}
        for name, mesh in self.gearbox.meshes.items():
            carrier = edges["mesh", name]["carrier"]
            a, b = (wheels[gear] for gear in mesh.gears)
            if self._rides(a, carrier) and not self._rides(b, carrier):
                a, b = b, a
            same = (a.internal or b.internal) if mesh.same_direction is None else mesh.same_direction
            yield Contact(name, a, b, carrier, same, self._rides(b, carrier) and not self._rides(a, carrier))

    def _meshed(self, contacts: list[Contact]) -> Iterator[Group]:
        meshing = nx.Graph()
        meshing.add_nodes_from(contact.b.shaft for contact in contacts)
        meshing.add_edges_from((c.a.shaft, c.b.shaft) for c in contacts if not c.central)
        taken = set(self.gearbox.sets)
        for shafts in nx.connected_components(meshing):
            planets = {name: planet for name, planet in self.gearbox.planets.items() if name in shafts}
            name = _unlike("+".join(planets), taken)
            taken.add(name)
            own = tuple(contact for contact in contacts if contact.b.shaft in shafts)
            counts = dict.fromkeys(planet.count for planet in planets.values() if planet.count)
            yield Group(name, own[0].carrier, own, tuple(counts))

    def _set(self, name: str, part: PlanetarySet) -> Group:
        slots, double = self._symbols.slots, part.kind == "double"
        z_sun, z_ring, z_planet = (
            self._positive(slots["sets", name, key]) for key in ("z_sun", "z_ring", "z_planet")
        )
        open_planet = part.z_planet is None and self._symbols.definitions.get(z_planet) is None
        unstated = {z_planet} if open_planet and double else set()
        if open_planet and not double:
            z_planet = (z_ring - z_sun) / 2
        sun = Wheel(f"{name}.sun", part.sun, z_sun, module=slots.get(("sets", name, "module")), family=name)
        ring = replace(sun, name=f"{name}.ring", shaft=part.ring, size=z_ring, internal=True)
        inner = outer = replace(sun, name=f"{name}.planet", shaft=f"{name}.planet", size=z_planet)
        names = {word: _unlike(f"{name}.{word}", self.gearbox.meshes) for word in ("sun", "pair", "ring")}
        contacts = [Contact(names["sun"], sun, inner, part.carrier, False, True)]
        if double:
            outer = replace(sun, name=f"{name}.outer", shaft=f"{name}.outer", size=self.fresh(f"zq_{name}"))
            unstated.add(outer.size)
            contacts.append(Contact(names["pair"], inner, outer, part.carrier, False))
        contacts.append(Contact(names["ring"], ring, outer, part.carrier, True, True))
        counts = (part.planets,) if part.planets else ()
        implied = open_planet and not double
        return Group(name, part.carrier, tuple(contacts), counts, True, implied, frozenset(unstated))
