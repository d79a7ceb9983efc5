"""Runs a plan, depth first and a chunk at a time, so that memory stays bounded."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from sympy import Dummy, Symbol

from symgear.analyses.search.conditions import Condition
from symgear.analyses.search.plan import Block, Planner, Step
from symgear.analyses.search.polynomials import Array, Rows, joined, length, take

_CHUNK = 2**14
_TRIES_PER_CHUNK = 2000
_ORIGIN = Dummy("origin")
"""The column that holds a candidate's row in the first table."""


class ExhaustedError(Exception):
    """The budget is spent."""


@dataclass
class Budget:
    """Work is counted in candidates tried and not in time, so that a search always gives the same result."""

    most: float
    spent: float = 0

    def spend(self, tries: float) -> None:
        self.spent += tries
        if self.spent > self.most:
            raise ExhaustedError


class _Join:
    def __init__(self, step: Step, table: Rows) -> None:
        self._step, self._table, self._keys = step, table, np.zeros(length(table))
        if step.inverses:
            keys = step.inverses[0].keys(table)
            order = np.argsort(keys, kind="stable")
            self._table, self._keys = take(table, order), keys[order]

    def _slices(self, rows: Rows) -> tuple[Array, Array]:
        """Where each candidate's part of the table starts, and how long it is."""
        starts, stops = np.zeros(length(rows), np.int64), np.full(length(rows), len(self._keys))
        for inverse in self._step.inverses:
            low, high = inverse.interval(rows)
            starts = np.maximum(starts, np.searchsorted(self._keys, low, "left"))
            stops = np.minimum(stops, np.searchsorted(self._keys, high, "right"))
        return starts, np.maximum(stops - starts, 0)

    def chunks(self, rows: Rows) -> Iterator[Rows]:
        starts, sizes = self._slices(rows)
        ends = np.cumsum(sizes)
        for first in range(0, int(sizes.sum()), _CHUNK):
            last = min(first + _CHUNK, int(ends[-1]))
            low, high = np.searchsorted(ends, [first, last - 1], "right")
            stops = ends[low : high + 1]
            shares = np.minimum(stops, last) - np.maximum(stops - sizes[low : high + 1], first)
            owners = np.repeat(np.arange(low, high + 1), shares)
            places = np.arange(first, last) + (starts[owners] + sizes[owners] - ends[owners])
            yield take(rows, owners) | take(self._table, places)

    def passing(self, rows: Rows) -> Rows:
        return _passing(rows, self._step.closed)


def _passing(rows: Rows, conditions: Sequence[Condition]) -> Rows:
    for condition in conditions:
        if length(rows):
            rows = take(rows, np.asarray(condition.holds(rows), bool))
    return rows


def _descend(rows: Rows, joins: Sequence[_Join], visit: Callable[[Rows], None]) -> Iterator[Rows]:
    if not joins:
        yield rows
    elif length(rows):
        for chunk in joins[0].chunks(rows):
            visit(chunk)
            yield from _descend(joins[0].passing(chunk), joins[1:], visit)


def _table(planner: Planner, step: Step) -> Rows:
    """Every value of the block that meets the conditions within it."""
    order = sorted((s for s in planner.ranges if s in step.block), key=lambda symbol: planner.size([symbol]))
    joins = []
    for index, symbol in enumerate(order):
        single = planner.step(frozenset(order[:index]), frozenset([symbol]))
        low, high = planner.ranges[symbol]
        joins.append(_Join(single, _passing({symbol: np.arange(low, high + 1)}, single.inner)))
    parts = [{s: rows[s] for s in order} for rows in _descend({_ORIGIN: np.zeros(1)}, joins, lambda _: None)]
    return joined(parts) if parts else {symbol: np.zeros(0, np.int64) for symbol in order}


class Walk:
    """Yields every candidate that meets all conditions, those with small counts in the first block first."""

    def __init__(
        self, planner: Planner, groups: Sequence[Block], budget: Budget, show: Callable[[float], None]
    ):
        self._budget, self._show = budget, show
        first, *others = planner.cheapest(groups)
        table = _table(planner, first)
        self.leading: list[Symbol] = [s for s in table if planner.size([s]) > 1] or list(table)
        sizes = np.max([abs(table[symbol]) for symbol in self.leading], axis=0)
        order = np.argsort(sizes, kind="stable")
        self._sizes, self._origin = sizes[order], 0
        self._first = take(table, order) | {_ORIGIN: np.arange(len(order))}
        self._joins = [_Join(step, _table(planner, step)) for step in others]

    @property
    def reached(self) -> int:
        """All candidates whose `leading` counts are below this have been tried."""
        return int(self._sizes[self._origin])

    def _visit(self, chunk: Rows) -> None:
        self._origin = int(chunk[_ORIGIN][0])
        self._show(max(self._origin / len(self._sizes), self._budget.spent / self._budget.most))
        self._budget.spend(length(chunk) + _TRIES_PER_CHUNK)

    def __iter__(self) -> Iterator[Rows]:
        for start in range(0, len(self._sizes), _CHUNK):
            chunk = take(self._first, slice(start, start + _CHUNK))
            self._visit(chunk)
            for rows in _descend(chunk, self._joins, self._visit):
                if length(rows):
                    yield {symbol: column for symbol, column in rows.items() if symbol is not _ORIGIN}
