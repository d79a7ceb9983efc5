"""Solves linear equations by substitution, one unknown at a time, and records each step.

An equation with one unknown left is solved for it. Where there is none, one unknown is carried along until
an equation closes the loop.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass

from sympy import Symbol

from symgear.solver.elimination import accumulate
from symgear.solver.factored import LEAF, Product, TooLargeError

Form = dict[Symbol, Product]
"""Σ coefficient · symbol."""
_MOST_UNKNOWNS_TRIED = 10
_COST_OF_A_STEP = 10 * LEAF


@dataclass(frozen=True, eq=False)
class Move:
    row: int | None
    """The equation that is solved, or None where results are put into the first of `uses`."""
    unknown: Symbol
    result: Form
    uses: tuple["Move", ...]
    collected: Form | None = None
    """Where a loop closes: the equation with earlier results put in."""


def add(first: Product, second: Product) -> Product:
    try:
        return first + second
    except TooLargeError:
        return first.add_compactly(second)


def substitute(
    rows: Sequence[Form],
    free: Collection[Symbol],
    wanted: Sequence[Symbol],
    nonzero: Callable[[Product], bool],
) -> list[Move]:
    """The shortest way found to the wanted unknowns. Only what is `nonzero` is ever divided by."""
    unknowns = list(
        dict.fromkeys([*wanted, *(symbol for row in rows for symbol in row if symbol not in free)])
    )
    ways = []
    for first in unknowns[: _MOST_UNKNOWNS_TRIED if len(unknowns) <= _MOST_UNKNOWNS_TRIED else 1]:
        pencil = _Pencil(free, [first, *unknowns], nonzero)
        ways.append(pencil.run(dict(enumerate(rows)), wanted))
        if not pencil.carried:
            break
    return min(ways, key=_cost, default=[])


def _cost(moves: list[Move]) -> int:
    return sum(_COST_OF_A_STEP + sum(share.length for share in move.result.values()) for move in moves)


class _Pencil:
    def __init__(
        self, free: Collection[Symbol], preferred: list[Symbol], nonzero: Callable[[Product], bool]
    ) -> None:
        self._free, self._preferred, self._nonzero = free, preferred, nonzero
        self.carried: list[Symbol] = []
        self._moves: list[Move] = []
        self._solved: dict[Symbol, Move] = {}

    def run(self, pending: dict[int, Form], wanted: Sequence[Symbol]) -> list[Move]:
        while pending:
            unknowns = {index: self._unknowns(row) for index, row in pending.items()}
            ready = [
                index
                for index, symbols in unknowns.items()
                if not symbols or (len(symbols) == 1 and self._nonzero(pending[index][symbols[0]]))
            ]
            if ready:
                index = min(ready, key=lambda index: (len(unknowns[index]), len(pending[index])))
                self._solve(index, pending.pop(index), unknowns[index])
            else:
                fewest = min(map(len, unknowns.values()))
                nearest = {s for symbols in unknowns.values() if len(symbols) == fewest for s in symbols}
                self.carried.append(next(symbol for symbol in self._preferred if symbol in nearest))
        needed = {self._current(symbol) for symbol in wanted if symbol in self._solved}
        for move in reversed(self._moves):
            if move in needed:
                needed.update(move.uses)
        return [move for move in self._moves if move in needed]

    def _unknowns(self, row: Form) -> list[Symbol]:
        return [s for s in row if s not in self._free and s not in self._solved and s not in self.carried]

    def _solve(self, index: int, row: Form, unknowns: list[Symbol]) -> None:
        total, uses = self._put_in(row)
        candidates = unknowns or [s for s in self.carried if s in total and self._nonzero(total[s])]
        if candidates:
            unknown = candidates[-1]
            result = {symbol: -share / total[unknown] for symbol, share in total.items() if symbol != unknown}
            self._record(Move(index, unknown, result, uses, total if uses and not unknowns else None))

    def _put_in(self, form: Mapping[Symbol, Product]) -> tuple[Form, tuple[Move, ...]]:
        uses = {symbol: self._current(symbol) for symbol in form if symbol in self._solved}
        total = {symbol: share for symbol, share in form.items() if symbol not in uses}
        for symbol, move in uses.items():
            accumulate(total, move.result, form[symbol], add)
        return total, tuple(uses.values())

    def _current(self, symbol: Symbol) -> Move:
        """Its result, brought up to date if an unknown that it carries has been found since."""
        move = self._solved[symbol]
        if any(other in self._solved for other in move.result):
            result, uses = self._put_in(move.result)
            self._record(Move(None, symbol, result, (move, *uses)))
        return self._solved[symbol]

    def _record(self, move: Move) -> None:
        self._moves.append(move)
        self._solved[move.unknown] = move
