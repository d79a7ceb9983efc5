"""Variator power and efficiency against the overall ratio."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import cycle, groupby, pairwise

from symgear.analyses.split.split import SplitPoint
from symgear.base.errors import SymgearError
from symgear.render.figures.canvas import Figure
from symgear.render.figures.drawing.axes import Scale, x_axis, y_axis
from symgear.render.figures.drawing.labels import CrowdedError
from symgear.render.figures.drawing.lettering import Label, label, short, symbol
from symgear.render.figures.drawing.scene import (
    CHAIN,
    DASHED,
    DOTTED,
    GUIDE,
    HEAVY,
    XY,
    Scene,
    add_legend,
    along,
    line_sample,
)
from symgear.render.figures.subject import Subject
from symgear.render.figures.words import Words, sentences

_WIDTH = 330
_MOST_POWER = 150


def split_figure(subject: Subject) -> Figure:
    if subject.gearbox.variator is None:
        raise subject.omit("no variator")
    if not subject.splits:
        raise subject.omit("no split", subject.during(subject.state) * (len(subject.states) == 1))
    subject.require_ratios()
    sweeps = {}
    marks: list[float] = []
    for name, split in subject.splits.items():
        points = subject.mechanical_points(subject.derivation[name])
        sweeps[name] = sorted([*split.sweep(), *split.sweep(points)], key=lambda point: point.ratio)
        marks += map(float, points)
    caption = sentences(subject.words("split"), subject.lossless_note())
    return Figure(_chart(sweeps, sorted(set(marks)), subject.words), caption)


def variator_figure(sweeps: Mapping[str, Sequence[SplitPoint]]) -> Figure:
    """The figure for sweeps that are already made."""
    words = Words()
    try:
        return Figure(_chart(sweeps, [], words), words("split"))
    except CrowdedError:
        raise SymgearError("there are too many states for one plot. Choose some with --state.") from None


def _chart(sweeps: Mapping[str, Sequence[SplitPoint]], marks: list[float], words: Words) -> Scene:
    scene = Scene()
    points = [point for sweep in sweeps.values() for point in sweep]
    x = Scale.over((point.ratio for point in points), 0, _WIDTH)
    highest = min(max(100 * abs(point.ideal_power) for point in points), _MOST_POWER)
    power = Scale(0, highest or 1, 125, 0).rounded()
    efficiencies = [100 * point.efficiency for point in points if point.efficiency is not None]
    efficiency = Scale.over(efficiencies or [0, 100], 250, 170).rounded()
    y_axis(scene, power, 0, words("variator power"), words.number, grid_to=_WIDTH)
    x_axis(scene, x, power.start, "", words.number)
    y_axis(scene, efficiency, 0, f"{words('efficiency')}, %", words.number, grid_to=_WIDTH)
    x_axis(scene, x, efficiency.start, label(f"{words('ratio')} ", symbol("i")), words.number)
    legend: list[tuple[Scene, str | Label]] = []
    curves: list[tuple[Scale, Callable[[SplitPoint], float | None]]] = [
        (power, lambda point: abs(point.ideal_power)),
        (efficiency, lambda point: point.efficiency),
    ]
    for (name, sweep), dash in zip(sweeps.items(), cycle(((), DASHED, DOTTED, CHAIN))):
        for y, value in curves:
            for circulating, pieces in groupby(_pieces(sweep, x, y, value), key=lambda piece: piece[0]):
                for path in _joined([piece[1:] for piece in pieces]):
                    scene.line(*path, width=HEAVY, grey=GUIDE if circulating else 0, dash=dash)
            if len(sweep) == 1 and (share := value(sweep[0])) is not None and 100 * share <= y.high:
                scene.dot((x(sweep[0].ratio), y(100 * share)))
        meaning = words("state", short(name)) if len(sweeps) > 1 else words("not circulating")
        legend.append((line_sample(HEAVY, dash=dash), meaning))
    legend.append((line_sample(HEAVY, GUIDE), words("circulating")))
    for ratio in marks:
        scene.circle((x(ratio), power.start), 2.3)
    if marks:
        sample, ratios = Scene(), words("between numbers").join(dict.fromkeys(map(words.number, marks)))
        sample.circle((0, 0), 2.3)
        legend.append((sample, label(f"{words('mechanical point')}: ", symbol("i"), f" = {ratios}")))
    add_legend(scene, legend)
    return scene


def _pieces(
    sweep: Sequence[SplitPoint], x: Scale, y: Scale, value: Callable[[SplitPoint], float | None]
) -> Iterator[tuple[bool, XY, XY]]:
    """The curve from point to point, cut off at the top of the chart and broken at a ratio of zero."""
    for one, other in pairwise(sweep):
        first, second = value(one), value(other)
        if first is None or second is None or one.ratio * other.ratio < 0:
            continue
        start, end = (x(one.ratio), y(100 * first)), (x(other.ratio), y(100 * second))
        if max(start[1], end[1]) < y.end:
            continue
        if min(start[1], end[1]) < y.end:
            top = along(start, end, (y.end - start[1]) / (end[1] - start[1]))
            start, end = (top, end) if start[1] < y.end else (start, top)
        yield one.circulating or other.circulating, start, end


def _joined(pieces: list[tuple[XY, XY]]) -> list[list[XY]]:
    paths: list[list[XY]] = []
    for start, end in pieces:
        if not paths or paths[-1][-1] != start:
            paths.append([start])
        paths[-1].append(end)
    return paths
