"""Collects the statements of one routine."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from sympy import Expr, Gt, Lt, S, Symbol

from symgear.base.names import Namer
from symgear.render.code.identifiers import RESERVED, plain_name
from symgear.render.code.plan import SIGN, Choose, Let, Loop, Reject, Statement, Status


class Block:
    def __init__(self, arguments: Iterable[str]) -> None:
        self.body: list[Statement] = []
        self.known: dict[Hashable, Any] = {}
        """What has been computed and is still in scope."""
        self.searching = False
        self._namer = Namer((*RESERVED, *arguments))

    def symbol(self, wanted: str) -> Symbol:
        return Symbol(self._namer.fresh(plain_name(wanted)))

    def recall(self, value: Expr) -> Expr:
        return -self.known[-value] if -value in self.known else self.known.get(value, value)

    def let(self, wanted: str, value: Expr, comment: str = "") -> Expr:
        """A name for the value, unless it is a single symbol or number, or has a name already."""
        value = self.recall(value)
        if value.is_Atom or (-value).is_Atom:
            return value
        self.known[value] = self.symbol(wanted)
        self.body.append(Let(self.known[value], value, comment))
        return self.known[value]

    def variable(self, wanted: str, start: Expr = S.Zero) -> Symbol:
        name = self.symbol(wanted)
        self.body.append(Let(name, start, changes=True))
        return name

    def sign(self, value: Expr) -> Expr:
        if value.is_Rational:
            return S(int(bool(value > 0)) - int(bool(value < 0)))
        scale, rest = value.as_coeff_Mul()
        return self.sign(scale) * SIGN(rest)

    def reject(self, condition: Expr, status: Status | None, comment: str = "") -> None:
        if condition is not S.false and (condition, status) not in self.known:
            self.known[condition, status] = True
            self.body.append(Reject(condition, status, comment))

    def by_sign(self, sign: Expr, options: Mapping[int, Mapping[str, Expr]]) -> dict[str, Expr]:
        """Named values for a sign of +1, -1 and 0. Without an entry, a sign counts as 0."""
        names: dict[tuple[Expr, ...], Symbol] = {}
        results = {}
        for name in options[0]:
            column = tuple(values[name] for values in options.values())
            opposite = tuple(-value for value in column)
            if len(set(column)) == 1:
                results[name] = column[0]
            elif opposite in names:
                results[name] = -names[opposite]
            else:
                results[name] = names[column] = names.get(column) or self.symbol(name)
        chosen = {way: {names[column]: column[k] for column in names} for k, way in enumerate(options)}
        cases = [(test(sign, 0), chosen[way]) for way, test in ((1, Gt), (-1, Lt)) if way in chosen]
        if names:
            self.body.append(Choose(cases, chosen[0]))
        return results

    @contextmanager
    def loop(self, wanted: str, count: int, comment: str, searching: bool = False) -> Iterator[Symbol]:
        outer = self.body, self.known, self.searching
        index = self.symbol(wanted)
        self.body, self.known, self.searching = [], dict(self.known), searching
        yield index
        loop = Loop(index, count, self.body, comment)
        self.body, self.known, self.searching = outer
        self.body.append(loop)
