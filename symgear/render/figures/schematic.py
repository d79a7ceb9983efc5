"""The gearbox as a circuit of gears, shift elements and ports: the ground of the Wolf and power diagrams."""

import math
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from symgear.equations import Element, Train
from symgear.model.parts import HOUSING
from symgear.render.figures import signs
from symgear.render.figures.drawing.labels import SIDES, Labeller
from symgear.render.figures.drawing.lettering import short, width
from symgear.render.figures.drawing.placement import Cell, Part, members
from symgear.render.figures.drawing.routing import wired
from symgear.render.figures.drawing.scene import SIZE, SMALL, XY, Box, Scene, along, turned
from symgear.render.figures.words import Words

RADIUS = 13.0
_TIGHTEST = 0.66
_WIDEST_TITLE, _TINY = 12.0, 6.5
_AROUND_WALL = 13.0
"""A shaft's name any closer to the centre of a housing sign would seem to name that."""
# Points between neighbouring rows or columns in use, by the cells between them.
_ACROSS, _DOWN, _ROOM = (19, 36, 50, 64), (15, 30, 38, 46), 405
_NUMERALS = ("", "I", "II", "III", "IV", "V", "VI", "VII")
Gears = Sequence[tuple[str, Sequence[str]]]
"""The name and the shafts of each circle."""


@dataclass(frozen=True)
class Branch:
    """A stretch of a shaft between two junctions or parts."""

    net: Hashable
    points: list[XY]
    behind: frozenset[int]
    """The parts on the side of its first point."""

    @property
    def anchors(self) -> list[XY]:
        """Places for a label, the middles of the longest stretches first."""
        stretches = sorted(pairwise(self.points), key=lambda ends: -math.dist(*ends))
        return [along(*ends, share) for share in (0.5, 0.35, 0.65, 0.2, 0.8) for ends in stretches]

    @property
    def length(self) -> float:
        return sum(math.dist(*ends) for ends in pairwise(self.points))


def circuit(train: Train, gears: Gears, drags: Iterable[Element] = ()) -> tuple[Part, ...]:
    """The gears come first. Each connection to the housing is a net of its own."""
    gearbox = train.gearbox
    grounds: list[Part] = []

    def nets(shafts: Iterable[str]) -> tuple[Hashable, ...]:
        found: list[Hashable] = []
        for shaft in shafts:
            found.append((HOUSING, len(grounds)) if shaft == HOUSING else shaft)
            if shaft == HOUSING:
                grounds.append(Part("housing", "", "end", (found[-1],)))
        return tuple(found)

    parts = [Part("gear", name, "round", nets(shafts)) for name, shafts in gears]
    for link in (*train.links.values(), *train.holds, *drags):
        if link.kind in ("brake", "hold"):
            parts.append(Part(link.kind, link.name, "end", (link.a,)))
        else:
            parts.append(Part(link.kind, link.name, "inline", nets((link.a, link.b))))
    machines = gearbox.variator.machines if gearbox.variator else ()
    if machines:
        parts.append(Part("variator", "", "inline", nets(machines)))
    parts += [Part("input", gearbox.input, "left", (gearbox.input,))]
    parts += [Part("output", gearbox.output, "right", (gearbox.output,))]
    others = [port for port in gearbox.all_ports[2:] if port not in (*machines, *gearbox.hold)]
    parts += [*(Part("port", port, "end", (port,)) for port in others), *grounds]
    joined = {net for part in parts if len(part.nets) > 1 for net in part.nets}
    # A shaft that touches nothing else still needs a wire to carry its ends.
    lone = [net for net in members(parts) if net not in joined]
    parts += [Part("loose", "", "inline", (net, (net, "free"))) for net in lone]
    loose = [net for net, ends in members(parts).items() if len(ends) == 1]
    return (*parts, *(Part("loose", str(net), "end", (net,)) for net in loose))


class Schematic:
    def __init__(self, parts: tuple[Part, ...], words: Words) -> None:
        self.parts, self._words, self._wiring = parts, words, wired(parts)
        self.scene = Scene()
        trees = self._wiring.trees.values()
        nodes = [cell for tree in trees for cell, ends in tree.items() if not _straight(cell, ends)]
        self._xs = _spaced({x for x, _ in nodes}, _ACROSS, _ROOM)
        self._ys = _spaced({y for _, y in nodes}, _DOWN, math.inf)
        self.centres = [self._at(self._wiring.centres[index]) for index in range(len(parts))]
        self.branches = [branch for net in self._wiring.trees for branch in self._branches(net)]
        self.titles = _titles([part.name for part in parts if part.kind == "gear"], self._wiring.trees)

    def _at(self, cell: Cell) -> XY:
        return self._xs[cell[0]], self._ys[cell[1]]

    def _branches(self, net: Hashable) -> Iterator[Branch]:
        tree = self._wiring.trees[net]
        leaves = {cell: index for index, cell in self._wiring.centres.items() if cell in tree}

        def behind(cell: Cell, came_from: Cell) -> Iterator[int]:
            stack = [(cell, came_from)]
            while stack:
                cell, came_from = stack.pop()
                yield from [leaves[cell]] if cell in leaves else ()
                stack += [(other, cell) for other in tree[cell] if other != came_from]

        for start in (cell for cell in tree if len(tree[cell]) != 2):
            for second in tree[start]:
                path = [start, second]
                while len(tree[path[-1]]) == 2:
                    path.append(next(cell for cell in tree[path[-1]] if cell != path[-2]))
                if start < path[-1]:
                    points = [self._at(cell) for cell in path if not _straight(cell, tree[cell])]
                    for end, near in ((0, 1), (-1, -2)):
                        if path[end] in leaves:
                            reach = self._reach(leaves[path[end]]) / math.dist(points[end], points[near])
                            points[end] = along(points[end], points[near], reach)
                    yield Branch(net, points, frozenset(behind(start, second)))

    def _reach(self, index: int) -> float:
        """How far from a part's centre its shafts end."""
        kind = self.parts[index].kind
        return RADIUS if kind == "gear" else signs.REACH.get(kind, 0)

    def outwards(self, index: int, net: Hashable) -> XY:
        """The direction in which a net leaves a part."""
        centre = self._wiring.centres[index]
        pin = self._wiring.trees[net][centre][0]
        if centre[0] != pin[0] and centre[1] != pin[1]:
            (x, y), (pin_x, pin_y) = self._at(centre), self._at(pin)
            return pin_x - x, pin_y - y
        return pin[0] - centre[0], pin[1] - centre[1]

    def clearance(self, index: int, net: Hashable, most: float) -> float:
        """How far beyond its circle a net runs before another crosses it, up to `most`."""
        others = [ends for branch in self.branches if branch.net != net for ends in pairwise(branch.points)]
        for beyond in range(1, math.ceil(most) + 1):
            (at,) = turned(self.centres[index], self.outwards(index, net), (RADIUS + beyond, 0))
            if any(Box(*at, *at).grown(0.6).cut_by(*ends) for ends in others):
                return beyond
        return most

    def draw_junctions(self) -> None:
        for tree in self._wiring.trees.values():
            for cell in (cell for cell, neighbours in tree.items() if len(neighbours) > 2):
                self.scene.dot(self._at(cell), 2)

    def draw_parts(self, closed: Iterable[str] = ()) -> None:
        engaged = set(closed)
        for index, (part, centre) in enumerate(zip(self.parts, self.centres, strict=True)):
            if part.kind == "gear":
                self.scene.circle(centre, RADIUS, width=1)
                title = self.titles[index]
                self.scene.text(centre, title, size=SIZE if width(title, SIZE) <= _WIDEST_TITLE else _TINY)
            else:
                dx, dy = self.outwards(index, part.nets[0])
                signs.draw(self.scene, part.kind, centre, (-dx, -dy), part.name in engaged)

    def name_parts(self, labeller: Labeller) -> None:
        for index, (part, centre) in enumerate(zip(self.parts, self.centres, strict=True)):
            dx, dy = self.outwards(index, part.nets[0])
            if part.kind in ("input", "output", "port"):
                labeller.place(
                    short(part.name), [centre], gaps=(5, 7), sides=[(-round(dx), -round(dy)), *SIDES]
                )
            elif part.kind in ("clutch", "brake", "freewheel", "drag"):
                across = SIDES[:2] if dx else SIDES[2:4]
                labeller.place(short(part.name), [centre], gaps=(9.5, 12), sides=[*across, *SIDES])

    def name_shafts(self, labeller: Labeller, gaps: Sequence[float] = (2.5,)) -> None:
        named = {part.name for part in self.parts if part.kind in ("input", "output", "port")}
        walls = (
            at for part, at in zip(self.parts, self.centres, strict=True) if part.kind in ("housing", "hold")
        )
        labeller.keep_off(Box(*at, *at).grown(_AROUND_WALL) for at in walls)
        for net in self._wiring.trees:
            if isinstance(net, str) and net not in named:
                own = sorted((b for b in self.branches if b.net == net), key=lambda branch: -branch.length)
                labeller.place(short(net), [anchor for b in own for anchor in b.anchors], gaps, SMALL)

    def legend(self) -> list[tuple[Scene, str]]:
        kinds = dict.fromkeys("housing" if part.kind == "hold" else part.kind for part in self.parts)
        return [(signs.sample(kind), self._words(kind)) for kind in kinds if kind in signs.EXPLAINED]

    def key(self, index: int) -> Scene:
        """A gear's circle, small, for the legend."""
        sample = Scene()
        sample.circle((0, 0), max(6, width(self.titles[index], SMALL) / 2 + 1.5), width=0.6)
        sample.text((0, 0), self.titles[index], size=SMALL)
        return sample


def _straight(cell: Cell, neighbours: list[Cell]) -> bool:
    return len(neighbours) == 2 and all(neighbours[0][k] + neighbours[1][k] == 2 * cell[k] for k in (0, 1))


def _spaced(lines: set[int], lengths: Sequence[float], room: float) -> dict[int, float]:
    """Where the rows or columns lie. Those through which wires only pass straight take no room."""
    order = sorted(lines)
    gaps = [lengths[min(after - before, len(lengths)) - 1] for before, after in pairwise(order)]
    scale = min(1, max(_TIGHTEST, room / (sum(gaps) or 1)))
    return dict(zip(order, accumulate((gap * scale for gap in gaps), initial=0), strict=True))


def _titles(names: list[str], taken: Iterable[Hashable]) -> list[str]:
    """What stands in the circles: their names if all fit, or else numbers."""
    if len(set(names)) == len(names) and all(0 < width(short(name), SIZE) <= _WIDEST_TITLE for name in names):
        return [short(name) for name in names]
    if len(names) < len(_NUMERALS) and "I" not in taken:
        return list(_NUMERALS[1 : len(names) + 1])
    return [f"G{number + 1}" for number in range(len(names))]
