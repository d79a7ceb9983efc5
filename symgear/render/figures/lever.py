"""The lever diagram: shafts placed along a line so that the speeds of each gear form a straight one."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from symgear.derivation.motion import Speeds
from symgear.derivation.numbers import ONE, ZERO
from symgear.derivation.state import State
from symgear.model.parts import HOUSING, PlanetarySet
from symgear.render.figures.canvas import Figure
from symgear.render.figures.drawing.axes import Scale, y_axis
from symgear.render.figures.drawing.labels import label_column, label_on_line, label_row
from symgear.render.figures.drawing.lettering import Label, label, short, symbol, width
from symgear.render.figures.drawing.scene import (
    DASHED,
    GUIDE,
    SIZE,
    THIN,
    XY,
    Line,
    Scene,
    add_legend,
    along,
    line_sample,
    side_by_side,
)
from symgear.render.figures.subject import Subject
from symgear.render.figures.units import Triple
from symgear.render.figures.words import commas, sentences


class Case(NamedTuple):
    name: str
    speeds: Speeds
    state: State


Lines = dict[tuple[Fraction, ...], list[Case]]
"""The speeds at a lever's shafts, with the cases that share them."""
Points = dict[tuple[Fraction, ...], dict[str, XY]]
"""Where each line crosses each shaft."""
_APART, _OVERSHOOT = 4, 16


@dataclass
class Lever:
    triples: list[Triple]
    places: dict[str, Fraction]

    def absorb(self, other: "Lever") -> bool:
        """Two levers that share two shafts are one."""
        shared = sorted((s for s in self.places if s in other.places), key=other.places.__getitem__)
        if not shared or other.places[shared[0]] == other.places[shared[-1]]:
            return False
        first, last = shared[0], shared[-1]
        scale = (self.places[last] - self.places[first]) / (other.places[last] - other.places[first])
        moved = {s: self.places[first] + (x - other.places[first]) * scale for s, x in other.places.items()}
        if not scale or any(moved[shaft] != self.places[shaft] for shaft in shared):
            return False
        self.triples += other.triples
        self.places |= moved
        return True


def find_levers(triples: list[Triple]) -> list[Lever]:
    levers: list[Lever] = []
    for triple in triples:
        i0 = triple.i0 or ONE
        levers.append(Lever([triple], dict(zip(triple.shafts, (-ONE, -1 / i0, ZERO), strict=True))))
        while pair := next(
            ((a, b) for k, a in enumerate(levers) for b in levers[k + 1 :] if a.absorb(b)), None
        ):
            levers.remove(pair[1])
    return levers


def _cases(subject: Subject, state: State) -> Iterator[Case]:
    """A differential has no one motion, so it is shown in some that explain it."""
    source, sink = subject.gearbox.input, subject.gearbox.output
    motion, words = state.workings.motion, subject.words
    several = len(subject.gearbox.states) > 1
    prefix = f"{short(state.name)}: " * several
    if subject.choices.speeds or state.kind in ("drive", "output_held"):
        yield Case(short(state.name) * several, subject.speeds(state), state)
    elif points := subject.mechanical_points(state):
        for ratio in sorted({*points, 1 / subject.example(state)[sink]}):
            speeds = Speeds(motion, {source: ONE, sink: 1 / ratio})
            yield Case(f"{prefix}i = {words.number(ratio)}", speeds, state)
    elif state.kind == "differential":
        held = [port for port in state.equations.ports[1:] if len(motion.span([source, port]).labels) == 2]
        for port in held if len(state.free_speeds) == 2 else ():
            speeds = Speeds(motion, {source: ONE, port: ZERO})
            if not subject.overtakes(speeds):
                yield Case(prefix + words("held", short(port)), speeds, state)
        if len(state.free_speeds) > 2 or not held:
            yield Case(prefix + words.values(subject.example(state)), subject.speeds(state), state)


def _lines(lever: Lever, cases: list[Case]) -> Lines:
    lines: Lines = {}
    for case in cases:
        values = [case.speeds.of(shaft) for shaft in lever.places]
        if None not in values:
            lines.setdefault(tuple(value or ZERO for value in values), []).append(case)
    return lines


def _stand_ins(lever: Lever, case: Case, port: str) -> tuple[str, ...]:
    """The port if it is on the lever, or else the shafts that closed clutches and freewheels join to it."""
    if port in lever.places:
        return (port,)
    pairs = [{link.a, link.b} for link in case.state.equations.links if HOUSING not in (link.a, link.b)]
    joined = {port}
    while more := {shaft for pair in pairs if pair & joined for shaft in pair} - joined:
        joined |= more
    return tuple(shaft for shaft in lever.places if shaft in joined)


def lever_figure(subject: Subject) -> Figure:
    words = subject.words
    triples = [triple for triple in subject.triples if triple.planetary]
    if not triples:
        raise subject.omit("no planets")
    subject.require_ratios()
    # Where there are gears to compare, other states would only add lines.
    drives = [state for state in subject.states if state.kind == "drive"]
    states = drives if len(drives) > 1 else subject.states
    cases = [case for state in states for case in _cases(subject, state)]
    levers = find_levers(triples)
    drawn = [(lever, lines) for lever in levers if (lines := _lines(lever, cases))]
    if not drawn:
        raise subject.omit("no motion", subject.during(subject.state) * (len(states) == 1))
    lines_drawn = max(len(lines) for _, lines in drawn)
    height = 110 + 12 * min(lines_drawn, 6) if len(drawn) <= 2 else 140 if len(drawn) <= 4 else 100
    size = (340 if len(drawn) == 1 else 215, height)
    panels = [_panel(subject, lever, lines, size) for lever, lines in drawn]
    scene = side_by_side(panels)
    ports = [
        port
        for port in subject.gearbox.all_ports[:2]
        if any(
            _stand_ins(lever, case, port) for lever, lines in drawn for cs in lines.values() for case in cs
        )
    ]
    roles = {subject.gearbox.input: "input", subject.gearbox.output: "output"}
    legend = [(_port_mark(Scene(), (0, 0), {roles[port]}), words(roles[port])) for port in ports]
    if any(isinstance(mark, Line) and mark.dash for mark in scene.marks):
        legend.append((line_sample(dash=DASHED), words("reversed")))
    add_legend(scene, legend)
    hidden = commas(t.name for lever in levers if not _lines(lever, cases) for t in lever.triples)
    others = [state.name for state in subject.states if not (state in states and any(_cases(subject, state)))]
    gears = len(cases) > 1 and all(state.kind != "differential" for state in states)
    return Figure(
        scene,
        sentences(
            words("lever gears" if gears else "lever", subject.during(states[0]) * (len(states) == 1)),
            words("other states", commas(others)) * bool(others),
            words("output off lever") * (subject.gearbox.output not in ports),
            words("in rpm") * bool(subject.choices.speeds),
            words("members") * any(_members(subject, lever, s) for lever, _ in drawn for s in lever.places),
            words("not shown", hidden) * bool(hidden),
            subject.motion_notes,
        ),
    )


def _members(subject: Subject, lever: Lever, shaft: str) -> Label:
    """What the shaft is in each set by teeth, such as the sun of 1 and the ring of 2."""
    found: list[str | Label] = []
    for triple in lever.triples:
        if isinstance(subject.gearbox.sets.get(triple.name), PlanetarySet) and shaft in triple.shafts:
            found += [" ", subject.words("SRC"[triple.shafts.index(shaft)]), symbol("", triple.name)[1:]]
    return label(*found[1:])


def _port_mark(scene: Scene, at: XY, roles: set[str]) -> Scene:
    if "output" in roles:
        scene.circle(at, 3.8 if "input" in roles else 2.1)
    if "input" in roles:
        scene.dot(at, 2.4)
    return scene


def _panel(subject: Subject, lever: Lever, lines: Lines, size: XY) -> Scene:
    scene = Scene()
    names = [row for cases in lines.values() for row in _wrapped(cases)]
    y = Scale.over([0, *(float(speed) for line in lines for speed in line)], size[1], 0, margin=0.04)
    length = max(size[0] - 35 - max(width(row, SIZE) for row in names), 90)
    x = Scale.over(map(float, lever.places.values()), 10, length)
    xs = [x(float(place)) for place in lever.places.values()]
    title = (
        symbol("n")
        if subject.choices.speeds
        else label(symbol("n"), " / ", symbol("n", subject.gearbox.input))
    )
    y_axis(scene, y, 0, title, subject.words.number)
    scene.line((0, y(0)), (length, y(0)), width=THIN)
    for at in xs:
        scene.line((at, y.start), (at, y.end), width=THIN, grey=GUIDE)
    points = {
        line: dict(zip(lever.places, zip(xs, (y(float(n)) for n in line), strict=True), strict=True))
        for line in lines
    }
    _draw_lines(subject, scene, lever, lines, points)
    _name_lines(subject, scene, lever, lines, points)
    shafts: list[list[str | Label]] = [
        list(filter(None, [*subject.name_rows(s), _members(subject, lever, s)])) for s in lever.places
    ]
    if len(lines) == 1:
        shafts = [
            [*rows, subject.words.number(speed)]
            for rows, speed in zip(shafts, next(iter(lines)), strict=True)
        ]
    floor = max(y.start, scene.box.bottom - 8)
    for at in xs:
        scene.line((at, y.start), (at, floor), width=THIN, grey=GUIDE)
    label_row(scene, zip(xs, shafts, strict=True), floor, 1)
    return scene


def _draw_lines(subject: Subject, scene: Scene, lever: Lever, lines: Lines, points: Points) -> None:
    source, sink = subject.gearbox.input, subject.gearbox.output
    for line, cases in lines.items():
        reverses = all(c.name and _stand_ins(lever, c, sink) and (c.speeds.of(sink) or 0) < 0 for c in cases)
        scene.line(min(points[line].values()), max(points[line].values()), dash=DASHED if reverses else ())
    marks: dict[XY, set[str]] = {}
    for line, cases in lines.items():
        for role, port in (("input", source), ("output", sink)):
            for shaft in (shaft for case in cases for shaft in _stand_ins(lever, case, port)):
                marks.setdefault(points[line][shaft], set()).add(role)
    for at, roles in marks.items():
        _port_mark(scene, at, roles)


def _name_lines(subject: Subject, scene: Scene, lever: Lever, lines: Lines, points: Points) -> None:
    """At the right edge if the gears differ there, or else on their lines, close to the output."""
    gears: list[tuple[dict[str, XY], tuple[str, ...], list[Case]]] = []
    for line, cases in lines.items():
        by_output: dict[tuple[str, ...], list[Case]] = {}
        for case in (case for case in cases if case.name):
            by_output.setdefault(_stand_ins(lever, case, subject.gearbox.output)[:1], []).append(case)
        gears += [(points[line], output, named) for output, named in by_output.items()]
    heights = sorted(max(at.values())[1] for at, _, _ in gears)
    meet = any(below - above < _APART for above, below in pairwise(heights))
    overshoot, rest = _OVERSHOOT * meet, []
    for at, output, cases in gears:
        start, end, rows = min(at.values()), max(at.values()), _wrapped(cases)
        if not (meet and label_on_line(scene, rows, (start, end), at[output[0]] if output else end)):
            rest.append((start, end, rows))
    ends = []
    for start, end, rows in rest:
        # Lines that meet at the last shaft part again beyond it.
        beyond = along(start, end, 1 + overshoot / (end[0] - start[0]))
        scene.line(end, beyond, width=THIN, grey=GUIDE)
        ends += [(beyond, row) for row in rows]
    if ends:
        label_column(scene, ends, ends[0][0][0] + 12)


def _wrapped(cases: list[Case]) -> list[str]:
    rows = [cases[0].name]
    for name, _, _ in cases[1:]:
        if width(f"{rows[-1]}, {name}", SIZE) < 60:
            rows[-1] += f", {name}"
        else:
            rows[-1] += ","
            rows.append(name)
    return rows
