"""Scales with round ticks, and the frame of a chart."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from symgear.render.figures.drawing.lettering import Label, width
from symgear.render.figures.drawing.scene import PALE, SMALL, THIN, Scene

Write = Callable[[float, int], str]
"""Writes a number with so many digits."""


@dataclass(frozen=True)
class Scale:
    """Maps the values from low to high to the lengths from start to end."""

    low: float
    high: float
    start: float
    end: float

    @classmethod
    def over(cls, values: Iterable[float], start: float, end: float, margin: float = 0) -> "Scale":
        numbers = list(values)
        low, high = min(numbers), max(numbers)
        extra = (high - low) * margin if high - low > 1e-9 * abs(high) else abs(high) / 10 or 1
        return cls(low - extra, high + extra, start, end)

    def __call__(self, value: float) -> float:
        return self.start + (value - self.low) / (self.high - self.low) * (self.end - self.start)

    def step(self, spacing: float) -> float:
        least = (self.high - self.low) * spacing / abs(self.end - self.start)
        power = 10.0 ** math.floor(math.log10(least))
        return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least * (1 - 1e-9))

    def rounded(self, spacing: float = 18) -> "Scale":
        """Widened to the next ticks."""
        step = self.step(spacing)
        low, high = math.floor(self.low / step + 1e-9) * step, math.ceil(self.high / step - 1e-9) * step
        return Scale(low, high, self.start, self.end)

    def ticks(self, write: Write, spacing: float = 16) -> dict[float, str]:
        step = self.step(spacing)
        counts = range(math.ceil(self.low / step - 1e-9), math.floor(self.high / step + 1e-9) + 1)
        return {count * step: write(count * step, 11) for count in counts}


def y_axis(
    scene: Scene, y: Scale, x: float, title: str | Label, write: Write, grid_to: float | None = None
) -> None:
    for value, text in y.ticks(write).items():
        if grid_to is not None:
            scene.line((x, y(value)), (grid_to, y(value)), width=THIN, grey=PALE - 0.05)
        scene.line((x - 2.5, y(value)), (x, y(value)), width=THIN)
        scene.text((x, y(value)), text, (-1, 0), gap=4.5, size=SMALL)
    scene.line((x, y.start), (x, y.end), width=0.6)
    scene.text((x - 12, y.end - 12), title, (1, 0), gap=0)


def x_axis(scene: Scene, x: Scale, y: float, title: str | Label, write: Write) -> None:
    widest = max(width(text, SMALL) for text in x.ticks(write, 30).values())
    for value, text in x.ticks(write, max(30, widest + 10)).items():
        scene.line((x(value), y), (x(value), y + 2.5), width=THIN)
        scene.text((x(value), y), text, (0, 1), gap=5, size=SMALL)
    scene.line((x.start, y), (x.end, y), width=0.6)
    if title:
        scene.text(((x.start + x.end) / 2, y), title, (0, 1), gap=17)
