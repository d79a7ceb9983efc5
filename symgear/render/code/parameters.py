"""Which parameters are folded into constants, and which stay in the calibration."""

import random
from collections.abc import Iterable, Iterator, Mapping
from fnmatch import fnmatchcase
from fractions import Fraction
from functools import cached_property

from sympy import Expr, Ge, Gt, Le, Lt, Ne, Rational, Symbol

from symgear.base.arithmetic import evaluate
from symgear.base.errors import SymgearError
from symgear.base.names import natural_order, quoted, suggestion
from symgear.derivation.domain import Range
from symgear.derivation.motion import Motion
from symgear.derivation.numbers import ONE, ZERO, Numbers
from symgear.equations import Train
from symgear.model.symbols import Point, field_of
from symgear.render.code.identifiers import distinct, field_name
from symgear.render.code.plan import CALIBRATION, Field

_SIZES = ("z", "d", "z_sun", "z_ring")
_IDEAL = {"eta": ONE, "slip": ZERO}
_MEANINGS = {
    "eta": "efficiency, above 0 and at most 1",
    "slip": "slip, at least 0 and below 1",
    "i0": "basic ratio",
    "d": "diameter",
    "torque": "constant drag, N m",
    "viscous": "viscous drag, N m per rpm",
    **dict.fromkeys(("z", "z_sun", "z_ring", "z_planet"), "teeth"),
}


def rational(number: Fraction) -> Expr:
    return Rational(number.numerator, number.denominator)


class Parameters:
    """A symbol without a value stays in the calibration too, unless it cancels as an idler's teeth do."""

    def __init__(self, train: Train, calibrate: Iterable[str]) -> None:
        self._train, self._symbols = train, train.symbols
        chosen = {symbol for name in calibrate for symbol in self._matching(name)}
        self.idlers = {
            symbol: shafts
            for symbol in self._symbols.missing
            if symbol not in chosen and (shafts := self._planets_set_by(symbol))
        }
        """Each with the planets whose speed is all that depends on it."""
        kept = sorted(
            (chosen | set(self._symbols.missing)) - self.idlers.keys(), key=lambda s: natural_order(s.name)
        )
        names = distinct((symbol.name for symbol in kept), field_name)
        self.kept = {symbol: Symbol(CALIBRATION + names[symbol.name]) for symbol in kept}
        self._resolved: dict[Symbol, Expr] = dict(self.kept)

    def _matching(self, pattern: str) -> list[Symbol]:
        definitions = self._symbols.definitions
        named = {symbol.name: symbol for symbol in definitions} | self._symbols.written
        if pattern in named:
            return [named[pattern]]
        basic = (s for s, definition in definitions.items() if definition is None or definition.is_Rational)
        if matches := [symbol for symbol in basic if fnmatchcase(symbol.name, pattern)]:
            return matches
        raise SymgearError(f"there is no symbol {quoted(pattern)} to calibrate. {suggestion(pattern, named)}")

    def _planets_set_by(self, symbol: Symbol) -> set[str]:
        """Empty unless the symbol changes the speed of idlers and of nothing else."""
        gearbox, train = self._train.gearbox, self._train
        if self._symbols.roles.get(symbol) not in _SIZES:
            return set()
        attached = {
            shaft for e in (*train.links.values(), *train.drags, *train.holds) for shaft in (e.a, e.b)
        }
        idle = gearbox.planets.keys() - attached - set(gearbox.all_ports)
        order = sorted(gearbox.shafts, key=idle.__contains__)

        def speeds(point: Point) -> list[object]:
            motion = Motion(train.system(()), Numbers.at(train, point).ratios)
            span = motion.span(order)
            return [span.express(motion.mode(shaft)) for shaft in order]

        changed: set[str] = set()
        for point in (self._symbols.samples[0], self._symbols.general):
            definitions = self._symbols.definitions.items()
            basic = {
                s: point[s] for s, definition in definitions if definition is None or definition.is_Rational
            }
            moved = self._symbols.assuming({**basic, symbol: point[symbol] * Fraction(1009, 1000)})[0]
            changed |= {s for s, a, b in zip(order, speeds(point), speeds(moved), strict=True) if a != b}
        return changed if changed <= idle else set()

    def resolve(self, expression: Expr) -> Expr:
        """In numbers and fields of the calibration alone."""
        for symbol in expression.free_symbols - self._resolved.keys():
            definition = self._symbols.definitions[symbol]
            stand_in = definition is None
            self._resolved[symbol] = (
                rational(self._symbols.samples[0][symbol]) if stand_in else self.resolve(definition)
            )
        return expression.xreplace({symbol: self._resolved[symbol] for symbol in expression.free_symbols})

    @cached_property
    def varied(self) -> Numbers:
        """With the calibration moved a little, away from any coincidence."""
        chance, sample = random.Random(0), self._symbols.samples[0]
        point = {symbol: sample[symbol] for symbol in self._symbols.missing}
        for symbol in self.kept:
            step = Fraction(chance.randrange(1, 2**20), 2**30)
            point[symbol] = sample[symbol] * (1 - step) or step
        return Numbers.at(self._train, self._symbols.assuming(point)[0])

    @property
    def folded(self) -> dict[str, Fraction]:
        """The symbols with a fixed value that formulas name."""
        values, roles = self._symbols.values, self._symbols.roles
        return {
            symbol.name: value
            for symbol in sorted(values, key=lambda symbol: natural_order(symbol.name))
            if (value := values[symbol]) is not None and roles.get(symbol) not in ("z_planet", "module")
            if self.resolve(symbol).is_Rational
        }

    def default(self, symbol: Symbol) -> Fraction | None:
        value = self._symbols.values[symbol]
        return _IDEAL.get(self._symbols.roles.get(symbol, "")) if value is None else value

    def fields(self, used: set[Symbol]) -> Mapping[Symbol, Field]:
        fields = {}
        for symbol, kept in self.kept.items():
            name, default = kept.name.removeprefix(CALIBRATION), self.default(symbol)
            meaning = _MEANINGS.get(self._symbols.roles.get(symbol, ""), "parameter")
            label = f"{quoted(symbol.name)}: " * (name != symbol.name)
            lacking = "; the gearbox gives no value" * (self._symbols.values[symbol] is None)
            if kept in used:
                fields[symbol] = Field(name, label + meaning + lacking, default)
        return fields

    def _slots(self) -> Iterator[tuple[str, Expr, bool]]:
        """Each calibrated entry of the gearbox: its field, its expression and whether it is positive."""
        for key, slot in self._symbols.slots.items():
            if (resolved := self.resolve(slot)).free_symbols:
                yield field_of(key), resolved, evaluate(slot, self._symbols.samples[0]) > 0

    def conditions(self, used: set[Symbol]) -> list[Expr]:
        """The rules of the gearbox file. Teeth keep their sign, which says whether a gear is internal."""
        conditions = []
        for role, value, positive in self._slots():
            if not value.free_symbols <= used:
                continue
            if role in _SIZES:
                conditions.append((Gt if positive else Lt)(value, 0))
            elif role == "i0" and value.is_Symbol:
                conditions.append(Ne(value, 0))
            elif role == "eta":
                conditions += [Gt(value, 0), Le(value, 1)]
            elif role in ("slip", "torque", "viscous"):
                conditions += [Ge(value, 0), *([Lt(value, 1)] if role == "slip" else [])]
        return list(dict.fromkeys(conditions))

    @cached_property
    def ranges(self) -> dict[Expr, Range]:
        """What the conditions guarantee of single fields."""
        return {
            value: Range(0, None) if positive else Range(None, 0)
            for role, value, positive in self._slots()
            if role in (*_SIZES, "eta") and value.is_Symbol
        }
