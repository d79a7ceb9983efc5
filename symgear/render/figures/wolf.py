"""Wolf's symbols: a circle for each three-shaft set, with its carrier and its summing shaft marked."""

import math

from symgear.model.parts import PlanetarySet
from symgear.render.figures.canvas import Figure
from symgear.render.figures.drawing.labels import Labeller
from symgear.render.figures.drawing.lettering import Label, label, short, symbol
from symgear.render.figures.drawing.scene import WHITE, XY, Scene, add_legend, turned
from symgear.render.figures.schematic import RADIUS, Schematic, circuit
from symgear.render.figures.subject import Subject
from symgear.render.figures.units import Triple
from symgear.render.figures.words import sentences

_DOUBLE_LINE, _CARRIER_LINE, _GAP = 10.0, 5.5, 4.0


def wolf_figure(subject: Subject) -> Figure:
    words, triples = subject.words, subject.triples
    if not triples:
        raise subject.omit("no gears")
    schematic = Schematic(circuit(subject.train, [(t.name, t.shafts) for t in triples]), words)
    scene = schematic.scene
    for branch in schematic.branches:
        scene.line(*branch.points)
    schematic.draw_parts()
    letters = []
    for index, triple in enumerate(triples):
        centre = schematic.centres[index]
        ways = [schematic.outwards(index, net) for net in schematic.parts[index].nets]
        title = next(text.box for text in scene.texts if text.at == centre)
        free = RADIUS - (title.width if ways[2][0] else title.height) / 2 - 2.5
        _mark_carrier(scene, centre, ways[2], RADIUS, min(free, _CARRIER_LINE))
        if triple.summing is not None:
            pin = triple.shafts.index(triple.summing)
            room = schematic.clearance(index, schematic.parts[index].nets[pin], _DOUBLE_LINE + _GAP)
            _mark_summing(scene, centre, ways[pin], RADIUS, max(room - _GAP, _GAP))
        if _by_teeth(subject, triple):
            letters += [(words(letter), centre, way) for letter, way in zip("SR", ways, strict=False)]
    schematic.draw_junctions()
    for letter, centre, way in letters:
        scene.text(
            turned(centre, way, (RADIUS + 3.6, -6.5 if way[0] - way[1] > 0 else 6.5))[0], letter, size=6.5
        )
    labeller = Labeller(scene)
    schematic.name_parts(labeller)
    schematic.name_shafts(labeller)
    add_legend(
        scene, [(schematic.key(k), _key(subject, t, schematic.titles[k])) for k, t in enumerate(triples)]
    )
    add_legend(scene, [*_samples(subject), *schematic.legend()])
    return Figure(
        scene,
        sentences(
            words("wolf"),
            words("sun and ring") * bool(letters),
            words("wolf parts") * any(len(unit.central) > 2 for unit in subject.units),
            words("wolf unknown") * any(t.summing is None and t.i0 is None for t in triples),
        ),
    )


def _by_teeth(subject: Subject, triple: Triple) -> bool:
    return isinstance(subject.gearbox.sets.get(triple.name), PlanetarySet)


def _mark_carrier(scene: Scene, centre: XY, way: XY, radius: float, length: float = _CARRIER_LINE) -> None:
    scene.line(*turned(centre, way, (radius, 0), (radius - length, 0)), width=1)


def _mark_summing(scene: Scene, centre: XY, way: XY, radius: float, length: float = _DOUBLE_LINE) -> None:
    rim, end = math.sqrt(radius**2 - 1.3**2), radius + length
    scene.polygon(turned(centre, way, (radius + 0.5, -1), (end, -1), (end, 1), (radius + 0.5, 1)), WHITE)
    scene.line(*turned(centre, way, (rim, -1.3), (end, -1.3), (end, 1.3), (rim, 1.3)))


def _key(subject: Subject, triple: Triple, title: str) -> Label:
    name = "" if title == short(triple.name) else subject.gear_name(triple.unit, triple.name)
    if triple.i0 is None:
        return label(subject.gear_name(triple.unit, triple.name))
    a, b, _ = map(subject.name, triple.shafts)
    shafts = "" if _by_teeth(subject, triple) else f" ({a} / {b})"
    return label(name and f"{name}: ", symbol("i", "0"), f" = {subject.words.number(triple.i0, 4)}{shafts}")


def _samples(subject: Subject) -> list[tuple[Scene, str]]:
    carrier, summing = Scene(), Scene()
    for sample, mark in ((carrier, _mark_carrier), (summing, _mark_summing)):
        sample.circle((0, 0), 6)
        sample.line((6, 0), (15, 0))
        mark(sample, (0, 0), (1, 0), 6)
    return [(carrier, subject.words("carrier")), (summing, subject.words("summing"))]
