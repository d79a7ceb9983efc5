"""Finds places for labels where they cover nothing."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise, product

from symgear.render.figures.drawing.lettering import Label, width
from symgear.render.figures.drawing.scene import (
    GUIDE,
    SIZE,
    THIN,
    WHITE,
    XY,
    Box,
    Circle,
    Line,
    Scene,
    Text,
    along,
    text_beside,
)

SIDES: tuple[XY, ...] = ((0, -1), (0, 1), (1, 0), (-1, 0), (1, -1), (-1, -1), (1, 1), (-1, 1))
_LEADERS = (8, 14, 22, 32, 46, 64)


class CrowdedError(Exception):
    """The figure cannot be drawn legibly."""


class Labeller:
    """Adds labels to a scene whose lines are all drawn."""

    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._texts = [text.box for text in scene.texts]
        self._circles = [mark for mark in scene.marks if isinstance(mark, Circle)]
        self._areas = [m.box for m in scene.marks if isinstance(m, Line) and m.fill is not None and m.width]
        self._segments: list[tuple[Box, XY, XY, float]] = []
        for mark in scene.marks:
            if isinstance(mark, Line) and not (mark.grey > GUIDE and mark.width <= THIN):
                self._avoid(mark)  # a faint grid line may run behind a label

    def _avoid(self, line: Line) -> None:
        points = line.points if line.fill is None else (*line.points, line.points[0])
        half = line.width / 2
        self._segments += [(Box.around(ends).grown(half + 0.01), *ends, half) for ends in pairwise(points)]

    def keep_off(self, areas: Iterable[Box]) -> None:
        self._areas += areas

    def place(
        self,
        text: str | Label,
        anchors: Sequence[XY],
        gaps: Sequence[float] = (2.5,),
        size: float = SIZE,
        sides: Sequence[XY] = SIDES,
    ) -> None:
        """Beside the first anchor that has room, or else further off with a leader line."""
        for anchor, candidate, leads in _candidates(text, anchors, gaps, size, sides):
            box = candidate.box
            if not self._is_free(box):
                continue
            if leads:
                near = box.grown(1)
                end = min(max(anchor[0], near.left), near.right), min(max(anchor[1], near.top), near.bottom)
                if any(other.cut_by(anchor, end) for other in self._texts):
                    continue
                leader = Line((anchor, end), THIN, GUIDE / 2)
                self._scene.marks.append(leader)
                self._avoid(leader)
            self._scene.marks.append(candidate)
            self._texts.append(box)
            return
        raise CrowdedError

    def _is_free(self, box: Box) -> bool:
        wide, near = Box(box.left - 3.5, box.top - 0.5, box.right + 3.5, box.bottom + 0.5), box.grown(1)
        return not (
            any(map(wide.meets, self._texts))
            or any(map(near.meets, self._areas))
            or any(_distance(near, circle.at) < circle.radius for circle in self._circles)
            or any(near.meets(b) and near.grown(half).cut_by(p, q) for b, p, q, half in self._segments)
        )


def _candidates(
    text: str | Label, anchors: Sequence[XY], gaps: Sequence[float], size: float, sides: Sequence[XY]
) -> Iterator[tuple[XY, Text, bool]]:
    for group in (sides[:4], sides[4:]):
        for gap, anchor in product(gaps, anchors):
            yield from ((anchor, text_beside(anchor, text, side, gap, size), False) for side in group)
    for further in _LEADERS:
        for anchor in anchors:
            for side in SIDES:
                yield (
                    anchor,
                    text_beside(anchor, text, side, gaps[0] + further / math.hypot(*side), size),
                    True,
                )


def _distance(box: Box, point: XY) -> float:
    x, y = point
    return math.hypot(max(box.left - x, 0, x - box.right), max(box.top - y, 0, y - box.bottom))


def spread(wanted: Sequence[float], extents: Sequence[float]) -> list[float]:
    """The middles of intervals on a line, moved as little as possible until none overlaps another."""
    order = sorted(range(len(wanted)), key=wanted.__getitem__)
    packed, end = {}, 0.0
    for index in order:
        packed[index] = end + extents[index] / 2
        end += extents[index]
    # Pool adjacent violators: neighbours that push each other share one shift.
    pools: list[list[float]] = []
    for index in order:
        pools.append([wanted[index] - packed[index]])
        while len(pools) > 1 and sum(pools[-2]) / len(pools[-2]) > sum(pools[-1]) / len(pools[-1]):
            pools[-2:] = [pools[-2] + pools[-1]]
    shifts = dict(zip(order, (sum(pool) / len(pool) for pool in pools for _ in pool), strict=True))
    return [packed[index] + shifts[index] for index in range(len(wanted))]


def label_column(
    scene: Scene, entries: Iterable[tuple[XY, str | Label]], x: float, size: float = SIZE
) -> None:
    """Labels one above the other to the right of x, each with a leader from its point."""
    points, texts = zip(*entries, strict=True)
    heights = spread([y for _, y in points], [1.25 * size] * len(points))
    for point, text, y in zip(points, texts, heights, strict=True):
        scene.line(point, (x - 10, point[1]), (x - 2, y), width=THIN, grey=GUIDE)
        scene.text((x, y), text, (1, 0), gap=0, size=size)


def label_on_line(scene: Scene, rows: Sequence[str], ends: tuple[XY, XY], near: XY) -> bool:
    """In a gap of the line, as close to `near` as no other line or mark is touched. False without room."""
    others = [m for m in scene.marks if isinstance(m, Line) and m.width and m.points != ends]
    segments = [pair for line in others if line.grey < GUIDE for pair in pairwise(line.points)]
    # A level line may lie on the axis.
    segments = [(a, b) for a, b in segments if not a[1] == b[1] == ends[0][1] == ends[1][1]]
    taken = [mark.box for mark in scene.marks if not isinstance(mark, Line)]
    steps = math.ceil(math.dist(*ends) / 2)
    spots = sorted((along(*ends, k / steps) for k in range(steps + 1)), key=lambda at: math.dist(at, near))
    # The right of `near` comes first, so that the labels of several lines stand in a column.
    spots.sort(key=lambda at: not 0 < at[0] - near[0] < 20)
    for x, y in spots:
        texts = [text_beside((x, y + 9.5 * (k - (len(rows) - 1) / 2)), row) for k, row in enumerate(rows)]
        box = Box.around(corner for text in texts for corner in text.box.corners)
        wide = Box(box.left - 1.5, box.top, box.right + 1.5, box.bottom)
        inside = ends[0][0] + 2 < wide.left and wide.right < ends[1][0] - 2
        if inside and not any(map(wide.grown(1).meets, taken)) and not any(wide.cut_by(*s) for s in segments):
            scene.polygon(wide.corners, WHITE)
            scene.marks += texts
            return True
    return False


def label_row(
    scene: Scene, entries: Iterable[tuple[float, Sequence[str | Label]]], y: float, way: int
) -> None:
    """Labels of several lines side by side, below y (way 1) or above it (-1), each with a leader."""
    wanted, texts = zip(*entries, strict=True)
    places = spread(wanted, [max(width(line, SIZE) for line in lines) + 5 for lines in texts])
    for x, place, lines in zip(wanted, places, texts, strict=True):
        scene.line((x, y), (place, y + 7 * way), width=THIN, grey=GUIDE)
        for row, line in enumerate(lines[::way]):
            scene.text((place, y + way * (14 + 10.5 * row)), line)
