"""The radii of a unit's axes and pitch points, and the circumferential speeds there."""

from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise

from symgear.derivation.motion import Speeds
from symgear.derivation.numbers import ZERO
from symgear.equations import Relation
from symgear.model.parts import PlanetarySet
from symgear.model.value_checks import is_internal, wheel_size
from symgear.render.figures.subject import Subject
from symgear.render.figures.units import Unit, is_planet


@dataclass(frozen=True)
class Wheel:
    body: str
    size: Fraction | None
    """Its teeth or its diameter, where they are given."""
    plane: str
    """Wheels in one plane have the same."""


@dataclass(frozen=True)
class Plan:
    """Bodies turn about the main axis unless they have an axis of their own, which the carrier holds."""

    name: str
    carrier: str
    speeds: dict[str, Fraction]
    axes: dict[str, Fraction]
    meshes: list[tuple[Wheel, Wheel]]

    def velocity(self, body: str, radius: Fraction) -> Fraction:
        axis = self.axes.get(body, ZERO)
        return self.speeds[self.carrier] * axis + self.speeds[body] * (radius - axis)


Pitches = list[Fraction]
"""The radius of each mesh's pitch point."""


def _set_plan(subject: Subject, relation: Relation, speeds: dict[str, Fraction]) -> tuple[Plan, Pitches]:
    symbols, part = subject.train.symbols, subject.gearbox.sets[relation.name]
    if not isinstance(part, PlanetarySet):
        raise subject.omit("no radii")
    slots = [symbols.slots["sets", relation.name, key] for key in ("z_sun", "z_ring", "z_planet")]
    sun, ring, planet = (value and abs(value) for value in map(symbols.value, slots))
    if sun is None or ring is None:
        raise subject.lacking(slots[:2])
    if sun == ring:
        raise subject.omit("no radii")
    # No shaft can have these names, since they hold a line break.
    planets = ["\ninner", "\nouter"][: 1 + (part.kind == "double")]
    radius = (ring - sun) / 2 / len(planets) / 2
    pitches = [sun / 2 + 2 * radius * step for step in range(len(planets) + 1)]
    axes = {name: pitch + radius for name, pitch in zip(planets, pitches, strict=False)}
    relative = (speeds[relation.a] - speeds[relation.c]) * sun / 2 / radius
    turning = {name: speeds[relation.c] - relative * (-1) ** k for k, name in enumerate(planets)}
    wheels = [
        Wheel(relation.a, sun, ""),
        *(Wheel(p, planet, "") for p in planets),
        Wheel(relation.b, ring, ""),
    ]
    meshes = list(pairwise(wheels))
    return Plan(
        subject.gear_name(Unit((relation,), ()), relation.name), relation.c, speeds | turning, axes, meshes
    ), pitches


def _mesh_plan(subject: Subject, unit: Unit, speeds: dict[str, Fraction]) -> tuple[Plan, Pitches]:
    gearbox, symbols = subject.gearbox, subject.train.symbols
    if any(r.kind != "mesh" or gearbox.meshes[r.name].same_direction is not None for r in unit.relations):
        raise subject.omit("no radii")
    pairs = [gearbox.meshes[r.name].gears for r in unit.relations]
    sizes = {gear: symbols.value(wheel_size(symbols, gear)) for pair in pairs for gear in pair}
    if None in sizes.values():
        raise subject.lacking(wheel_size(symbols, gear) for gear in sizes)
    planes = {gear: gear for gear in sizes}
    for a, b in pairs:
        planes = {gear: planes[a] if plane == planes[b] else plane for gear, plane in planes.items()}
    wheels = {g: Wheel(gearbox.gears[g].shaft, abs(size or ZERO), planes[g]) for g, size in sizes.items()}
    radii = {
        g: abs(size or ZERO) / (-2 if is_internal(gearbox, symbols, g) else 2) for g, size in sizes.items()
    }
    riding = [wheel.body for wheel in wheels.values() if is_planet(subject.train, wheel.body, unit.carrier)]
    riding = riding or [unit.relations[0].b]
    axes: dict[str, Fraction] = {}
    # A planet's axis follows from its first mesh with a central gear, or else with another planet.
    for _ in riding:
        for pair in sorted(pairs, key=lambda pair: sum(wheels[gear].body in riding for gear in pair)):
            for own, other in (pair, pair[::-1]):
                body, partner = wheels[own].body, wheels[other].body
                if body in riding and (partner in axes or partner not in riding):
                    axes.setdefault(body, axes.get(partner, ZERO) + abs(radii[own] + radii[other]))
    if (
        len(axes) < len(set(riding))
        or not all(axes.values())
        or any(not radii[a] + radii[b] for a, b in pairs)
    ):
        raise subject.omit("no radii")
    pitches = []
    for a, b in pairs:
        start, end = (axes.get(wheels[gear].body, ZERO) for gear in (a, b))
        pitches.append(start + (end - start) * radii[a] / (radii[a] + radii[b]))
    meshes = [(wheels[a], wheels[b]) for a, b in pairs]
    if len(axes) > 1:
        # Folded into one plane, gears would cover each other.
        meshes = [(replace(a, plane=str(k)), replace(b, plane=str(k))) for k, (a, b) in enumerate(meshes)]
    return Plan(subject.gear_name(unit, unit.name), unit.carrier, speeds, axes, meshes), pitches


def find_plan(subject: Subject, unit: Unit, speeds: Speeds) -> tuple[Plan, Pitches]:
    meshes = tuple(r for r in unit.relations if r.kind == "mesh")
    unit = Unit(meshes, unit.central) if meshes else unit
    known = {shaft: speeds.of(shaft) for r in unit.relations for shaft in (r.a, r.b, r.c)}
    values = {shaft: speed or ZERO for shaft, speed in known.items()}
    first, *others = unit.relations
    plan = (
        _set_plan(subject, first, values)
        if first.kind == "set" and not others
        else _mesh_plan(subject, unit, values)
    )
    if None in known.values() or not any(known.values()):
        raise subject.omit("no motion", subject.during(subject.state))
    return plan
