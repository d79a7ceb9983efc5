"""The gearbox to be drawn, with the state and the operating point that its figures show."""

import textwrap
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from sympy import Expr

from symgear.analyses.operating.givens import speed_givens
from symgear.analyses.split.split import Split, split
from symgear.base.errors import SymgearError
from symgear.derivation.derive import Derivation
from symgear.derivation.motion import Speeds
from symgear.derivation.numbers import ONE, ZERO
from symgear.derivation.state import State
from symgear.model.parts import HOUSING
from symgear.render.figures.drawing.lettering import short
from symgear.render.figures.units import Triple, Unit, find_triples, find_units
from symgear.render.figures.words import Words, commas, sentences

MOST_RELATIONS = 40


class OmittedError(Exception):
    """The figure does not apply. The message says why."""


@dataclass(frozen=True)
class Choices:
    state: str | None
    parameter: str | None
    sweep: tuple[Fraction, Fraction] | None
    speeds: Mapping[str, Fraction]
    torques: Mapping[str, Fraction]


class Subject:
    def __init__(self, derivation: Derivation, choices: Choices, words: Words) -> None:
        self.derivation, self.choices, self.words = derivation, choices, words
        self.gearbox = derivation.gearbox
        self.context = next(iter(derivation.values())).workings.context
        self.train = self.context.train

    @cached_property
    def units(self) -> list[Unit]:
        return find_units(self.context)

    @cached_property
    def triples(self) -> list[Triple]:
        return [triple for unit in self.units for triple in find_triples(self.context, unit)]

    @cached_property
    def states(self) -> list[State]:
        chosen = self.choices.state
        return list(self.derivation.values()) if chosen is None else [self.derivation[chosen]]

    @cached_property
    def state(self) -> State:
        """For figures of one state: the first forward gear in which most gears roll."""
        return max(self.states, key=self.interest)

    def interest(self, state: State) -> tuple[int, ...]:
        speeds = Speeds(state.workings.motion, {self.gearbox.input: ONE})
        rolling = sum(bool(speeds.of(r.a, r.c)) for r in self.train.relations)
        forwards = (speeds.of(self.gearbox.output) or 0) > 0
        return state.kind == "drive", state.kind == "differential", rolling > 0, forwards, rolling

    @cached_property
    def splits(self) -> Mapping[str, Split]:
        with suppress(SymgearError):
            return split(self.gearbox, states=[state.name for state in self.states])
        return {}

    def mechanical_points(self, state: State) -> list[Fraction]:
        points = self.splits[state.name].mechanical_points.values() if state.name in self.splits else ()
        return sorted(filter(None, (point.exact for point in points)))

    def point(self, state: State) -> dict[str, Fraction]:
        """The given speeds, or else the input at 1 and examples for the other free ports."""
        if self.choices.speeds:
            givens = speed_givens(state.workings.motion, self.choices.speeds)
            givens.require_enough()
            speeds = Speeds(state.workings.motion, givens.used)
            givens.compare({shaft: speeds.of(shaft) for shaft in givens.surplus}, state.workings.motion)
            return givens.used
        return self.example(state)

    def example(self, state: State) -> dict[str, Fraction]:
        source, sink = self.gearbox.input, self.gearbox.output
        if state.kind != "differential":
            return {} if state.kind == "locked" else {source: ONE}
        if points := self.mechanical_points(state):
            ratio = (points[0] + points[-1]) / 2 if len(points) > 1 else 2 * points[0]
            return {source: ONE, sink: 1 / (Fraction(f"{float(ratio):.2g}") or ONE)}
        # A little off the motion in which the planets stand still, as for an axle in a bend.
        still = {(r.a, r.c): ZERO for r in self.train.relations if r.c != HOUSING}
        block = Speeds(state.workings.motion, {source: ONE}, still)
        shares = (Fraction(4, 2 + 3 * count) for count in range(1, len(state.free_speeds)))
        others = zip(state.free_speeds[1:], shares, strict=True)
        return {source: ONE} | {
            s: Fraction(f"{float((block.of(s) or 1) * share):.2g}") for s, share in others
        }

    def speeds(self, state: State) -> Speeds:
        speeds = Speeds(state.workings.motion, self.point(state))
        if self.overtakes(speeds):
            raise self.omit("overtakes", self.during(state))
        return speeds

    def overtakes(self, speeds: Speeds) -> bool:
        return any((speeds.of(link.a, link.b) or 0) > 0 for link in self.train.freewheels)

    def speed_notes(self, state: State) -> str:
        words, point = self.words, self.point(state)
        unit = words("in rpm") if self.choices.speeds else words("per input")
        example = len(point) > 1 and not self.choices.speeds
        return sentences(
            unit, words("example", words("speeds", words.values(point))) * example, self.motion_notes
        )

    @property
    def motion_notes(self) -> str:
        return sentences(
            self.words("without slip") * any(r.slip is not None for r in self.train.relations),
            self.words("freewheels") * bool(self.train.freewheels),
        )

    def lossless_note(self, swept: Expr | None = None) -> str:
        symbols = self.train.symbols
        missing = commas(s for s in symbols.missing if symbols.roles.get(s) in ("eta", "slip") and s != swept)
        return self.words("lossless", missing) * bool(missing)

    def during(self, state: State) -> str:
        return self.words("in state", state.name) * (len(self.gearbox.states) > 1)

    def name(self, shaft: str) -> str:
        return self.words("housing") if shaft == HOUSING else short(shaft)

    def name_rows(self, shaft: str) -> list[str]:
        return textwrap.wrap(self.name(shaft), 13, break_long_words=False)

    def gear_name(self, unit: Unit, name: str) -> str:
        return f"{self.words(unit.kind)} {short(name)}" if unit.kind else short(name)

    def omit(self, reason: str, *values: object) -> OmittedError:
        return OmittedError(self.words(reason, *values))

    def lacking(self, expressions: Iterable[Expr]) -> OmittedError:
        missing = (symbol for expression in expressions for symbol in self.train.symbols.lacking(expression))
        return self.omit("no values", commas(dict.fromkeys(missing)))

    def require_ratios(self) -> None:
        if unknown := [triple for triple in self.triples if triple.i0 is None]:
            raise self.lacking(r.i0 for triple in unknown for r in triple.unit.relations)
