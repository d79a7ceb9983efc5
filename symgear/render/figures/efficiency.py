"""The efficiency of a drive both ways against one parameter, with the self-locking range shaded."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby, pairwise

from sympy import Symbol

from symgear.base.errors import NoEquilibriumError, SymgearError
from symgear.base.names import quoted
from symgear.derivation.flow import unit_flow
from symgear.derivation.motion import Motion, Speeds
from symgear.derivation.numbers import ONE, ZERO, Numbers
from symgear.derivation.state import State
from symgear.render.figures.canvas import Figure
from symgear.render.figures.drawing.axes import Scale, x_axis, y_axis
from symgear.render.figures.drawing.labels import Labeller
from symgear.render.figures.drawing.lettering import Label, label, short, symbol
from symgear.render.figures.drawing.scene import (
    DASHED,
    DOTTED,
    HEAVY,
    PALE,
    SMALL,
    THIN,
    Box,
    Scene,
    add_legend,
    line_sample,
)
from symgear.render.figures.subject import Subject
from symgear.render.figures.words import sentences

_SIZE = (330, 160)
_STEPS, _HALVINGS, _HALVINGS_AT_POLE = 16, 7, 24
_IDEAL = {"eta": ONE, "slip": ZERO}


@dataclass(frozen=True)
class Sample:
    """An efficiency of 0 means that this direction locks. Backwards it is None where a freewheel lets go."""

    forwards: float
    backwards: float | None
    reverses: bool


class Curve:
    def __init__(self, subject: Subject, state: State, parameter: Symbol) -> None:
        self._subject, self._state, self.parameter = subject, state, parameter
        self._symbols = symbols = subject.train.symbols
        # A symbol in an expression such as "1 - loss" is no efficiency itself.
        self.role = symbols.roles.get(parameter, "") if parameter in symbols.slots.values() else ""
        self._ideal = {s: _IDEAL[symbols.roles[s]] for s in symbols.missing if symbols.roles.get(s) in _IDEAL}
        self.given = symbols.values[parameter]
        self._samples: dict[Fraction, Sample | None] = {}

    def at(self, value: Fraction) -> Sample | None:
        """None where the gearbox cannot exist or is no drive."""
        if value not in self._samples:
            points = self._symbols.assuming(self._ideal | {self.parameter: value})
            open_values = {*self._symbols.missing} - {*self._ideal, self.parameter}
            relevant = any(
                self._symbols.roles.get(s) not in ("z_planet", "module", None) for s in open_values
            )
            first, *others = (self._sample(point) for point in points[: 1 + relevant])
            if others and others[0] != first:
                raise self._subject.lacking(r.i0 for r in self._subject.train.relations)
            self._samples[value] = first
        return self._samples[value]

    def _sample(self, point: dict[Symbol, Fraction]) -> Sample | None:
        gearbox = self._subject.gearbox
        try:
            numbers = Numbers.at(self._subject.train, point)
        except (KeyError, ZeroDivisionError):
            return None
        etas = [eta for pair in numbers.etas.values() for eta in pair]
        shares = [*etas, *(1 - slip for slip in numbers.slips.values())]
        if not all(numbers.ratios.values()) or not all(0 < share <= 1 for share in shares):
            return None
        motion = Motion(self._state.equations, numbers.ratios)
        speed = (
            Speeds(motion, {gearbox.input: ONE}).of(gearbox.output) if motion.mode(gearbox.input) else None
        )
        if not speed:
            return None
        try:
            back = None if self._state.coasting else self._efficiency(motion, numbers, backwards=True)
            return Sample(self._efficiency(motion, numbers, backwards=False), back, speed < 0)
        except NoEquilibriumError:
            return None

    def _efficiency(self, motion: Motion, numbers: Numbers, backwards: bool) -> float:
        flow = unit_flow(motion, numbers, backwards)
        if flow is None:
            return 0.0
        ports = motion.system.ports
        if not flow.uncertain.isdisjoint(ports):
            raise self._subject.omit("indeterminate", self._subject.during(self._state))
        powers = [flow.torques[port] * (flow.speeds.of(port) or 0) for port in ports[:2]]
        driving, driven = reversed(powers) if backwards else powers
        return float(-driven / driving) if driving > 0 else 0.0

    def usual_range(self) -> tuple[Fraction, Fraction]:
        """For an efficiency, down to where the drive locks if that is near; else around the given value."""
        if self.role == "eta":
            losses = [Fraction(percent, 100) for percent in (1, 2, 5, 10, 20, 30, 50, 99)]
            locking = next((loss for loss in losses[:5] if _locks(self.at(1 - loss))), losses[3])
            least = max(locking, 1 - (self.given or ONE))
            return 1 - next((loss for loss in losses if loss > least), least), ONE
        if self.role == "slip":
            return ZERO, min(max(ONE / 20, 2 * (self.given or ZERO)), ONE)
        if not self.given:
            raise SymgearError(
                f"{quoted(self.parameter.name)} has no value to vary around. Give a range with --sweep."
            )
        low, high = sorted(self.given * Fraction(share, 4) for share in (3, 5))
        return low, high

    def sweep(self, low: Fraction, high: Fraction) -> list[tuple[Fraction, Sample | None]]:
        """In equal steps, which are halved where the curve bends, locks or passes a standstill."""
        values = [low + (high - low) * step / _STEPS for step in range(_STEPS + 1)]
        values = sorted(
            {*values, *([self.given] if self.given is not None and low < self.given < high else [])}
        )
        refined = [low, *(value for ends in pairwise(values) for value in self._refined(*ends))]
        valid = [index for index, value in enumerate(refined) if self.at(value)] or [0]
        return [(value, self.at(value)) for value in refined[valid[0] : valid[-1] + 1]]

    def _refined(self, low: Fraction, high: Fraction, depth: int = 0) -> Iterator[Fraction]:
        one, other = self.at(low), self.at(high)
        # Beside a pole of the ratio a drive locks, however narrow the range.
        pole = one is None or other is None or one.reverses != other.reverses
        if _far_apart(one, other) and depth < (_HALVINGS_AT_POLE if pole else _HALVINGS):
            yield from self._refined(low, (low + high) / 2, depth + 1)
            yield from self._refined((low + high) / 2, high, depth + 1)
        else:
            yield high


def _locks(sample: Sample | None) -> bool:
    return sample is not None and sample.backwards == 0


def _far_apart(one: Sample | None, other: Sample | None) -> bool:
    if one is None or other is None:
        return one != other
    pairs = [(one.forwards, other.forwards), (one.backwards or 0, other.backwards or 0)]
    return one.reverses != other.reverses or any(abs(a - b) > 0.04 or (a == 0) != (b == 0) for a, b in pairs)


def chosen_curve(subject: Subject, state: State) -> Curve:
    """By default against the basic efficiency that matters most."""
    symbols = subject.train.symbols
    if subject.choices.parameter is not None:
        return Curve(subject, state, Symbol(subject.choices.parameter))
    etas = [s for s in symbols.definitions if symbols.roles.get(s) == "eta"]
    curves = [curve for eta in etas if (curve := Curve(subject, state, eta)).role or curve.given]

    def effect(curve: Curve) -> float:
        one, other = (curve.at((curve.given or ONE) * share) for share in (ONE, Fraction(99, 100)))
        return abs(one.forwards - other.forwards) if one and other else 0

    best = max(curves, key=lambda curve: round(effect(curve), 9), default=None)
    if best is None or not effect(best):
        raise subject.omit("no loss", subject.during(state))
    return best


def efficiency_figure(subject: Subject) -> Figure:
    state, words = subject.state, subject.words
    during = subject.during(state)
    if state.kind != "drive":
        raise subject.omit("no drive" if state.kind == "differential" else "no flow", during)
    curve = chosen_curve(subject, state)
    points = curve.sweep(*(subject.choices.sweep or curve.usual_range()))
    samples = [sample for _, sample in points if sample]
    if len(samples) < 2:
        raise subject.omit("nowhere", during, curve.parameter)
    if len({(sample.forwards, sample.backwards) for sample in samples}) == 1:
        raise subject.omit("no effect", during, curve.parameter)
    locked = list(_locked_ranges(points))
    caption = sentences(
        words("curve", during, curve.parameter),
        *(words("locks", words.number(first, 4), words.number(last, 4)) for first, last in locked),
        words("coasts") if state.coasting else words("never locks") * (not locked),
        words("without drags") * bool(subject.gearbox.drags),
        subject.lossless_note(curve.parameter),
    )
    return Figure(_chart(subject, curve, points), caption)


def _locked_ranges(points: list[tuple[Fraction, Sample | None]]) -> Iterator[tuple[Fraction, Fraction]]:
    for locked, stretch in groupby(
        (point for point in points if point[1]), key=lambda point: _locks(point[1])
    ):
        values = [value for value, _ in stretch]
        if locked:
            yield values[0], values[-1]


def _axis_title(parameter: Symbol) -> Label:
    stem, _, index = parameter.name.partition("_")
    letter, first = {"eta": ("η", ""), "i0": ("i", "0,"), "zs": ("z", "s,"), "zr": ("z", "r,")}.get(
        stem, (stem, "")
    )
    return (
        symbol(letter, first + index.replace("_", ","))
        if index and len(letter) == 1
        else label(short(parameter.name))
    )


def _chart(subject: Subject, curve: Curve, points: list[tuple[Fraction, Sample | None]]) -> Scene:
    scene, words, (wide, high) = Scene(), subject.words, _SIZE
    x = Scale(float(points[0][0]), float(points[-1][0]), 0, wide)
    shares = [
        s for _, sample in points if sample for s in (sample.forwards, sample.backwards) if s is not None
    ]
    y = Scale.over([100 * share for share in shares], high, 0).rounded()
    legend: list[tuple[Scene, str]] = []
    locked = [(x(float(first)), x(float(last))) for first, last in _locked_ranges(points)]
    for left, right in locked:
        scene.polygon(Box(left, 0, max(right, left + 0.8), high).corners, PALE)
    y_axis(scene, y, 0, f"{words('efficiency')}, %", words.number, grid_to=wide)
    x_axis(scene, x, high, _axis_title(curve.parameter), words.number)
    ways = [("forwards", subject.gearbox.input, ()), ("backwards", subject.gearbox.output, DASHED)]
    alike = all(sample.forwards == sample.backwards for _, sample in points if sample)
    for way, shaft, dash in ways[: 1 if alike or subject.state.coasting else 2]:
        for exists, run in groupby(points, key=lambda point: point[1] is not None):
            path = [(x(float(value)), y(100 * getattr(sample, way))) for value, sample in run if exists]
            if len(path) > 1:
                scene.line(*path, width=HEAVY, dash=dash)
        meaning = words("both ways") if alike else words("forwards", short(shaft))
        legend.append((line_sample(HEAVY, dash=dash), meaning))
    if locked:
        legend.append((line_sample(8, PALE), words("self-locking")))
    if curve.given is not None and (sample := dict(points).get(curve.given)):
        _mark_given(subject, scene, sample, x(float(curve.given)), y)
        legend.append(
            (line_sample(THIN, dash=DOTTED), f"{words('given value')} {subject.words.number(curve.given, 4)}")
        )
    add_legend(scene, legend)
    return scene


def _mark_given(subject: Subject, scene: Scene, sample: Sample, x: float, y: Scale) -> None:
    scene.line((x, y.start), (x, y.end), width=THIN, dash=DOTTED)
    values = {
        subject.words.number(100 * share, 4): (x, y(100 * share))
        for share in (sample.backwards, sample.forwards)
        if share
    }
    for point in values.values():
        scene.dot(point, 2.2)
    labeller, highest_first = Labeller(scene), sorted(values.items(), key=lambda entry: entry[1])
    for (text, point), side in zip(highest_first, ((-1, -1), (1, 1)), strict=False):
        labeller.place(text, [point], size=SMALL, sides=[side, (-side[0], side[1]), (side[0], -side[1])])
