"""Kutzbach's plan: the circumferential speed of every gear against the radius."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from symgear.derivation.motion import Speeds
from symgear.derivation.numbers import ZERO
from symgear.equations import Relation
from symgear.model.parts import HOUSING, PlanetarySet
from symgear.model.value_checks import is_internal, wheel_size
from symgear.render.figures import signs
from symgear.render.figures.canvas import Figure
from symgear.render.figures.drawing.axes import Scale
from symgear.render.figures.drawing.labels import SIDES, Labeller, label_row
from symgear.render.figures.drawing.lettering import number
from symgear.render.figures.drawing.scene import CHAIN, GUIDE, HEAVY, SMALL, THIN, XY, Scene, tiled
from symgear.render.figures.subject import OmittedError, Subject
from symgear.render.figures.units import Unit, is_planet
from symgear.render.figures.words import commas, sentences

_COLUMN = 17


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
    meshes = list(zip(wheels, wheels[1:], strict=False))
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
    return Plan(
        subject.gear_name(unit, unit.name),
        unit.carrier,
        speeds,
        axes,
        [(wheels[a], wheels[b]) for a, b in pairs],
    ), pitches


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


def kutzbach_figure(subject: Subject) -> Figure:
    state, words = subject.state, subject.words
    plans, left_out = [], {}
    planetary = {triple.unit for triple in subject.triples if triple.planetary}
    for unit in (unit for unit in subject.units if unit in planetary or not planetary):
        try:
            plans.append(find_plan(subject, unit, subject.speeds(state)))
        except OmittedError as reason:
            left_out[unit.name] = reason
    if not plans:
        raise next(iter(left_out.values()), subject.omit("no gears"))
    subject.require_ratios()
    size = (230, 150) if len(plans) == 1 else (135, 110) if len(plans) <= 6 else (135, 75)
    caption = sentences(
        words("kutzbach", subject.during(state)),
        subject.speed_notes(state),
        words("folded") * any(len(plan.axes) > 1 for plan, _ in plans),
        words("not shown", commas(left_out)) * bool(left_out),
    )
    return Figure(
        tiled([_panel(subject, *plan, size, len(plans) > 1) for plan in plans], 2, (22, 14)), caption
    )


def _panel(subject: Subject, plan: Plan, pitches: Pitches, size: XY, titled: bool) -> Scene:
    scene = Scene()
    radii = [*pitches, *plan.axes.values()]
    outer = max(radii) * Fraction(118, 100)
    spans = _spans(plan, pitches)
    outer = max(outer, *(high for _, high in spans.values()))
    y = Scale.over(map(float, [0, outer, *radii, *(low for low, _ in spans.values())]), size[1], 0)
    central = [body for body in plan.speeds if body not in plan.axes]
    arrows = [*((mesh[0].body, r) for mesh, r in zip(plan.meshes, pitches, strict=True)), *plan.axes.items()]
    # The ray of a small, fast sun is cut short, or it would leave no room for the rest.
    fastest = max(abs(plan.velocity(body, radius)) for body, radius in arrows)
    cut = [body for body in central if abs(plan.velocity(body, outer)) > 3 * fastest > 0]
    lines = {b: [ZERO, fastest * 3 / 2 / abs(plan.speeds[b]) if b in cut else outer] for b in central}
    for body, axis in plan.axes.items():
        touched = [r for r, mesh in zip(pitches, plan.meshes, strict=True) if body in (w.body for w in mesh)]
        lines[body] = [min(axis, *touched), max(axis, *touched)]
    x = Scale.over([0, *(float(plan.velocity(b, r)) for b, ends in lines.items() for r in ends)], 0, size[0])

    def at(body: str, radius: Fraction) -> XY:
        return x(float(plan.velocity(body, radius))), y(float(radius))

    left = -_COLUMN * (len({wheel.plane for wheel in spans}) + 1) - 4
    scene.line((left - 6, y(0)), (size[0], y(0)), width=THIN, dash=CHAIN)
    scene.line((0, y(float(outer))), (size[0], y(float(outer))), width=THIN)
    scene.line((x(0), y.start), (x(0), y.end), width=THIN)
    for body, radius in arrows:
        tip = at(body, radius)
        scene.line((-10, tip[1]), (max(tip[0], x(0)), tip[1]), width=THIN, grey=GUIDE + 0.1)
    for body, (low, high) in lines.items():
        scene.line(at(body, low), at(body, high), width=HEAVY if body in plan.axes else 0.6)
    for body, radius in arrows:
        scene.arrow((x(0), y(float(radius))), at(body, radius), width=0.6)
        scene.dot(at(body, radius), 1.4)
    tops = [
        (at(body, outer)[0], [subject.name(body), number(plan.speeds[body])])
        for body in central
        if body not in cut
    ]
    label_row(scene, tops, y(float(outer)), -1)
    sizes = list(_section(scene, plan, spans, y, left))
    if titled:
        scene.text((left - 6, y.start + 3), plan.name, (1, 1), gap=0)
    labeller = Labeller(scene)
    for text, anchors in sizes:
        labeller.place(text, anchors, size=SMALL, sides=[(-1, 0), (1, 0), *SIDES])
    for body in (body for body in (*cut, *plan.axes) if body in subject.gearbox.shafts):
        low, high = lines[body]
        anchors = [at(body, low + (high - low) * Fraction(share, 8)) for share in (7, 2, 6, 4, 1)]
        labeller.place(
            f"{subject.name(body)}: {number(plan.speeds[body])}",
            anchors,
            gaps=(2.5, 5),
            size=SMALL,
            sides=SIDES[4:] + SIDES[:4],
        )
    return scene


def _spans(plan: Plan, pitches: Pitches) -> dict[Wheel, tuple[Fraction, Fraction]]:
    """From where to where each wheel is drawn. A ring is a short stroke outside its pitch point."""
    spans: dict[Wheel, tuple[Fraction, Fraction]] = {}
    for mesh, pitch in zip(plan.meshes, pitches, strict=True):
        for wheel, other in (mesh, mesh[::-1]):
            axis, other_axis = (plan.axes.get(w.body, ZERO) for w in (wheel, other))
            reach = abs(pitch - axis)
            if wheel.body in plan.axes:
                span = (max(axis - reach, min(ZERO, pitch)), axis + reach)
            else:
                span = (
                    (pitch, pitch * Fraction(112, 100))
                    if pitch > other_axis
                    else (min(ZERO, pitch), max(ZERO, pitch))
                )
            spans.setdefault(wheel, span)
    return spans


def _section(
    scene: Scene, plan: Plan, spans: dict[Wheel, tuple[Fraction, Fraction]], y: Scale, left: float
) -> Iterator[tuple[str, list[XY]]]:
    """Draws the gears in half section, and yields their sizes with the places for them."""
    planes = list(dict.fromkeys(wheel.plane for wheel in spans))
    arm = left + _COLUMN * (len(planes) + 0.2)
    for wheel, ends in spans.items():
        x = left + _COLUMN * (planes.index(wheel.plane) + 0.6)
        low, high = (y(float(end)) for end in ends)
        scene.line((x, low), (x, high), width=1)
        ring = wheel.body not in plan.axes and ends[0] > 0
        for end in [low] if ring else [y(float(end)) for end in ends if end]:
            scene.line((x - 3.5, end), (x + 3.5, end), width=1)
        if ring:
            scene.line((x, high), (x - 6, high), width=1)
        if wheel.body in plan.axes:
            axis = y(float(plan.axes[wheel.body]))
            scene.line((x, axis), (arm, axis), width=1)
            scene.dot((x, axis))
        if wheel.size is not None:
            yield number(wheel.size, 4), [(x, low + (high - low) * share) for share in (0.5, 0.75, 0.25)]
    if plan.carrier != HOUSING:
        scene.line((arm, y(float(max(plan.axes.values())))), (arm, y(0)), width=1)
    else:
        for axis_radius in plan.axes.values():
            signs.draw(scene, "housing", (arm, y(float(axis_radius))), (1, 0))
