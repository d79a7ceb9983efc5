"""The power-flow regimes that the gearbox can be in, and small gearboxes of the same kind."""

import random
from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property

from sympy import Symbol

from symgear.analyses.check.bench import Bench
from symgear.analyses.check.scene import Pins
from symgear.analyses.check.tree import constant
from symgear.analyses.check.vocabulary import TEETH, Vocabulary, backward, feeds, reaction
from symgear.base.errors import NoEquilibriumError
from symgear.base.numbers import sign
from symgear.derivation.flow import Demand, Flow, find_flow, unit_flow
from symgear.derivation.motion import Motion
from symgear.derivation.numbers import ZERO, Numbers
from symgear.derivation.structure import classify
from symgear.model.parts import HOUSING
from symgear.model.symbols import Point

_OPERATING_POINTS = 120
_STAND_INS = 25
_RATIOS = tuple(map(Fraction, ("-2", "2", "1/2", "-1/2", "-3", "3", "4/5", "5/4")))
_EFFICIENCIES = tuple(Fraction(percent, 100) for percent in (90, 95, 98, 99))


class Flows:
    def __init__(self, bench: Bench) -> None:
        self._bench, self._words = bench, bench.words
        self._found: dict[object, list[Pins]] = {}

    def regimes(self, givens: Pins, back: bool) -> list[Pins]:
        """One for a drive with all its numbers. Otherwise those that turn up at a spread of points."""
        is_drive = self._words.state.kind == "drive"
        key = back if is_drive else frozenset(givens.items())
        if key not in self._found:
            found = (self._own_regime(back) if is_drive else None) or self._sampled(givens, back)
            self._found[key] = found or [{}]
        return self._found[key]

    def _own_regime(self, back: bool) -> list[Pins] | None:
        workings = self._words.workings
        if not workings.forward.decided or (back and not workings.backward.decided):
            return None
        return [self._of_drive(workings.motion, workings.context.numbers[0], back)]

    def _sampled(self, givens: Pins, back: bool) -> list[Pins]:
        words, chance = self._words, random.Random(0)
        missing = [s for s in words.symbols.missing if words.role(s.name) in (*TEETH, "i0")]
        fixed = {key: self._bench.anywhere(givens).value(key) for key in givens}
        found = {}
        for _ in range(_STAND_INS if words.state.kind == "drive" else _OPERATING_POINTS):
            small = small_values(words, chance, 20) if missing else {}
            point = words.symbols.assuming({symbol: small[symbol] for symbol in missing})[0]
            sizes = {key: Fraction(round(2 ** chance.uniform(10, 17))) for key in self._bench.operating_keys}
            operating = {key: size * chance.choice((1, -1)) for key, size in sizes.items()}
            if self._borders and chance.random() < 0.7:
                operating |= _beside(chance.choice(self._borders), operating, chance.choice((1, -1)))
            operating |= fixed
            if regime := self.at(point, operating, back):
                found[frozenset(regime.items())] = regime
        return list(found.values())

    @cached_property
    def _borders(self) -> list[dict[str, Fraction]]:
        """The speeds at whose zeros regimes meet, in the free ones. A narrow regime lies beside one."""
        words, motion = self._words, self._words.workings.motion
        span = motion.span(words.state.free_speeds)
        pairs = [*((port, HOUSING) for port in words.system.ports), *((r.a, r.c) for r in self._bench.active)]
        forms = (span.express(motion.mode(*pair)) for pair in pairs) if len(span.labels) > 1 else ()
        return [{words.speed(port).name: share for port, share in form.items()} for form in forms if form]

    def at(self, point: Point, operating: Mapping[str, Fraction], back: bool) -> Pins | None:
        """None if the gearbox is of another kind at this point, or has no equilibrium there."""
        words = self._words
        try:
            numbers = Numbers.at(words.train, point)
            motion = words.workings.motion
            if numbers.ratios != motion.ratios:
                motion = Motion(words.system, numbers.ratios)
                if classify(motion) != words.workings.structure:
                    return None
            if words.state.kind == "drive":
                return self._of_drive(motion, numbers, back)
            return self._of_ports(motion, numbers, operating)
        except (KeyError, ZeroDivisionError, NoEquilibriumError):
            return None

    def _of_drive(self, motion: Motion, numbers: Numbers, back: bool) -> Pins:
        """A direction that locks has no flow. It is given that which it would have without losses."""
        lossless = numbers.ideal()
        pins = {}
        for backwards in (False, True)[: 1 + back]:
            flow = unit_flow(motion, numbers, backwards, True) or unit_flow(motion, lossless, backwards, True)
            for w, way in self._directions(flow).items() if flow else ():
                pins[backward(w) if backwards else w] = constant(way)
        return pins

    def _of_ports(self, motion: Motion, numbers: Numbers, operating: Mapping[str, Fraction]) -> Pins | None:
        words, state = self._words, self._words.state
        speeds = {port: operating[words.speed(port).name] for port in state.free_speeds}
        torques = {port: operating[reaction(port)] for port in state.free_torques}
        flow = find_flow(motion, numbers, Demand(speeds, torques))
        if flow is None:
            return None
        powers = {port: flow.torques[port] * (flow.speeds.of(port) or ZERO) for port in words.system.ports}
        switches = {feeds(port): int(power > 0) for port, power in powers.items()}
        return {key: constant(way) for key, way in (self._directions(flow) | switches).items()}

    def _directions(self, flow: Flow) -> dict[str, int]:
        slips = {drag.w.name: flow.speeds.of(drag.a, drag.b) for drag in self._words.train.drags}
        return {r.w.name: w for r, w in flow.w.items()} | {
            w: sign(n) for w, n in slips.items() if n is not None
        }


def _beside(border: Mapping[str, Fraction], speeds: Mapping[str, Fraction], side: int) -> dict[str, Fraction]:
    key, *others = border
    return {key: Fraction(side, 100) - sum(border[other] * speeds[other] for other in others) / border[key]}


def small_values(words: Vocabulary, chance: random.Random, room: int) -> Point:
    """Small numbers for all parameters, in the order and with the signs of the given ones."""
    stand_ins = words.symbols.samples[0]
    plain = [symbol for name, symbol in words.parameters.items() if words.formula(name) is None]
    teeth = [symbol for symbol in plain if words.role(symbol.name) in TEETH]
    teeth.sort(key=lambda symbol: (abs(stand_ins[symbol]), chance.random()))
    sizes = sorted(chance.sample(range(2, 2 + len(teeth) + room), len(teeth)))
    values = {
        symbol: Fraction(size * sign(stand_ins[symbol])) for symbol, size in zip(teeth, sizes, strict=True)
    }
    return values | {s: _small(words, s, chance, room) for s in plain if s not in values}


def _small(words: Vocabulary, symbol: Symbol, chance: random.Random, room: int) -> Fraction:
    """Losses keep their own values at first, since the reader knows them."""
    role, given = words.role(symbol.name), words.symbols.values[symbol]
    size = Fraction(chance.randint(2, 3 + room))
    if role == "i0":
        return (
            chance.choice(_RATIOS) if given is None else sign(given) * (size if abs(given) >= 1 else 1 / size)
        )
    if given and room < 8 and (role != "eta" or given < 1):
        return given
    if role in ("eta", "slip"):
        efficiency = chance.choice(_EFFICIENCIES)
        return efficiency if role == "eta" else 1 - efficiency
    return size
