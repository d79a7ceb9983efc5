"""Chooses the order in which counts are placed. The order changes the time, never the result."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from math import prod

from sympy import Symbol

from symgear.analyses.search.conditions import Band, Condition
from symgear.analyses.search.counts import Ends
from symgear.analyses.search.inverse import Inverse, invert

Block = frozenset[Symbol]
_LARGEST_TABLE = 1_500_000
_PLANS_KEPT = 12


@dataclass(frozen=True)
class Step:
    """Joins the candidates so far with a table of the values of a block of counts."""

    block: Block
    inner: tuple[Condition, ...]
    """The conditions that the table meets."""
    inverses: tuple[Inverse, ...]
    """The bands that tell which part of the table can fit a candidate. They have one key."""
    closed: tuple[Condition, ...]
    """The conditions that tie the block to the counts before it."""


@dataclass(frozen=True)
class _Plan:
    steps: tuple[Step, ...] = ()
    placed: Block = frozenset()
    rows: float = 1
    cost: float = 0


class Planner:
    def __init__(self, ranges: Mapping[Symbol, Ends], conditions: Sequence[Condition]) -> None:
        self.ranges, self._conditions = ranges, conditions
        self._inverses: dict[tuple[Band, Block], Inverse | None] = {}

    def size(self, block: Iterable[Symbol]) -> int:
        return prod(self.ranges[symbol][1] - self.ranges[symbol][0] + 1 for symbol in block)

    def step(self, placed: Block, block: Block) -> Step:
        known = placed | block
        due = [c for c in self._conditions if c.symbols <= known and not c.symbols <= placed]
        closed = tuple(condition for condition in due if not condition.symbols <= block)
        solved = [inverse for c in closed if isinstance(c, Band) and (inverse := self._inverse(c, block))]
        key = min(solved, key=lambda inverse: inverse.band.share).key if solved else None
        inner = tuple(condition for condition in due if condition not in closed)
        return Step(block, inner, tuple(inverse for inverse in solved if inverse.key == key), closed)

    def _inverse(self, band: Band, block: Block) -> Inverse | None:
        if (band, block) not in self._inverses:
            self._inverses[band, block] = invert(band, block, self.ranges)
        return self._inverses[band, block]

    def cheapest(self, groups: Iterable[Block]) -> tuple[Step, ...]:
        """A beam search over single counts and the `groups` that belong together, such as those of a set."""
        fixed = frozenset(symbol for symbol in self.ranges if self.size([symbol]) == 1)
        blocks = list(dict.fromkeys([*(frozenset([symbol]) for symbol in self.ranges), *groups]))
        levels: list[dict[Block, _Plan]] = [{} for _ in range(len(self.ranges) + 1)]
        levels[0][frozenset()] = _Plan()
        for level in levels[:-1]:
            for plan in sorted(level.values(), key=lambda plan: plan.cost + plan.rows)[:_PLANS_KEPT]:
                for block in dict.fromkeys((block | fixed) - plan.placed for block in blocks):
                    if block and self.size(block) <= _LARGEST_TABLE:
                        longer = self._extended(plan, block)
                        rival = levels[len(longer.placed)].setdefault(longer.placed, longer)
                        if longer.cost < rival.cost:
                            levels[len(longer.placed)][longer.placed] = longer
        return next(iter(levels[-1].values())).steps

    def _extended(self, plan: _Plan, block: Block) -> _Plan:
        step = self.step(plan.placed, block)
        table = max(self.size(block) * prod(condition.share for condition in step.inner), 1)
        tried = plan.rows * table * min((inverse.band.share for inverse in step.inverses), default=1)
        rows = max(plan.rows * table * prod(condition.share for condition in step.closed), 1)
        cost = plan.cost + self.size(block) + 3 * plan.rows + tried
        return _Plan((*plan.steps, step), plan.placed | block, min(rows, 1e200), cost)
