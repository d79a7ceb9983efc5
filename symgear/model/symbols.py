"""Gives every quantity of a gearbox its symbol, and every symbol its value where it has one."""

import random
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import fields
from fractions import Fraction
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import Any

from sympy import Expr, Rational, Symbol

from symgear.base.arithmetic import evaluate, parse
from symgear.base.errors import Key, Problem, SymgearError
from symgear.base.names import Namer, identifier
from symgear.base.numbers import within_limit
from symgear.model.parts import Description, PlanetarySet

Point = dict[Symbol, Fraction]
"""A number for every symbol."""

_PREFIXES = {
    "z": "z",
    "d": "d",
    "z_sun": "zs",
    "z_ring": "zr",
    "z_planet": "zp",
    "i0": "i0",
    "eta": "eta",
    "slip": "s",
    "module": "m",
    "torque": "Td",
    "viscous": "kd",
}
_ALWAYS_A_SYMBOL = ("eta", "z_planet")
DIRECTIONS = ("ab", "ba")
_TINY = Fraction(1, 10**9)
# Stand-ins for missing values lie between a start and a start plus a span, by the field that uses them.
_STAND_INS: dict[str, tuple[int, Fraction | int]] = {
    "z_sun": (1, 1),
    "z_ring": (1000, 1000),
    "eta": (1, -_TINY),
    "slip": (0, _TINY),
}
_MOST_BITS = 20_000


class Symbols:
    """The symbols of one gearbox.

    `slots` holds what stands at each numeric key of the description, such as ("gears", "3", "z").
    `definitions` holds each symbol's number or expression, or None where it has no value.
    """

    def __init__(self, description: Description, shafts: tuple[str, ...]) -> None:
        self.problems: list[Problem] = []
        self.slots: dict[Key, Expr] = {}
        self.definitions: dict[Symbol, Expr | None] = {}
        self.origins: dict[Symbol, Key] = {}
        self.written: dict[str, Symbol] = {}
        self.namer = Namer()
        self._ratios_of_teeth: set[Symbol] = set()
        self._read(description)
        self._order = self._evaluation_order()
        self._define_basic_ratios(description)
        self._order = self._evaluation_order()
        self.w = {name: self.fresh(f"w_{name}") for name in (*description.sets, *description.meshes)}
        self.speed = {shaft: self.fresh(f"n_{shaft}") for shaft in shafts}
        self.torque = {shaft: self.fresh(f"T_{shaft}") for shaft in shafts}
        self._check_definitions()

    def fresh(self, name: str) -> Symbol:
        return Symbol(self.namer.fresh(name))

    def _user_symbol(self, name: str) -> Symbol:
        name = unicodedata.normalize("NFKC", name)  # η₀ and η0 are one name, as in Python
        if name not in self.written:
            self.written[name] = self.fresh(name)
            self.definitions[self.written[name]] = None
        return self.written[name]

    def _expression(self, key: Key, raw: Any, parameters: Mapping[str, object]) -> Expr | None:
        if not isinstance(raw, str):
            return Rational(raw.numerator, raw.denominator)
        try:
            return self._user_symbol(raw) if raw in parameters else parse(raw, self._user_symbol)
        except SymgearError as error:
            self.problems.append(Problem(key, str(error)))
            return None

    def _read(self, description: Description) -> None:
        parameters = description.parameters
        for name in sorted(parameters, key=lambda name: name != identifier(name)):
            self.origins[self._user_symbol(name)] = ("parameters", name)
        for name, raw in parameters.items():
            self.definitions[self._user_symbol(name)] = self._expression(
                ("parameters", name), raw, parameters
            )
        # Users' names are read first, so that they keep their spelling.
        entries = [
            (key, name, None if raw is None else self._expression(key, raw, parameters))
            for key, name, raw in _numeric_fields(description)
        ]
        for key, name, expression in entries:
            if expression is None and name in self.written:
                expression = self.written[name]
            if expression is None or expression.is_Rational or (key[-1] == "i0" and not expression.is_Symbol):
                expression = self._define(name, expression, key)
            self.slots[key] = expression

    def _define(self, name: str, definition: Expr | None, key: Key) -> Symbol:
        """The symbol for a field. Where the user wrote its name elsewhere, that is this symbol."""
        written = self.written.get(name)
        symbol = self.fresh(name) if written is None or written in self.origins else written
        self.definitions[symbol], self.origins[symbol] = definition, key
        return symbol

    def _evaluation_order(self) -> list[Symbol]:
        while True:
            needs = {
                symbol: sorted(definition.free_symbols, key=str) if definition is not None else []
                for symbol, definition in self.definitions.items()
            }
            try:
                return list(TopologicalSorter(needs).static_order())
            except CycleError as error:
                circle = error.args[1][::-1]
                path = " -> ".join(map(str, circle))
                message = f"these refer to each other in a circle: {path}. Give one of them a number."
                self.problems.append(Problem(self.origins[circle[0]], message))
                self.definitions[circle[0]] = None

    def _define_basic_ratios(self, description: Description) -> None:
        teeth = self._point(0, 0)
        for name, part in description.sets.items():
            if isinstance(part, PlanetarySet):
                sun, ring = (self.slots["sets", name, key] for key in ("z_sun", "z_ring"))
                typed_negative = (_try(ring, teeth) or 0) < 0
                i0 = (1 if (part.kind == "double") != typed_negative else -1) * ring / sun
                key = ("sets", name, "i0")
                self.slots[key] = self._define(f"i0_{name}", i0, key)
                self._ratios_of_teeth.add(self.slots[key])

    def _check_definitions(self) -> None:
        for symbol in self._order:
            definition, key = self.definitions[symbol], self.origins.get(symbol, ())
            if definition is None or definition.is_Rational:
                continue
            if symbol in self.samples[0]:
                try:
                    within_limit(self.value(symbol) or Fraction(0))
                except SymgearError as error:
                    self.problems.append(Problem(key, str(error)))
            elif definition.free_symbols <= self.samples[0].keys() and symbol not in self._ratios_of_teeth:
                message = "this divides by zero or is too large to compute. Check the values in it."
                self.problems.append(Problem(key, message))

    @cached_property
    def roles(self) -> dict[Symbol, str]:
        """The field (z, eta, …) in which each symbol is used, directly or through a definition."""
        roles: dict[Symbol, str] = {}
        for key, expression in self.slots.items():
            for symbol in sorted(expression.free_symbols, key=str):
                roles.setdefault(symbol, field_of(key))
        for symbol in reversed(self._order):
            definition = self.definitions[symbol]
            if symbol in roles and definition is not None:
                for other in sorted(definition.free_symbols, key=str):
                    roles.setdefault(other, roles[symbol])
        return roles

    @cached_property
    def missing(self) -> tuple[Symbol, ...]:
        """Symbols with neither a value nor a definition."""
        return tuple(symbol for symbol, definition in self.definitions.items() if definition is None)

    def _point(self, geometry_seed: int, loss_seed: int, given: Point | None = None) -> Point:
        point = dict(given or {})
        geometry, losses = random.Random(geometry_seed), random.Random(-loss_seed - 1000)
        for symbol in self._order:
            definition, role = self.definitions[symbol], self.roles.get(symbol, "")
            if symbol in point:
                continue
            if definition is None:
                start, span = _STAND_INS.get(role, (10, 90))
                chance = losses if role in ("eta", "slip") else geometry
                point[symbol] = start + span * Fraction(chance.randrange(1, 2**30), 2**30)
            elif (number := _try(definition, point)) is not None:
                point[symbol] = number
        return point

    @cached_property
    def samples(self) -> tuple[Point, ...]:
        """The given numbers, with arbitrary stand-ins for missing ones.

        A result that is the same at all of these points does not depend on what is missing.
        The first two share their efficiencies.
        """
        if not self.missing:
            return (self._point(1, 1),)
        return self._point(1, 1), self._point(2, 1), self._point(3, 2)

    @cached_property
    def general(self) -> Point:
        """A point close to the given one, but free of its coincidences."""
        chance = random.Random(0)
        nudged = {
            symbol: self.samples[0][symbol] * (1 + Fraction(chance.randrange(1, 2**30), 2**40))
            for symbol, definition in self.definitions.items()
            if definition is not None and definition.is_Rational and self.roles.get(symbol) != "eta"
        }
        return self._point(1, 1, nudged)

    def assuming(self, given: Point) -> tuple[Point, ...]:
        """The samples with some missing values filled in."""
        return self._point(1, 1, given), self._point(2, 2, given)

    def value(self, expression: Expr) -> Fraction | None:
        """The exact value, or None where it depends on a symbol that has none."""
        values = {_try(expression, point) for point in self.samples}
        return values.pop() if len(values) == 1 else None

    @cached_property
    def values(self) -> dict[Symbol, Fraction | None]:
        return {symbol: self.value(symbol) for symbol in self.definitions}

    def lacking(self, expression: Expr) -> list[Symbol]:
        """The missing values on which an expression rests."""
        needed = set(expression.free_symbols)
        for symbol in reversed(self._order):
            definition = self.definitions[symbol]
            if symbol in needed and definition is not None:
                needed |= definition.free_symbols
        return [symbol for symbol in self.missing if symbol in needed]

    def efficiencies(self, key: Key) -> tuple[Expr, Expr]:
        """η for rolling power from a to b and from b to a, of the part at this key."""
        both = self.slots.get((*key, "eta"))
        if both is not None:
            return both, both
        return self.slots[*key, "eta", "ab"], self.slots[*key, "eta", "ba"]


def field_of(key: Key) -> str:
    return "eta" if key[-1] in DIRECTIONS else key[-1]


def _try(expression: Expr, point: Point) -> Fraction | None:
    try:
        number = evaluate(expression, point)
    except (KeyError, ZeroDivisionError):
        return None
    return number if max(abs(number.numerator), number.denominator).bit_length() < _MOST_BITS else None


def _numeric_fields(description: Description) -> Iterator[tuple[Key, str, object]]:
    """The key, the default symbol name and the content of every numeric field."""
    parts: list[tuple[Key, Any]] = [
        ((table, name), part)
        for table in ("sets", "gears", "meshes", "drags")
        for name, part in getattr(description, table).items()
    ]
    if description.variator:
        parts.append((("variator",), description.variator))
    for key, part in parts:
        for word in (field.name for field in fields(part) if field.name in _PREFIXES):
            raw, name = getattr(part, word), f"{_PREFIXES[word]}_{key[-1]}"
            if isinstance(raw, tuple):
                for direction, entry in zip(DIRECTIONS, raw, strict=True):
                    yield (*key, word, direction), f"{name}_{direction}", entry
            elif raw is not None or word in _ALWAYS_A_SYMBOL:
                yield (*key, word), name, raw
