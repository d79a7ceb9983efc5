"""Turns passages into definitions and claims, with every name looked up."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction

from symgear.analyses.check.claim import Claim, lone_number
from symgear.analyses.check.grammar import Chain, ReadingError
from symgear.analyses.check.scope import Scope
from symgear.analyses.check.spelling import loose, plain
from symgear.analyses.check.tree import Name, Node, is_a, names_in, negative, quotient, show
from symgear.analyses.check.vocabulary import Vocabulary, reaction
from symgear.base.errors import SymgearError
from symgear.base.names import printable

_NAMED_TERM = re.compile(r"t[0-9]+")
_MOST_ERRORS = 10
_MOST_LOOKED_AHEAD = 10
_AROUND_CARET = 50


@dataclass(eq=False)
class Statement:
    """A passage of the user's. It may define a name, make claims, or both, as in k = a/b = 2."""

    source: str | None
    line: int
    text: str
    chain: Chain | SymgearError
    continues: bool = False
    read: str = ""
    defines: Name | None = None
    claims: list[Claim] = field(default_factory=list)
    subject: tuple[Node, ...] = ()

    def fault(self, error: SymgearError) -> str:
        """The message with its place, the text and a caret."""
        lines = [f"{printable(self.source)}:{self.line}: {error}" if self.source else str(error)]
        column = error.column if isinstance(error, ReadingError) else None
        start = max((column or 0) - _AROUND_CARET, 0)
        lead = "  " + "…" * bool(start)
        lines += [lead + printable(self.text[start : start + 2 * _AROUND_CARET])] * bool(self.text.strip())
        if column is not None:
            lines.append(" " * len(lead + printable(self.text[start:column])) + "^")
        return "\n".join(lines)

    @property
    def first_name(self) -> Name | None:
        """The name that stands alone on the left, as typed."""
        if isinstance(self.chain, Chain) and len(self.chain.sides) > 1 and not self.continues:
            first, *others = self.chain.sides[0]
            return first if isinstance(first, Name) and not others else None
        return None


class Reader:
    """Reads statements in order. A name may be used before the line that defines it, as with "where"."""

    def __init__(self, words: Vocabulary, scope: Scope, statements: Sequence[Statement]) -> None:
        self._words, self._scope, self._statements = words, scope, statements
        self._givens: dict[str, Node] = {}
        self._open: list[Statement] = []
        self._terms_follow = False

    def read(self) -> None:
        """Raises one error with all that cannot be read."""
        faults: list[str] = []
        for index, statement in enumerate(self._statements):
            try:
                if not statement.read:
                    self._read(index)
            except SymgearError as error:
                faults.append(statement.fault(error))
                self._open.clear()
                if statement.first_name and len(faults) < _MOST_ERRORS:
                    self._scope.excuse(statement.first_name.key)
            if len(faults) == _MOST_ERRORS:
                break
        if faults:
            raise SymgearError("\n".join(faults))

    def _read(self, index: int) -> None:
        statement = self._statements[index]
        if isinstance(statement.chain, SymgearError):
            raise statement.chain
        self._open.append(statement)
        typed = statement.first_name
        is_new = typed is not None and self._is_definition(typed, statement.chain)
        start = self._subject_before(index) if statement.continues else []
        formulas = statement.chain.sides[is_new:]
        self._look_ahead(index, names_in(*(node for side in formulas for node in side)))
        sides = [*start, *(tuple(map(self._scope.resolve, side)) for side in formulas)]
        if typed and is_new:
            if len(sides[0]) > 1:
                raise ReadingError("a name cannot stand for a proportion of three. Define each member.")
            statement.defines = self._scope.define(typed.key, sides[0][0])
            sides.insert(0, (statement.defines,))
        elif typed:
            sides[0] = (self._scope.subject(typed) or sides[0][0],)
        statement.subject = next((side for side in sides if names_in(*side)), sides[0])
        others = [side for side in sides if side is not statement.subject][is_new:]
        if len(sides) < 2:
            raise ReadingError("this is no equation. Write one such as i = n_in/n_out.")
        if is_new or not self._take_as_given(statement, sides):
            statement.claims = [claim for side in others for claim in self._claims(statement, side)]
        statement.read = " = ".join(" : ".join(map(show, side)) for side in sides)
        self._open.pop()

    def _subject_before(self, index: int) -> list[tuple[Node, ...]]:
        if not index or not self._statements[index - 1].subject:
            raise ReadingError("nothing that can be read stands before this equals sign. Add a left side.", 0)
        return [self._statements[index - 1].subject]

    def _is_definition(self, typed: Name, chain: Chain) -> bool:
        return self._is_named_term(typed) or self._scope.is_free_for(typed, chain.sides[1][0])

    def _is_named_term(self, typed: Name) -> bool:
        """symgear's own t_1, t_2, … begin anew with each formula."""
        return bool(_NAMED_TERM.fullmatch(loose(typed.key))) and not self._scope.is_gearbox_name(typed.key)

    def _look_ahead(self, index: int, names: list[Name]) -> None:
        terms = [name for name in names if self._is_named_term(name)]
        own = self._statements[index].first_name
        if terms and not (own and self._is_named_term(own)):
            self._terms_follow |= not all(self._scope.knows(term.key) for term in terms)
            if self._terms_follow:
                self._read_terms_after(index)
        for name in names:
            if not self._scope.knows(name.key) and len(self._open) < _MOST_LOOKED_AHEAD:
                self._read_definition_after(index, name)

    def _read_terms_after(self, index: int) -> None:
        for later, statement in enumerate(self._statements[index + 1 :], index + 1):
            if statement.first_name and self._is_named_term(statement.first_name):
                self._read_early(later)
            elif isinstance(statement.chain, Chain):
                used = names_in(*(node for side in statement.chain.sides for node in side))
                if any(map(self._is_named_term, used)) and not statement.continues:
                    return

    def _read_definition_after(self, index: int, name: Name) -> None:
        for later, statement in enumerate(self._statements[index + 1 :], index + 1):
            if statement.first_name and loose(statement.first_name.key) == loose(name.key):
                self._read_early(later)
                return

    def _read_early(self, index: int) -> None:
        statement, depth = self._statements[index], len(self._open)
        if not statement.read and statement not in self._open:
            with suppress(SymgearError):  # it is reported when its own turn comes
                self._read(index)
            del self._open[depth:]

    def _take_as_given(self, statement: Statement, sides: list[tuple[Node, ...]]) -> bool:
        """n_in = 1000 sets the operating point, since nothing else could decide it."""
        words, state = self._words, self._words.state
        free = {words.speed(port).name: words.speed(port).name for port in state.free_speeds}
        free |= {words.torque(port).name: reaction(port) for port in state.free_torques}
        (name, *more), value = sides[0], sides[-1][0]
        number, meaning = lone_number(value), words.behind(name)
        key = free.get(meaning.key) if isinstance(meaning, Name) else None
        if len(sides) != 2 or more or not (key and number and number.value) or key in self._givens:
            return False
        if state.kind == "drive" and is_a(value, "negative"):
            raise ReadingError(
                "claims about a drive take the input as driving forwards. Give a positive number."
            )
        if words.train.drags and key in words.torques:
            raise ReadingError(
                "with drag, the power directions depend on the load. Use symgear solve for numbers."
            )
        self._givens[key], statement.defines = value, Name(key, plain(show(name)))
        return True

    def _claims(self, statement: Statement, side: tuple[Node, ...]) -> list[Claim]:
        subject = statement.subject
        if len(side) != len(subject):
            raise ReadingError("the two sides have different numbers of members. Check the colons.")
        pairs = [(subject[0], side[0])]
        if len(side) > 1:
            pairs = [
                (quotient(a, subject[0]), quotient(b, side[0])) for a, b in zip(subject, side, strict=True)
            ][1:]
        approximate = isinstance(statement.chain, Chain) and statement.chain.approximate
        claims = []
        for left, right in pairs:
            if isinstance(right, Name) and not isinstance(left, Name) and right.key.startswith("="):
                left, right = right, left
            claims.append(Claim(self._words, left, _with_slack(right, approximate), dict(self._givens)))
        return claims


def _with_slack(side: Node, approximate: bool) -> Node:
    """A whole number that stands alone may be rounded, but eta = 1 or i = 5 is taken at its word."""
    number = lone_number(side)
    if number is None or number.slack or (number.value < 10 and not approximate):
        return side
    rounded = replace(number, slack=Fraction(1, 2))
    return rounded if side is number else negative(rounded)
