"""The gearbox graph: a node for each shaft, joined by the elements."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from symgear.model.parts import HOUSING, PlanetarySet
from symgear.render.figures import signs
from symgear.render.figures.canvas import Figure
from symgear.render.figures.drawing.labels import CrowdedError, Labeller
from symgear.render.figures.drawing.lettering import short, width
from symgear.render.figures.drawing.scene import (
    DASHED,
    DOTTED,
    HEAVY,
    NORMAL,
    PALE,
    SIZE,
    WHITE,
    XY,
    Box,
    Scene,
    add_legend,
    along,
    line_sample,
)
from symgear.render.figures.drawing.springs import layouts, levelled, untangle
from symgear.render.figures.subject import Subject
from symgear.render.figures.words import sentences

_MOST_NODES = 60
_ROOM, _MOST_LAYOUTS = 410, 4
_SPACINGS = ((50.0, 38.0), (68.0, 46.0), (105.0, 62.0))
_LINKS = ("clutch", "brake", "freewheel", "drag")
_DASHES = {"carrier": DASHED, "bearing": DOTTED}


@dataclass(frozen=True)
class Node:
    kind: str
    name: str

    def box(self, at: XY) -> Box:
        half = max(7.5, width(self.name, SIZE) / 2 + (7 if self.kind == "mesh" else 4.5))
        return Box(at[0] - half, at[1] - 7.5, at[0] + half, at[1] + 7.5)


@dataclass(frozen=True)
class Tie:
    ends: tuple[int, int]
    kind: str = ""
    text: str = ""


def gearbox_graph(subject: Subject) -> tuple[list[Node], list[Tie]]:
    """The shafts come first, input and output before the others."""
    gearbox, train = subject.gearbox, subject.train
    shafts = {shaft: index for index, shaft in enumerate(gearbox.shafts)}
    nodes = [Node("port" if shaft in gearbox.all_ports else "shaft", short(shaft)) for shaft in shafts]
    ties: list[Tie] = []

    def tie(node: int, shaft: str, kind: str = "", text: str = "") -> None:
        # One node for the housing would draw everything together, so each use of it has its own.
        if shaft == HOUSING:
            nodes.append(Node("housing", ""))
        ties.append(Tie((node, shafts.get(shaft, len(nodes) - 1)), kind, text))

    for element in (*train.relations, *train.links.values(), *train.drags):
        node, texts = len(nodes), ["", ""]
        nodes.append(Node(element.kind, short(element.name)))
        if element.kind == "mesh":
            texts = [short(gear) for gear in gearbox.meshes[element.name].gears]
        elif element.kind == "set" and isinstance(gearbox.sets[element.name], PlanetarySet):
            texts = [subject.words("S"), subject.words("R")]
        for shaft, text in zip((element.a, element.b), texts, strict=True):
            tie(node, shaft, text="" if text == short(shaft) else text)
        if element.kind == "set":
            tie(node, gearbox.sets[element.name].carrier, "carrier")
        elif element.kind == "mesh" and (carrier := gearbox.meshes[element.name].carrier):
            tie(node, carrier, "carrier")
    for shaft, planet in gearbox.planets.items():
        tie(shafts[shaft], planet.carrier, "bearing")
    for shaft in gearbox.hold:
        tie(shafts[shaft], HOUSING)
    if gearbox.variator:
        nodes.append(Node("variator", subject.words("variator")))
        for node, machine in [(len(nodes) - 1, machine) for machine in gearbox.variator.machines]:
            tie(node, machine)
    return nodes, ties


def graph_figure(subject: Subject) -> Figure:
    nodes, ties = gearbox_graph(subject)
    by_teeth = any(isinstance(part, PlanetarySet) for part in subject.gearbox.sets.values())
    caption = sentences(
        subject.words("graph"),
        subject.words("sun and ring") * by_teeth,
        subject.words("gear names") * any(t.text and nodes[t.ends[0]].kind == "mesh" for t in ties),
    )
    for places in _arrangements(nodes, ties) if len(nodes) <= _MOST_NODES else ():
        with suppress(CrowdedError):
            return Figure(_drawn(subject, nodes, ties, places), caption)
    raise CrowdedError


def _arrangements(nodes: list[Node], ties: list[Tie]) -> Iterator[list[XY]]:
    """Those in which no node covers another node or a line, the best and smallest first."""
    lengths = {tie.ends: 0.7 if nodes[tie.ends[1]].kind == "housing" else 1 for tie in ties}
    for layout in layouts(len(nodes), lengths)[:_MOST_LAYOUTS]:
        level = levelled(layout, 0, 1)
        # A long chain runs down the page.
        if Box.around(level).width * 34 > _ROOM:
            level = [(y, x) for x, y in level]
        extent = Box.around(level)
        for across, down in _SPACINGS:
            across, down = min(across, _ROOM / (extent.width or 1)), min(down, 560 / (extent.height or 1))
            places = [(x * across, y * down) for x, y in level]
            if untangle([node.box((0, 0)) for node in nodes], list(lengths), places):
                yield places


def _outline(scene: Scene, node: Node, at: XY) -> None:
    box = node.box(at)
    left, top, right, bottom = box
    if node.kind == "mesh":
        points = [(left, at[1]), (left + 5, top), (right - 5, top), (right, at[1]), (right - 5, bottom)]
        scene.polygon([*points, (left + 5, bottom)], WHITE, NORMAL)
    elif node.kind in (*_LINKS, "variator"):
        scene.polygon(box.corners, WHITE, NORMAL)

    else:
        arcs = [
            (x + way * 7.5 * math.sin(step * math.pi / 12), at[1] - way * 7.5 * math.cos(step * math.pi / 12))
            for x, way in ((right - 7.5, 1), (left + 7.5, -1))
            for step in range(13)
        ]
        scene.polygon(arcs, WHITE if node.kind == "set" else PALE, HEAVY if node.kind == "port" else NORMAL)


def _drawn(subject: Subject, nodes: list[Node], ties: list[Tie], places: list[XY]) -> Scene:
    scene, words = Scene(), subject.words
    for tie in ties:
        scene.line(*(places[end] for end in tie.ends), dash=_DASHES.get(tie.kind, ()))
    for start, end in (tie.ends for tie in ties if nodes[tie.ends[1]].kind == "housing"):
        way = (places[end][0] - places[start][0], places[end][1] - places[start][1])
        signs.draw(scene, "housing", places[end], way)
    for node, at in zip(nodes, places, strict=True):
        if node.kind != "housing":
            _outline(scene, node, at)
            scene.text(at, node.name)
    labeller = Labeller(scene)
    for tie in (tie for tie in ties if tie.text):
        one, other = (places[end] for end in tie.ends)
        labeller.place(
            tie.text, [along(one, other, share) for share in (0.5, 0.4, 0.6, 0.3)], gaps=(2, 3.5), size=7
        )
    kinds = {node.kind for node in nodes}
    meanings: dict[str, str] = {
        kind: words(kind) for kind in ("port", "shaft", "set", "mesh") if kind in kinds
    }
    if links := [words(kind) for kind in _LINKS if kind in kinds]:
        meanings["clutch"] = ", ".join(links)
    legend = []
    for kind, meaning in meanings.items():
        sample, small = Scene(), Scene()
        _outline(sample, Node(kind, "xx"), (0, 0))
        small.paste(sample, (0, 0), 0.7)
        legend.append((small, meaning))
    used = {tie.kind for tie in ties}
    legend += [(line_sample(dash=dash), words(kind)) for kind, dash in _DASHES.items() if kind in used]
    add_legend(scene, legend + [(signs.sample("housing"), words("housing"))] * ("housing" in kinds))
    return scene
