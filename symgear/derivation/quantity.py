"""A derived formula with its power directions and its value."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import TypeVar

from sympy import Expr, Integer, Symbol

from symgear.base.numbers import as_float, decimal_text
from symgear.notation.latex import aligned, as_latex, latex_number, symbol_name
from symgear.notation.text import as_text

T = TypeVar("T")
Where = tuple[tuple[Symbol, Expr], ...]


class Lazy(Mapping[str, T]):
    """A mapping that computes each entry when it is first asked for."""

    def __init__(self, keys: Iterable[str], compute: Callable[[str], T]) -> None:
        self._keys = dict.fromkeys(keys)
        self._compute = compute
        self._entries: dict[str, T] = {}

    def __getitem__(self, key: str) -> T:
        if key not in self._keys:
            raise KeyError(key)
        if key not in self._entries:
            self._entries[key] = self._compute(key)
        return self._entries[key]

    def __contains__(self, key: object) -> bool:
        return key in self._keys

    def __iter__(self) -> Iterator[str]:
        return iter(self._keys)

    def __len__(self) -> int:
        return len(self._keys)

    def __repr__(self) -> str:
        return repr(dict(self))

    def _repr_latex_(self) -> str | None:
        entries = list(self.values())
        quantities = [entry for entry in entries if isinstance(entry, Quantity)]
        return latex_of(quantities) if entries and len(quantities) == len(entries) else None


@dataclass(frozen=True, repr=False)
class Quantity:
    """A formula in plain SymPy, with η^w terms."""

    name: str
    formula: Expr
    where: Where
    """The named terms of the formula, each after those that it uses."""
    w: Mapping[Symbol, int | None]
    """The power direction for each exponent, or None where the numbers do not decide it."""
    exact: Fraction | None
    """None where a value is missing, or where the formula is in free speeds or torques."""
    per: Mapping[str, "Quantity"] = field(default_factory=dict, compare=False)
    """Of a speed or torque: the coefficient of each free speed or torque, by the name of its symbol."""

    @property
    def value(self) -> float | None:
        return as_float(self.exact)

    @property
    def resolved(self) -> Expr:
        """The formula with the directions put in. Its named terms are `resolved_where`."""
        return self._resolution[0]

    @property
    def resolved_where(self) -> Where:
        return self._resolution[1]

    @cached_property
    def _resolution(self) -> tuple[Expr, Where]:
        known = {symbol: Integer(w) for symbol, w in self.w.items() if w is not None}
        where = []
        for symbol, definition in self.where:
            resolved = definition.xreplace(known)
            if resolved.is_Atom:
                known[symbol] = resolved
            else:
                where.append((symbol, resolved))
        formula = self.formula.xreplace(known)
        return formula, used_terms(formula, where)

    def expanded(self, resolved: bool = False) -> Expr:
        """One expression, with the named terms put in. For a large train it is very long."""
        formula, where = self._resolution if resolved else (self.formula, self.where)
        full: dict[Symbol, Expr] = {}
        for symbol, definition in where:
            full[symbol] = definition.xreplace(full)
        return formula.xreplace(full)

    def _sympy_(self) -> Expr:
        return self.expanded()

    def __repr__(self) -> str:
        value = "" if self.exact is None or self.formula.is_Integer else f" = {decimal_text(self.exact)}"
        terms = [f"{symbol} = {as_text(definition)}" for symbol, definition in self.where]
        terms += [f"{symbol} = {w}" for symbol, w in self.w.items() if w is not None]
        return f"{self.name} = {as_text(self.formula)}{value}" + (
            f", where {', '.join(terms)}" if terms else ""
        )

    def latex_rows(self) -> list[str]:
        """Rows for an `aligned` environment."""
        value = "" if self.exact is None or self.formula.is_Integer else f" = {latex_number(self.exact)}"
        rows = [f"{symbol_name(self.name)} &= {as_latex(self.formula)}{value}"]
        known = [
            f"{as_latex(symbol)} = {w:{'+' * bool(w)}d}" for symbol, w in self.w.items() if w is not None
        ]
        rows += [r"&\quad \text{with } " + r",\ ".join(known)] if known else []
        return [*rows, *(f"{as_latex(symbol)} &= {as_latex(term)}" for symbol, term in self.where)]

    def _repr_latex_(self) -> str:
        return latex_of([self])


def latex_of(quantities: Iterable[Quantity]) -> str:
    """For a notebook."""
    return aligned(shared_rows(quantities))


def shared_rows(quantities: Iterable[Quantity]) -> list[str]:
    """A basic ratio that several share stands once. Directions and numbered terms are each one's own."""
    rows: list[str] = []
    for quantity in quantities:
        rows += [row for row in quantity.latex_rows() if not (row.startswith("i_") and row in rows)]
    return rows


def used_terms(formula: Expr, where: Iterable[tuple[Symbol, Expr]]) -> Where:
    """Without the named terms that have cancelled."""
    terms = list(where)
    needed = set(formula.free_symbols) if terms else set()
    for symbol, definition in reversed(terms):
        if symbol in needed:
            needed |= definition.free_symbols
    return tuple(term for term in terms if term[0] in needed)
