"""The power flow at one operating point, as bands on the circuit, with circulating power marked."""

import math
from dataclasses import dataclass
from itertools import pairwise, permutations

import networkx as nx

from symgear.analyses.operating.result import GearPoint
from symgear.derivation.numbers import ZERO
from symgear.render.figures import signs
from symgear.render.figures.canvas import Figure
from symgear.render.figures.drawing.labels import Labeller
from symgear.render.figures.drawing.lettering import short
from symgear.render.figures.drawing.scene import SMALL, THIN, XY, Scene, add_legend, along, line_sample
from symgear.render.figures.power_shares import PowerFlow, power_flow
from symgear.render.figures.schematic import Branch, Schematic
from symgear.render.figures.subject import Subject
from symgear.render.figures.words import sentences

_BAND, _CIRCULATING, _WIDEST_BAND = 0.84, 0.55, 8.0
_GAPS = (3.6, 5.6)


def power_figure(subject: Subject) -> Figure:
    words, flow = subject.words, power_flow(subject)
    schematic = Schematic(flow.parts, words)
    scene = schematic.scene
    bands = _bands(flow, schematic.branches)
    largest = max(band.power for band in bands)
    widths = [max(1.6, _WIDEST_BAND * band.power / largest) for band in bands]
    for band, wide in zip(bands, widths, strict=True):
        scene.line(*band.points, width=wide, grey=_CIRCULATING if band.circulates else _BAND)
    for branch in schematic.branches:
        scene.line(*branch.points, width=THIN)
    stretches = _stretches(bands)
    for band in (band for stretch in stretches for band in stretch):
        if band.branch.length > 20 or any(band is stretch[0] for stretch in stretches):
            _arrow(scene, band.points)
    closed = [name for name, element in flow.point.shift_elements.items() if element.closed]
    closed = [name for name in closed if name in subject.train.links]
    schematic.draw_parts(closed)
    schematic.draw_junctions()
    labeller = Labeller(scene)
    schematic.name_parts(labeller)
    for stretch in sorted(stretches, key=lambda stretch: stretch[0].branch.length):
        anchors = [anchor for band in stretch for anchor in band.branch.anchors]
        labeller.place(words.percent(stretch[0].power), anchors, _GAPS, SMALL)
    schematic.name_shafts(labeller, _GAPS)
    add_legend(scene, _losses(subject, flow, schematic))
    legend = [(line_sample(6, _BAND), words("power"))]
    if any(band.circulates for band in bands):
        sizes = " + ".join(words.percent(loop.power / flow.supplied) for loop in flow.point.circulating)
        legend.append((line_sample(6, _CIRCULATING), f"{words('circulating')} {sizes}"))
    legend += schematic.legend()
    add_legend(scene, legend + [(signs.sample("clutch", closed=True), words("closed"))] * bool(closed))
    return Figure(scene, _caption(subject, flow))


@dataclass(frozen=True)
class Band:
    branch: Branch
    points: list[XY]
    """In the direction of the power."""
    power: float
    circulates: bool


def _bands(flow: PowerFlow, branches: list[Branch]) -> list[Band]:
    bands, loops = [], flow.loops() if flow.point.circulating else []
    for branch in branches:
        taken = {index: power for (index, net), power in flow.powers.items() if net == branch.net and power}
        if power := -sum(taken.get(index, ZERO) for index in branch.behind):
            upstream = {index for index in taken if (index in branch.behind) == (power > 0)}
            givers = {index for index in upstream if taken[index] < 0}
            takers = {index for index in taken.keys() - upstream if taken[index] > 0}
            circulates = any(branch.net in loop and givers & loop and takers & loop for loop in loops)
            bands.append(
                Band(branch, branch.points[:: 1 if power > 0 else -1], abs(float(power)), circulates)
            )
    return bands


def _stretches(bands: list[Band]) -> list[list[Band]]:
    """Bands through which one power runs on unchanged, the longest of them first."""
    graph = nx.empty_graph(len(bands))
    for (k, one), (j, other) in permutations(enumerate(bands), 2):
        if one.power == other.power and math.dist(one.points[-1], other.points[0]) < 10:
            graph.add_edge(k, j)
    groups = ([bands[k] for k in sorted(group)] for group in nx.connected_components(graph))
    return [sorted(group, key=lambda band: -band.branch.length) for group in groups]


def _arrow(scene: Scene, points: list[XY]) -> None:
    start, end = max(pairwise(points), key=lambda ends: math.dist(*ends))
    tip = along(start, end, 0.5 + 3 / math.dist(start, end))
    scene.arrowhead(tip, (end[0] - start[0], end[1] - start[1]), 6.5)


def _rolling_power(gear: GearPoint) -> float:
    """On the side that drives."""
    entering = gear.rolling_power or 0
    return max(entering, (gear.loss or 0) - entering)


def _losses(subject: Subject, flow: PowerFlow, schematic: Schematic) -> list[tuple[Scene, str]]:
    words = subject.words
    entries, gears = [], {**flow.point.sets, **flow.point.meshes}
    for index, part in enumerate(flow.parts):
        name = ""
        loss = f"{words('loss')} {words.percent(sum(flow.powers[index, net] for net in part.nets))}"
        if part.kind == "gear":
            unit = flow.units[index]
            if schematic.titles[index] != short(part.name):
                name = f"{subject.gear_name(unit, part.name)}: "
            rolling = max(_rolling_power(gears[r.name]) for r in unit.relations) / flow.supplied
            word = words("rolling" if len(unit.relations) == 1 else "most rolling")
            text = f"{name}{word} {words.percent(rolling)}, {loss}"
            entries += (
                [(schematic.key(index), text)]
                if rolling
                else [(schematic.key(index), name[:-2])] * bool(name)
            )
        elif part.kind == "drag" or (part.kind == "variator" and flow.point.variator):
            entries.append((signs.sample(part.kind), f"{short(part.name)}: {loss}" if part.name else loss))
    return entries


def _caption(subject: Subject, flow: PowerFlow) -> str:
    words, chosen, (speeds, torques) = subject.words, subject.choices, flow.given
    given = [
        words("speeds", words.values(speeds, f" {words('rpm')}" * bool(chosen.speeds))),
        words("torques", words.values(torques, " N·m" * bool(chosen.torques))),
    ]
    special = flow.state.kind != "drive" or chosen.speeds or chosen.torques
    return sentences(
        words(
            "flow", subject.during(flow.state), subject.words.number(100 * (flow.point.efficiency or 0), 4)
        ),
        words("given" if chosen.speeds and chosen.torques else "example", "; ".join(given)) * bool(special),
        words("without drags") * bool(subject.gearbox.drags and not flow.point.drags),
        subject.lossless_note(),
    )
