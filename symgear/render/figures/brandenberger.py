"""Brandenberger's diagram (1952): the speeds of a set as three parallel lines, its torques as their gaps."""

from fractions import Fraction

from symgear.derivation.numbers import ONE, ZERO
from symgear.render.figures.canvas import Figure
from symgear.render.figures.drawing.axes import Scale
from symgear.render.figures.drawing.labels import SIDES, Labeller, label_column, label_row
from symgear.render.figures.drawing.lettering import Label, label, symbol
from symgear.render.figures.drawing.scene import (
    DASHED,
    GUIDE,
    THIN,
    XY,
    Scene,
    add_legend,
    line_sample,
    side_by_side,
)
from symgear.render.figures.subject import Subject
from symgear.render.figures.units import Triple
from symgear.render.figures.words import commas, sentences


def torque_shares(triple: Triple) -> tuple[Fraction, Fraction, Fraction]:
    i0 = triple.i0 or ONE
    return ONE, -i0, i0 - 1


def brandenberger_figure(subject: Subject) -> Figure:
    state, words = subject.state, subject.words
    triples = [triple for triple in subject.triples if triple.planetary]
    if not triples:
        raise subject.omit("no planets")
    subject.require_ratios()
    speeds, rolling = subject.speeds(state), {}
    for triple in triples:
        values = [speeds.of(shaft) for shaft in triple.shafts]
        if None not in values and len(set(values)) > 1:
            rolling[triple] = [value or ZERO for value in values]
    if not rolling:
        raise subject.omit("no rolling", subject.during(state))
    size = (200, 150) if len(rolling) == 1 else (95, 105)
    panels = [_panel(subject, triple, values, size, len(triples) > 1) for triple, values in rolling.items()]
    hidden = commas(triple.name for triple in triples if triple not in rolling)
    caption = sentences(
        words("brandenberger", subject.during(state)),
        subject.speed_notes(state),
        words("not rolling", hidden) * bool(hidden),
    )
    scene = side_by_side(panels)
    standstill = Scene()
    standstill.circle((0, 0), 1.9, width=0.6)
    add_legend(scene, [(line_sample(0.6, dash=DASHED), words("point")), (standstill, words("standstill"))])
    return Figure(scene, caption)


def _panel(subject: Subject, triple: Triple, speeds: list[Fraction], size: XY, titled: bool) -> Scene:
    """The abscissa is the carrier's speed, so each line crosses the axis where its shaft stands still."""
    scene, names = Scene(), [subject.name(shaft) for shaft in triple.shafts]
    now = float(speeds[2])
    offsets = [float(speed - speeds[2]) for speed in speeds]
    x = Scale.over([now, *(-offset for offset in offsets)], 0, size[0], margin=0.12)
    y = Scale.over([end + offset for end in (x.low, x.high) for offset in offsets], size[1], 0)
    scene.arrow((0, y(0)), (size[0] + 8, y(0)), width=THIN)
    scene.arrow((x(0), size[1]), (x(0), -6), width=THIN)
    scene.text((x(0), -6), symbol("n"), (-1, 0))
    scene.line((x(now), size[1]), (x(now), 0), width=0.6, dash=DASHED)
    for offset in offsets:
        scene.line((0, y(x.low + offset)), (size[0], y(x.high + offset)), width=1.1)
    for offset in offsets:
        scene.circle((x(-offset), y(0)), 1.9, width=0.6)
    heights = [y(float(speed)) for speed in speeds]
    step = 12 if size[0] < 150 else 24
    columns = [size[0] + 18 + step * k for k in range(3)]
    values: list[Label] = [
        label(symbol("n", name), f" = {subject.words.number(n)}")
        for name, n in zip(names, speeds, strict=True)
    ]
    label_column(scene, zip([(x(now), height) for height in heights], values, strict=True), columns[-1] + 18)
    for height in heights:
        scene.dot((x(now), height), 2)
    for own, column in enumerate(columns):
        # From the next shaft's line to the one after it, so that the three arrows add up to nothing.
        start, end = ((column, heights[(own + k) % 3]) for k in (1, 2))
        flipped = heights[1] < heights[2]
        scene.arrow(*((end, start) if flipped else (start, end)))
        scene.line(max(start, end), (column, size[1]), width=THIN, grey=GUIDE + 0.2)
    shares = torque_shares(triple)
    torques: list[list[str | Label]] = [
        [symbol("T", name), subject.words.number(share)] for name, share in zip(names, shares, strict=True)
    ]
    label_row(scene, zip(columns, torques, strict=True), size[1], 1)
    title = label(
        f"{subject.gear_name(triple.unit, triple.name)}: " * titled,
        symbol("i", "0"),
        f" = {subject.words.number(triple.i0 or 0, 4)}",
    )
    scene.text((0, -20), title, (1, 0), gap=0)
    Labeller(scene).place(
        symbol("n", names[2]), [(size[0] + 6, y(0))], sides=[(-1, 1), (0, 1), (-1, -1), *SIDES]
    )
    return scene
