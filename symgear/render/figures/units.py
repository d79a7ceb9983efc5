"""The gears as a reader sees them: meshes that share planets form one unit, made of three-shaft sets."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

import networkx as nx

from symgear.derivation.numbers import ONE
from symgear.derivation.writer import Context
from symgear.equations import Relation, Train
from symgear.model.graph import support
from symgear.model.parts import HOUSING, PlanetarySet, RatioSet


@dataclass(frozen=True, eq=False)
class Unit:
    relations: tuple[Relation, ...]
    central: tuple[str, ...]
    """The shafts that lead out of it, beside the carrier."""

    @property
    def name(self) -> str:
        return ", ".join(relation.name for relation in self.relations)

    @property
    def carrier(self) -> str:
        return self.relations[0].c

    @property
    def kind(self) -> str:
        kinds = {relation.kind for relation in self.relations}
        return (
            "" if len(kinds) > 1 else "meshes" if len(self.relations) > 1 and "mesh" in kinds else kinds.pop()
        )

    def rolling(self, ratios: Mapping[Relation, Fraction]) -> dict[str, Fraction] | None:
        """Speeds seen from the carrier, up to a factor. None if the meshes jam each other."""
        speeds, waiting = {self.relations[0].a: ONE}, list(self.relations)
        while waiting:
            r = waiting.pop(next(k for k, r in enumerate(waiting) if r.a in speeds or r.b in speeds))
            if r.a not in speeds:
                speeds[r.a] = speeds[r.b] * ratios[r]
            if speeds.setdefault(r.b, speeds[r.a] / ratios[r]) * ratios[r] != speeds[r.a]:
                return None
        return speeds


@dataclass(frozen=True, eq=False)
class Triple:
    """A three-shaft set: (n_a - n_c) = i0 (n_b - n_c)."""

    name: str
    shafts: tuple[str, str, str]
    i0: Fraction | None
    summing: str | None
    planetary: bool
    unit: Unit


def find_units(context: Context, for_power: bool = False) -> list[Unit]:
    """For power, only meshes are joined, as in `solve`, and a planet with a drag leads out."""
    train = context.train
    graph = nx.Graph()
    graph.add_nodes_from(train.relations)
    dragged = {shaft for drag in train.drags for shaft in (drag.a, drag.b) if for_power}
    for r in (r for r in train.relations if r.kind == "mesh" or not for_power):
        graph.add_edges_from((r, shaft) for shaft in (r.a, r.b) if is_planet(train, shaft, r.c))
    order = {relation: index for index, relation in enumerate(train.relations)}
    units = []
    for group in nx.connected_components(graph):
        relations = tuple(sorted(group & order.keys(), key=order.__getitem__))
        shafts = dict.fromkeys(shaft for r in relations for shaft in (r.a, r.b))
        inner = {s for s in shafts if s in group and s not in dragged and not _leads_out(train, s, relations)}
        unit = Unit(relations, tuple(shaft for shaft in shafts if shaft not in inner))
        whole = len(unit.central) > 1 and unit.rolling(context.numbers[0].ratios) is not None
        units += [unit] if whole else [Unit((r,), (r.a, r.b)) for r in relations]
    return units


def is_planet(train: Train, shaft: str, carrier: str) -> bool:
    return carrier != HOUSING and support(train.gearbox.graph, shaft) == carrier


def _leads_out(train: Train, planet: str, inside: tuple[Relation, ...]) -> bool:
    others: list[tuple[str, ...]] = [(r.a, r.b, r.c) for r in train.relations if r not in inside]
    others += [(link.a, link.b) for link in (*train.links.values(), *train.holds)]
    return any(planet in shafts for shafts in (*others, train.gearbox.all_ports))


def find_triples(context: Context, unit: Unit) -> list[Triple]:
    """With more than two central shafts, each is paired with the held one, the output or else the last."""
    gearbox = context.train.gearbox
    common = unit.central[-1]
    if len(unit.central) > 2:
        common = next(s for s in (HOUSING, *gearbox.hold, gearbox.output, common) if s in unit.central)
    rollings = [unit.rolling(numbers.ratios) or {} for numbers in context.numbers]
    parts = [gearbox.sets.get(r.name) for r in unit.relations]
    by_teeth = any(isinstance(part, PlanetarySet) for part in parts)
    sign_known = not any(isinstance(part, RatioSet) for part in parts)
    triples = []
    for shaft in (shaft for shaft in unit.central if shaft != common):
        ratios = [rolling[shaft] / rolling[common] for rolling in rollings if rolling]
        known = len(ratios) == len(rollings) and len(set(ratios)) == 1
        shafts = (shaft, common, unit.carrier)
        # Whatever their teeth, a minus gear sums at its carrier and a double-pinion set at its ring.
        decided = known or (sign_known and (ratios[0] < 0 or (by_teeth and len(parts) == 1)))
        summing = _summing(shafts, ratios[0]) if decided else None
        name = unit.name if len(unit.central) == 2 else _path_name(unit, shaft, common)
        planetary = by_teeth or unit.carrier != HOUSING
        triples.append(Triple(name, shafts, ratios[0] if known else None, summing, planetary, unit))
    return triples


def _summing(shafts: tuple[str, str, str], i0: Fraction) -> str | None:
    """The shaft with the largest torque. With i0 = 1 there is none."""
    return None if i0 == 1 else shafts[2 if i0 < 0 else 1 if i0 > 1 else 0]


def _path_name(unit: Unit, start: str, end: str) -> str:
    graph = nx.Graph([(r.a, r.b, {"name": r.name}) for r in unit.relations])
    return ", ".join(
        graph.edges[edge]["name"] for edge in nx.utils.pairwise(nx.shortest_path(graph, start, end))
    )
