"""Decides which symbols a search varies, and over which ranges."""

from collections.abc import Iterable, Mapping
from functools import cached_property

from sympy import Expr, Symbol

from symgear.analyses.search.request import Span, read_span
from symgear.base.arithmetic import evaluate
from symgear.base.errors import SymgearError
from symgear.base.names import Namer, quoted, suggestion
from symgear.base.numbers import sign
from symgear.model.gearbox import Gearbox
from symgear.model.parts import PlanetarySet

Ends = tuple[int, int]
USUAL_TEETH = (12, 120)
_TEETH = ("z", "z_sun", "z_ring", "z_planet")
_SIZES = (*_TEETH, "i0", "d")


class Counts:
    """A symbol is a count if it is a gear's teeth, or is named z… and enters teeth or a basic ratio."""

    def __init__(
        self, gearbox: Gearbox, teeth: Span | None, ranges: Mapping[str, Span], keep: Iterable[str]
    ) -> None:
        self.gearbox, self._symbols = gearbox, gearbox.symbols
        self._teeth = None if teeth is None else _sizes(read_span(teeth), "tooth counts")
        self.asked = {self._sized(name): read_span(span) for name, span in ranges.items()}
        self._kept = {self._symbol(name) for name in keep}

    def _symbol(self, name: str) -> Symbol:
        known = {symbol.name: symbol for symbol in self._symbols.definitions} | self._symbols.written
        if name not in known:
            raise SymgearError(f"there is no symbol {quoted(name)}. {suggestion(name, known)}")
        return known[name]

    def _sized(self, name: str) -> Symbol:
        symbol = self._symbol(name)
        if symbol in self._unstated:
            raise SymgearError(
                f"the gearbox does not state the planet {quoted(name)}. To search it, add z_planet there."
            )
        if self._symbols.roles.get(symbol) not in _SIZES:
            raise SymgearError(
                f"{quoted(name)} enters no tooth count or ratio. Give it a value, not a range."
            )
        return symbol

    @cached_property
    def _unstated(self) -> set[Symbol]:
        planets = (
            self._symbols.slots["sets", name, "z_planet"]
            for name, part in self.gearbox.sets.items()
            if isinstance(part, PlanetarySet) and part.z_planet is None
        )
        return {planet for planet in planets if self._symbols.definitions[planet] is None}

    def is_derived(self, symbol: Symbol) -> bool:
        definition = self._symbols.definitions[symbol]
        return definition is not None and not definition.is_Rational

    def resolved(self, expression: Expr) -> Expr:
        """In the symbols that have no definition but a number."""
        while derived := [symbol for symbol in expression.free_symbols if self.is_derived(symbol)]:
            expression = expression.xreplace(
                {symbol: self._symbols.definitions[symbol] for symbol in derived}
            )
        return expression

    def way(self, expression: Expr) -> int:
        """-1 for a count that is typed negative."""
        value = self._symbols.value(expression)
        if value is None and expression.could_extract_minus_sign() and (-expression).is_Symbol:
            raise SymgearError(
                f"the count {expression} has no value, so it is not known to be internal. "
                f"Give {-expression} any value, or write internal = true in place of the minus sign."
            )
        return sign(value or 1)

    @cached_property
    def gears(self) -> list[Expr]:
        """The teeth of each gear, resolved and made positive."""
        slots = (slot for key, slot in self._symbols.slots.items() if key[-1] in _TEETH)
        stated = (self.resolved(slot) for slot in slots if slot not in self._unstated)
        return list(dict.fromkeys(self.way(slot) * slot for slot in stated))

    @cached_property
    def shown(self) -> dict[str, Expr]:
        """Every count by name. One that is written as an expression is named after its key, such as z_4."""
        shown = {symbol.name: symbol for symbol in self._symbols.definitions if self.is_count(symbol)}
        namer = Namer(self._symbols.namer.taken)
        for key, slot in self._symbols.slots.items():
            if key[-1] in _TEETH and not (slot.is_Symbol or (-slot).is_Symbol):
                shown[namer.fresh(f"{key[-1]}_{key[1]}")] = slot
        return shown

    def is_count(self, symbol: Symbol) -> bool:
        role, value = self._symbols.roles.get(symbol), self._symbols.values[symbol]
        if role not in (*_TEETH, "i0") or symbol in self._unstated:
            return False
        resolved = self.resolved(symbol)
        named = symbol.name[0] in "zZ" and value != 0 and (value is None or value.denominator == 1)
        return resolved in self.gears or -resolved in self.gears or (named and not self.is_derived(symbol))

    def usual(self, size: Expr) -> Ends:
        """Unless a range for all counts is given, the usual one is widened to the gearbox's own count."""
        value = self._symbols.value(size)
        own = [] if value is None else [max(int(abs(value)), 1)]
        return self._teeth or (min(*USUAL_TEETH, *own), max(*USUAL_TEETH, *own))

    def ends(self, symbol: Symbol) -> Ends:
        """Of a count or of a symbol that was given a range. A count keeps its sign."""
        if not self.is_count(symbol):
            return self.asked[symbol]
        low, high = (
            _sizes(self.asked[symbol], quoted(symbol.name)) if symbol in self.asked else self._open(symbol)
        )
        return (low, high) if self.way(symbol) > 0 else (-high, -low)

    def _open(self, symbol: Symbol) -> Ends:
        if symbol in self._kept and self._symbols.values[symbol] is not None:
            size = int(abs(evaluate(symbol, self._symbols.samples[0])))
            return size, size
        # A range that was given for another name of this count takes the place of the usual one.
        for other in self.asked:
            if self.resolved(other) in (symbol, -symbol):
                return _sizes(self.asked[other], quoted(other.name))
        return self.usual(symbol)

    @cached_property
    def ranges(self) -> dict[Symbol, Ends]:
        """Every symbol that can be varied."""
        free = (symbol for symbol in self._symbols.definitions if not self.is_derived(symbol))
        return {symbol: self.ends(symbol) for symbol in free if symbol in self.asked or self.is_count(symbol)}


def _sizes(ends: Ends, what: str) -> Ends:
    if ends[0] <= 0 <= ends[1]:
        raise SymgearError(f"the range for {what} includes zero teeth. Give one such as 12:120.")
    return min(map(abs, ends)), max(map(abs, ends))
