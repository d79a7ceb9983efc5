"""Connects placed parts with horizontal and vertical wires that bend and cross as little as they can."""

import heapq
import math
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise

from symgear.render.figures.drawing.labels import CrowdedError
from symgear.render.figures.drawing.placement import Cell, Part, Placement, members

_PITCH = 4  # fine cells from one place to the next; a part covers three by three
_MOST_PARTS = 44
_WAYS: tuple[Cell, ...] = ((1, 0), (-1, 0), (0, 1), (0, -1))
_CORNERS: tuple[Cell, ...] = ((1, 1), (-1, 1), (1, -1), (-1, -1))
_BEND, _CROSSING, _BESIDE = 4, 16, 1
_EFFORT = 130
_Step = tuple[Cell, Cell]
"""A cell, and the direction in which it is entered."""


def _block(centre: Cell) -> set[Cell]:
    return {(centre[0] + dx, centre[1] + dy) for dx in (-1, 0, 1) for dy in (-1, 0, 1)}


class Wiring:
    """`trees` holds each net's cells with their neighbours. Its leaves are the `centres` of its parts.

    Round and inline parts have their places. The others come to lie where their wires find room.
    """

    def __init__(self, parts: Sequence[Part], places: Mapping[int, Cell]) -> None:
        self._parts, self._members = parts, members(parts)
        self._places = {index: (_PITCH * x, _PITCH * y) for index, (x, y) in places.items()}
        self.centres = {k: cell for k, cell in self._places.items() if len(parts[k].nets) > 1}
        self.trees: dict[Hashable, dict[Cell, list[Cell]]] = {net: {} for net in self._members}
        self._covered = {cell for centre in self.centres.values() for cell in _block(centre)}
        xs, ys = zip(*self.centres.values(), strict=True)
        self._bounds = (min(xs) - 6, min(ys) - 6, max(xs) + 6, max(ys) + 6)
        self._crossable: dict[Cell, int | None] = {}
        """For the cells of wires: the axis along which another may cross."""
        self._used_pins: set[Cell] = set()
        self._axes = {k: self._axis(k) for k, part in enumerate(parts) if part.shape == "inline"}
        self.cost = 1.5 * (max(ys) - min(ys))

    def connect(self, most: float) -> bool:
        """False if a wire finds no way, or all together cost more than this."""
        placed = {net: [k for k in joined if k in self.centres] for net, joined in self._members.items()}
        for net in sorted(filter(placed.get, placed), key=lambda net: self._extent(placed[net])):
            first, *waiting = placed[net]
            while waiting:
                reached = self.trees[net] or [self.centres[first]]
                part = min(waiting, key=lambda k: min(_distance(self.centres[k], cell) for cell in reached))
                waiting.remove(part)
                if not self._join(part, net, first) or self.cost > most:
                    return False
        ends = [k for k in range(len(self._parts)) if k not in self.centres]
        ends.sort(key=lambda k: self._parts[k].shape == "end")
        return all(self._lead_out(index) and self.cost <= most for index in ends)

    def _extent(self, parts: list[int]) -> int:
        xs, ys = zip(*(self.centres[k] for k in parts), strict=True)
        return int(max(xs) - min(xs) + max(ys) - min(ys))

    def _axis(self, index: int) -> Cell:
        """The side on which an inline part meets its first net."""
        x, y = self.centres[index]

        def detour(way: Cell) -> int:
            return sum(
                min(_distance((x + 2 * sign * way[0], y + 2 * sign * way[1]), other) for other in others)
                for sign, net in zip((1, -1), self._parts[index].nets, strict=True)
                if (
                    others := [
                        self._places[k] for k in self._members[net] if k != index and k in self._places
                    ]
                )
            )

        return min(_WAYS, key=detour)

    def _pins(self, index: int, net: Hashable) -> dict[_Step, int]:
        """The free steps by which a net can leave a part, with their costs."""
        part, (x, y), ways = self._parts[index], self.centres[index], _WAYS
        if part.shape == "inline":
            (dx, dy), sign = self._axes[index], 1 if net == part.nets[0] else -1
            ways = ((sign * dx, sign * dy),)
        pins = {((x + dx, y + dy), (dx, dy)): 0 for dx, dy in ways}
        if len(part.nets) > len(_WAYS):
            pins |= {((x + dx, y + dy), way): 4 for dx, dy in _CORNERS for way in ((dx, 0), (0, dy))}
        return {step: cost for step, cost in pins.items() if step[0] not in self._used_pins}

    def _taps(self, net: Hashable) -> list[Cell]:
        """Where a wire can branch off."""
        others = [tree for other, tree in self.trees.items() if other != net]
        return [
            c for c in self.trees[net] if c not in self._covered and not any(c in tree for tree in others)
        ]

    def _join(self, index: int, net: Hashable, first: int) -> bool:
        started = bool(self.trees[net])
        goals = {(cell, way) for cell in self._taps(net) for way in _WAYS}
        if not started:
            goals = {(cell, (-dx, -dy)) for cell, (dx, dy) in self._pins(first, net)}
        if not goals:
            return False
        xs, ys = zip(*(cell for cell, _ in goals), strict=True)
        left, top, right, bottom = min(xs), min(ys), max(xs), max(ys)

        def remaining(cell: Cell) -> int:
            return int(max(left - cell[0], 0, cell[0] - right) + max(top - cell[1], 0, cell[1] - bottom))

        path = self._search(self._pins(index, net), goals.__contains__, remaining, goals)
        if path:
            self._lay(net, [self.centres[index], *path, *([] if started else [self.centres[first]])])
        return bool(path)

    def _lead_out(self, index: int) -> bool:
        """To the left or right edge, or to the nearest room for an end."""
        (net,), shape = self._parts[index].nets, self._parts[index].shape
        source = [] if self.trees[net] else [k for k in self._members[net] if k in self.centres]
        # An end hangs downwards by preference, and stands upwards least.
        starts = {(cell, way): 1 - way[1] for cell in self._taps(net) for way in _WAYS}
        if source:
            starts = {step: cost + 1 - step[1][1] for step, cost in self._pins(source[0], net).items()}
        edge = self._bounds[0] + 1 if shape == "left" else self._bounds[2] - 1

        def arrived(step: _Step) -> bool:
            (x, y), (dx, dy) = step
            if shape != "end" and (x, dx) != (edge, -1 if shape == "left" else 1):
                return False
            room = _block((x, y)) | _block((x + dx, y + dy)) | {(x - 2 * dx, y - 2 * dy)}
            return room.isdisjoint(self._covered) and self._crossable.keys().isdisjoint(
                room - {(x - 2 * dx, y - 2 * dy)}
            )

        path = self._search(starts, arrived, lambda cell: 0 if shape == "end" else abs(cell[0] - edge), set())
        if path:
            self.centres[index] = path[-1]
            self._covered |= _block(path[-1])
            self._lay(net, [*(self.centres[k] for k in source[:1]), *path])
        return bool(path)

    def _lay(self, net: Hashable, path: list[Cell]) -> None:
        tree = self.trees[net]
        self._used_pins |= {path[1], path[-2]}
        for one, other in pairwise(path):
            tree.setdefault(one, []).append(other)
            tree.setdefault(other, []).append(one)
        for cell in path:
            (x1, y1), (x2, y2) = tree[cell][0], tree[cell][-1]
            straight = len(tree[cell]) == 2 and (x1 == x2 or y1 == y2) and cell not in self._crossable
            self._crossable[cell] = int(y1 == y2) if straight else None

    def _search(
        self,
        starts: dict[_Step, int],
        arrived: Callable[[_Step], bool],
        remaining: Callable[[Cell], int],
        gates: set[_Step],
    ) -> list[Cell]:
        """A*. The gates are steps that may be taken although their cells are not free."""
        queue: list[tuple[int, int, _Step, _Step | None]]
        queue = sorted((cost + remaining(step[0]), -cost, step, None) for step, cost in starts.items())
        parents: dict[_Step, _Step | None] = {}
        while queue:
            _, gain, step, parent = heapq.heappop(queue)
            if step in parents:
                continue
            parents[step] = parent
            if parent and arrived(step):
                self.cost -= gain
                return _path(step, parents)
            for following, cost in self._moves(step, gates):
                if following not in parents:
                    heapq.heappush(
                        queue, (cost - gain + remaining(following[0]), gain - cost, following, step)
                    )
        return []

    def _moves(self, step: _Step, gates: set[_Step]) -> Iterator[tuple[_Step, int]]:
        (x, y), way = step
        wires, covered, (left, top, right, bottom) = self._crossable, self._covered, self._bounds
        straight_only = (x, y) in wires or (x, y) in covered
        for dx, dy in (way,) if straight_only else (way, (way[1], way[0]), (-way[1], -way[0])):
            cell = (x + dx, y + dy)
            cost = 1 if (dx, dy) == way else 1 + _BEND
            if (cell, (dx, dy)) in gates:
                yield (cell, (dx, dy)), cost
            elif cell in covered:
                continue
            elif cell in wires:
                if wires[cell] == abs(dy):
                    yield (cell, (dx, dy)), cost + _CROSSING
            elif left <= cell[0] <= right and top <= cell[1] <= bottom:
                beside = (cell[0] + dy, cell[1] + dx) in wires or (cell[0] - dy, cell[1] - dx) in wires
                yield (cell, (dx, dy)), cost + _BESIDE * beside


def _distance(one: Cell, other: Cell) -> int:
    return abs(one[0] - other[0]) + abs(one[1] - other[1])


def _path(last: _Step, parents: dict[_Step, _Step | None]) -> list[Cell]:
    steps = [last]
    while parent := parents[steps[-1]]:
        steps.append(parent)
    return [cell for cell, _ in reversed(steps)]


@lru_cache(maxsize=4)
def wired(parts: tuple[Part, ...]) -> Wiring:
    """The cheapest of several attempts. Every net must reach a round or an inline part."""
    best: Wiring | None = None
    placed = [index for index, part in enumerate(parts) if part.shape != "end"]
    for seed in range(min(20, max(10, _EFFORT // len(placed))) if len(parts) <= _MOST_PARTS else 0):
        places = Placement([parts[index] for index in placed], seed).settled()
        wiring = Wiring(parts, dict(zip(placed, places, strict=True)))
        if wiring.connect(best.cost if best else math.inf):
            best = wiring
    if best is None:
        raise CrowdedError
    return best
