"""What a figure consists of. Lengths are in points, y runs down, and a grey of 0 is black."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from symgear.render.figures.drawing.lettering import Label, label, width

XY = tuple[float, float]
WIDEST, TALLEST = 450.0, 600.0
SIZE, SMALL = 8.5, 7.5
THIN, NORMAL, HEAVY = 0.4, 0.8, 1.4
DASHED, DOTTED, CHAIN = (4.0, 2.0), (1.0, 1.8), (7.0, 1.8, 1.0, 1.8)
WHITE, PALE, GUIDE = 1.0, 0.88, 0.6
_PANEL_GAP = 15


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def around(cls, points: Iterable[XY]) -> "Box":
        xs, ys = zip(*points, strict=True)
        return cls(min(xs), min(ys), max(xs), max(ys))

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def corners(self) -> tuple[XY, ...]:
        left, top, right, bottom = self
        return (left, top), (right, top), (right, bottom), (left, bottom)

    def grown(self, margin: float) -> "Box":
        return Box(self.left - margin, self.top - margin, self.right + margin, self.bottom + margin)

    def meets(self, other: "Box") -> bool:
        return self[0] < other[2] and other[0] < self[2] and self[1] < other[3] and other[1] < self[3]

    def cut_by(self, start: XY, end: XY) -> bool:
        first, last = 0.0, 1.0
        for axis in (0, 1):
            low, high, step = self[axis] - start[axis], self[axis + 2] - start[axis], end[axis] - start[axis]
            if step:
                enter, leave = (low / step, high / step) if step > 0 else (high / step, low / step)
                first, last = max(first, enter), min(last, leave)
            elif not low < 0 < high:
                return False
        return first < last


@dataclass(frozen=True)
class Line:
    """With a fill it is a polygon, and with a width of 0 one without an outline."""

    points: tuple[XY, ...]
    width: float = NORMAL
    grey: float = 0.0
    dash: tuple[float, ...] = ()
    fill: float | None = None

    @property
    def box(self) -> Box:
        return Box.around(self.points).grown(self.width / 2)


@dataclass(frozen=True)
class Circle:
    at: XY
    radius: float
    width: float = NORMAL
    fill: float = WHITE

    @property
    def box(self) -> Box:
        return Box(*self.at, *self.at).grown(self.radius + self.width / 2)


@dataclass(frozen=True)
class Text:
    at: XY
    """The middle of the text."""
    runs: Label
    size: float = SIZE

    @property
    def baseline(self) -> float:
        return self.at[1] + 0.33 * self.size

    @property
    def box(self) -> Box:
        (x, y), half = self.at, width(self.runs, self.size) / 2
        depth = 0.7 if any(run.style == "index" for run in self.runs) else 0.55
        return Box(x - half, y - 0.5 * self.size, x + half, y + depth * self.size)


Mark = Line | Circle | Text


def along(start: XY, end: XY, share: float) -> XY:
    return start[0] + (end[0] - start[0]) * share, start[1] + (end[1] - start[1]) * share


def turned(origin: XY, direction: XY, *points: XY) -> list[XY]:
    """Points given as (forwards, sideways) from an origin."""
    (x, y), length = origin, math.hypot(*direction)
    dx, dy = direction[0] / length, direction[1] / length
    return [(x + ahead * dx - aside * dy, y + ahead * dy + aside * dx) for ahead, aside in points]


def text_beside(point: XY, text: str | Label, side: XY = (0, 0), gap: float = 3, size: float = SIZE) -> Text:
    """A side of (1, 0) is to the right of the point, (0, -1) above it and (0, 0) on it."""
    box = Text((0, 0), label(text), size).box
    reach = box.top if side[1] > 0 else box.bottom
    x, y = point[0] + side[0] * (gap + box.right), point[1] + side[1] * (gap + abs(reach))
    return Text((x, y), label(text), size)


class Scene:
    """Marks in the order in which they are painted."""

    def __init__(self) -> None:
        self.marks: list[Mark] = []

    @property
    def texts(self) -> list[Text]:
        return [mark for mark in self.marks if isinstance(mark, Text)]

    @property
    def box(self) -> Box:
        return Box.around(corner for mark in self.marks for corner in mark.box.corners[::2])

    def line(self, *points: XY, width: float = NORMAL, grey: float = 0, dash: tuple[float, ...] = ()) -> None:
        self.marks.append(Line(points, width, grey, dash))

    def polygon(self, points: Iterable[XY], fill: float, width: float = 0) -> None:
        self.marks.append(Line(tuple(points), width, fill=fill))

    def circle(self, at: XY, radius: float, fill: float = WHITE, width: float = NORMAL) -> None:
        self.marks.append(Circle(at, radius, width, fill))

    def dot(self, at: XY, radius: float = 1.7) -> None:
        self.circle(at, radius, fill=0, width=0)

    def text(self, at: XY, text: str | Label, side: XY = (0, 0), gap: float = 3, size: float = SIZE) -> None:
        self.marks.append(text_beside(at, text, side, gap, size))

    def arrowhead(self, tip: XY, direction: XY, length: float) -> None:
        self.polygon(turned(tip, direction, (0, 0), (-length, length / 3), (-length, -length / 3)), fill=0)

    def arrow(self, start: XY, end: XY, width: float = NORMAL) -> None:
        """A short one has a smaller head."""
        if length := math.dist(start, end):
            head = min(5.5, 0.9 * length)
            self.line(start, along(end, start, head / 2 / length), width=width)
            self.arrowhead(end, (end[0] - start[0], end[1] - start[1]), head)

    def paste(self, other: "Scene", corner: XY, scale: float = 1) -> None:
        """Adds another scene with its top left corner here."""
        box = other.box

        def moved(point: XY) -> XY:
            return corner[0] + (point[0] - box.left) * scale, corner[1] + (point[1] - box.top) * scale

        for mark in other.marks:
            if isinstance(mark, Line):
                mark = replace(mark, points=tuple(map(moved, mark.points)), width=mark.width * scale)
            elif isinstance(mark, Circle):
                mark = Circle(moved(mark.at), mark.radius * scale, mark.width * scale, mark.fill)
            else:
                mark = Text(moved(mark.at), mark.runs, mark.size * scale)
            self.marks.append(mark)


def side_by_side(panels: Sequence[Scene]) -> Scene:
    """In two columns, or in one where they are too wide for that."""
    scene = _tiled(panels, 2)
    return scene if scene.box.width < 1.15 * WIDEST else _tiled(panels, 1)


def _tiled(panels: Sequence[Scene], columns: int) -> Scene:
    """Panels in a table, flush left and at the top of their cells."""
    scene, top = Scene(), 0.0
    boxes = [panel.box for panel in panels]
    widths = [max((box.width for box in boxes[column::columns]), default=0) for column in range(columns)]
    for first in range(0, len(panels), columns):
        for column, panel in enumerate(panels[first : first + columns]):
            scene.paste(panel, (sum(widths[:column]) + column * _PANEL_GAP, top))
        top += max(box.height for box in boxes[first : first + columns]) + _PANEL_GAP
    return scene


def add_legend(scene: Scene, entries: Sequence[tuple[Scene, str | Label]]) -> None:
    """Samples with their meanings, in rows below the scene."""
    box = scene.box
    rows: list[Scene] = []
    for sample, meaning in entries:
        needed = sample.box.width + 4 + width(meaning, SMALL)
        if not rows or rows[-1].box.right + 13 + needed > min(max(box.width, 370), WIDEST - 4):
            rows.append(Scene())
        left = rows[-1].box.right + 13 if rows[-1].marks else 0
        rows[-1].paste(sample, (left, -sample.box.height / 2))
        rows[-1].text((left + sample.box.width, 0), meaning, (1, 0), gap=4, size=SMALL)
    top, widest = box.bottom + 9, max((row.box.width for row in rows), default=0)
    for row in rows:
        scene.paste(row, ((box.left + box.right - widest) / 2, top))
        top += row.box.height + 3


def line_sample(width: float = NORMAL, grey: float = 0, dash: tuple[float, ...] = ()) -> Scene:
    sample = Scene()
    sample.line((0, 0), (18, 0), width=width, grey=grey, dash=dash)
    return sample
