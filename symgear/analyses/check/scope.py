"""What the names in a claim mean: the user's own first, then the gearbox's, then customary ones."""

import shlex
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from math import prod

from symgear.analyses.check.grammar import ReadingError
from symgear.analyses.check.spelling import Spelling, loose, nearest, plain, run_together
from symgear.analyses.check.tree import Name, Node, Number, Operation, constant, is_a, names_in
from symgear.analyses.check.vocabulary import Vocabulary
from symgear.base import limits
from symgear.base.names import listing, printable, quoted

_NOT_RATIONAL = ("sqrt", "sin", "cos", "tan", "exp", "log", "ln", "abs", "sign", "sgn", "sum", "min", "max")
_TOO_HIGH = f"powers may come to {limits.EXPONENT} at most. Check the exponent."


class Scope:
    def __init__(self, words: Vocabulary) -> None:
        self._words = words
        self._meanings = words.names()
        for written, symbol in words.symbols.written.items():
            if plain(written) != plain(symbol.name):
                self._meanings.setdefault(written, self._meanings[symbol.name])
        self._gearbox = Spelling(self._meanings)
        self._own_meanings: dict[str, Name] = {}
        self._own = Spelling()
        self._synonyms_used: set[str] = set()
        self._powers: dict[str, Fraction] = {}
        self.used: set[str] = set()

    @cached_property
    def _synonyms(self) -> Spelling:
        return Spelling(self._words.synonyms)

    def _find(self, typed: str, column: int | None = None) -> Name | None:
        if (
            typed in self._meanings
            and typed not in self._own_meanings
            and plain(typed) not in self._own_meanings
        ):
            return self._meanings[typed]
        if found := self._own.find(plain(typed), column):
            return self._own_meanings[found]
        if found := self._gearbox.find(typed, column):
            return self._meanings[found]
        return self._words.synonyms[found] if (found := self._synonyms.find(typed, column)) else None

    def knows(self, typed: str) -> bool:
        try:
            return self._find(typed) is not None
        except ReadingError:
            return True

    def is_gearbox_name(self, typed: str) -> bool:
        return self._gearbox.find(typed) is not None

    def is_free_for(self, typed: Name, formula: Node) -> bool:
        """Whether typed = formula defines a name. A customary one is free until it has been used."""
        if self._own.find(plain(typed.key), typed.column) or self._gearbox.find(typed.key, typed.column):
            return False
        synonym = self._synonyms.find(typed.key, typed.column)
        if synonym is None:
            return True
        is_result = synonym.startswith(("n_", "omega_", "M_"))
        is_renaming = isinstance(formula, Name) if is_result else bool(names_in(formula))
        return is_renaming and synonym not in self._synonyms_used

    def subject(self, typed: Name) -> Name | None:
        """Alone on the left, eta is the gearbox's efficiency even if a parameter has that name too."""
        name = plain(typed.key)
        if name in self._words.results and name not in self._own_meanings:
            return Name(self._words.results[name], name)
        return None

    def define(self, typed: str, formula: Node) -> Name:
        return self.publish(self.prepare(typed, formula))

    def prepare(self, typed: str, formula: Node) -> Name:
        """A definition that is not yet in force."""
        name = Name(f"{plain(typed)}={len(self._words.definitions)}", plain(typed))
        self._powers[name.key] = self._highest_power(formula)
        self._words.definitions[name.key] = formula
        return name

    def publish(self, name: Name) -> Name:
        self._own.add(name.shown)
        self._own_meanings[name.shown] = name
        return name

    def excuse(self, typed: str) -> None:
        """Keeps a definition that cannot be read from causing further messages."""
        if not self.knows(typed):
            self.define(typed, constant(1))

    @property
    def own_names(self) -> list[Name]:
        return list(self._own_meanings.values())

    def hint(self, typed: str) -> str:
        if advice := ratio_advice(typed, self._words.gearbox.states):
            return advice
        names = [*self._meanings, *(name for name in self._own_meanings if name != typed)]
        close = nearest(typed, names)
        return f"Did you mean {listing(close, 'or')}?" if close else f"Known are {listing(names)}."

    def resolve(self, node: Node) -> Node:
        resolved = self._resolve(node)
        self._highest_power(resolved)
        return resolved

    def _resolve(self, node: Node) -> Node:
        if isinstance(node, Number):
            return node
        if isinstance(node, Name):
            return _product(self._factors(node))
        if node.kind == "power" and isinstance(node.parts[0], Name):
            *others, last = self._factors(node.parts[0])
            return _product([*others, Operation("power", (last, self._resolve(node.parts[1])))])
        return Operation(node.kind, tuple(map(self._resolve, node.parts)))

    def _factors(self, typed: Name) -> list[Node]:
        known = self._find(typed.key, typed.column) is not None
        pieces = [typed.key] if known else run_together(typed.key, self.knows)
        if not pieces:
            raise ReadingError(self._unknown(typed.key), typed.column)
        names = [name for piece in pieces if (name := self._find(piece, typed.column))]
        self._synonyms_used |= {plain(piece) for piece in pieces}
        self.used |= {name.key for name in names}
        return [Name(name.key, name.shown, typed.column) for name in names]

    def _unknown(self, typed: str) -> str:
        if plain(typed).lower() in _NOT_RATIONAL:
            return f"{quoted(typed)} cannot be decided exactly. Use + - * / and whole powers."
        return f"unknown symbol {quoted(typed[: limits.NAME_LENGTH])}. {self.hint(typed)}"

    def _highest_power(self, node: Node) -> Fraction:
        """Refuses a huge power before anything is computed."""
        if not isinstance(node, Operation):
            return self._powers.get(node.key, Fraction(1)) if isinstance(node, Name) else Fraction(1)
        if node.kind != "power":
            return max(map(self._highest_power, node.parts))
        base, exponent = node.parts
        highest = self._highest_power(base) * max(self._size(exponent), Fraction(1))
        if highest > limits.EXPONENT:
            raise ReadingError(_TOO_HIGH)
        return highest

    def _size(self, exponent: Node, depth: int = 0) -> Fraction:
        """A bound on an exponent, which is made of whole numbers and directions."""
        if isinstance(exponent, Name) and exponent.key in self._words.definitions and depth < 5:
            return self._size(self._words.definitions[exponent.key], depth + 1)
        if isinstance(exponent, Name) and exponent.key in self._words.directions:
            return Fraction(1)
        if isinstance(exponent, Number) and exponent.value.denominator == 1:
            return exponent.value
        if not isinstance(exponent, Operation) or is_a(exponent, "inverse"):
            message = (
                "an exponent may hold only whole numbers and directions w, so that it can be decided exactly."
            )
            raise ReadingError(message, exponent.column if isinstance(exponent, Name) else None)
        sizes = [self._size(part, depth) for part in exponent.parts]
        if max(sizes) > limits.EXPONENT:
            raise ReadingError(_TOO_HIGH)
        if exponent.kind == "power":
            return sizes[0] ** int(sizes[1])
        return prod(sizes, start=Fraction(1)) if exponent.kind == "product" else sum(sizes, Fraction(0))


def ratio_advice(typed: str, states: Iterable[str]) -> str | None:
    """For a name such as i_1, which tables give to the ratio of a state."""
    state = next((state for state in states if loose(f"i_{state}") == loose(typed)), None)
    if state is None:
        return None
    return f"For the ratio of state {quoted(state)}, use --state {printable(shlex.quote(state))} and write i."


def _product(factors: Iterable[Node]) -> Node:
    parts = tuple(factors)
    return Operation("product", parts) if len(parts) > 1 else parts[0]
