"""Kutzbach's plan: the circumferential speed of every gear against the radius."""

from collections.abc import Iterator
from fractions import Fraction

from symgear.derivation.numbers import ZERO
from symgear.model.parts import HOUSING
from symgear.render.figures import signs
from symgear.render.figures.canvas import Figure
from symgear.render.figures.drawing.axes import Scale
from symgear.render.figures.drawing.labels import SIDES, Labeller, label_row
from symgear.render.figures.drawing.scene import CHAIN, GUIDE, HEAVY, SMALL, THIN, XY, Scene, side_by_side
from symgear.render.figures.subject import OmittedError, Subject
from symgear.render.figures.velocities import Pitches, Plan, Wheel, find_plan
from symgear.render.figures.words import commas, sentences

_COLUMN = 17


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
    size = (230, 150) if len(plans) == 1 else (145, 115) if len(plans) <= 6 else (145, 75)
    caption = sentences(
        words("kutzbach", subject.during(state)),
        subject.speed_notes(state),
        words("folded") * any(len(plan.axes) > 1 for plan, _ in plans),
        words("not shown", commas(left_out)) * bool(left_out),
    )
    return Figure(side_by_side([_panel(subject, *plan, size, len(plans) > 1) for plan in plans]), caption)


def _panel(subject: Subject, plan: Plan, pitches: Pitches, size: XY, titled: bool) -> Scene:
    scene = Scene()
    radii = [*pitches, *plan.axes.values()]
    outer = max(radii) * Fraction(118, 100)
    spans = _spans(plan, pitches)
    outer = max(outer, *(high for _, high in spans.values()))
    y = Scale.over(map(float, [ZERO, outer, *radii, *(low for low, _ in spans.values())]), size[1], 0)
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
        scene.line((-10, tip[1]), (max(tip[0], x(0)), tip[1]), width=THIN, grey=GUIDE)
    for body, (low, high) in lines.items():
        scene.line(at(body, low), at(body, high), width=HEAVY if body in plan.axes else 0.6)
    for body, radius in arrows:
        scene.arrow((x(0), y(float(radius))), at(body, radius), width=0.6)
        scene.dot(at(body, radius), 1.4)
    tops = [
        (at(body, outer)[0], [*subject.name_rows(body), subject.words.number(plan.speeds[body])])
        for body in central
        if body not in cut
    ]
    label_row(scene, tops, y(float(outer)), -1)
    sizes = list(_section(scene, plan, spans, y, left))
    if titled:
        scene.text((left - 6, y.start + 3), plan.name, (1, 1), gap=0)
    labeller = Labeller(scene)
    for teeth, anchors in sizes:
        labeller.place(subject.words.number(teeth, 4), anchors, size=SMALL, sides=[(-1, 0), (1, 0), *SIDES])
    for body in (body for body in (*cut, *plan.axes) if body in subject.gearbox.shafts):
        low, high = lines[body]
        anchors = [at(body, low + (high - low) * Fraction(share, 8)) for share in (7, 2, 6, 4, 1)]
        labeller.place(
            f"{subject.name(body)}: {subject.words.number(plan.speeds[body])}",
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
) -> Iterator[tuple[Fraction, list[XY]]]:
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
            yield wheel.size, [(x, low + (high - low) * share) for share in (0.5, 0.75, 0.25)]
    if plan.carrier != HOUSING:
        scene.line((arm, y(float(max(plan.axes.values())))), (arm, y(0)), width=1)
    else:
        for axis_radius in plan.axes.values():
            signs.draw(scene, "housing", (arm, y(float(axis_radius))), (1, 0))
