"""A search as counts, ranges and conditions."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import networkx as nx
import numpy as np
from sympy import Expr, Symbol

from symgear.analyses.search.conditions import Band, Condition
from symgear.analyses.search.constraints import Assembly, band, constraints
from symgear.analyses.search.drives import Drive
from symgear.analyses.search.plan import Block, Planner
from symgear.analyses.search.request import Target
from symgear.analyses.search.space import Space
from symgear.base.errors import SymgearError
from symgear.base.numbers import decimal_text

_ERRORS = (Fraction(0), *(Fraction(1, 4**power) for power in range(16, 0, -1)))
_LEAST_SHARE = 1e-4


@dataclass(frozen=True)
class Narrowing:
    """A part of the search that holds everything that ranks before the rest."""

    error: Fraction | None = None
    size: int | None = None

    def includes(self, worst: float) -> bool:
        """Whether an error or a size surely lies within it."""
        if self.error is not None:
            return worst * (1 + 1e-9) <= self.error
        return self.size is None or worst <= self.size

    def __str__(self) -> str:
        if self.error is not None:
            return f"an error above {decimal_text(100 * self.error, 2)} %"
        return "" if self.size is None else f"a count above {self.size}"


class Problem:
    def __init__(
        self, space: Space, drives: Sequence[Drive], targets: Mapping[str, Target], assembly: Assembly
    ):
        self.space, self.drives, self.targets = space, drives, targets
        self.ratios = {drive.state: drive.ratio_in(space) for drive in drives}
        self._constraints = constraints(space, assembly)

    def relevant(self, losses: bool) -> set[Symbol]:
        """The counts that a target depends on or that were given a range, and all those tied to them."""
        counts = self.space.counts
        terms = [*counts.asked, *(term for drive in self.drives for term in drive.loss_terms if losses)]
        seeds = {symbol for ratio in self.ratios.values() for symbol in ratio.symbols}
        if not seeds:
            raise SymgearError(
                "no tooth count changes this ratio. Give the gears teeth, or a symbol its --range."
            )
        seeds |= {s for term in terms for s in counts.resolved(term).free_symbols if s in self.space.ranges}
        ties = nx.utils.UnionFind(self.space.ranges)
        for symbols in (seeds, *(condition.symbols for condition in self._constraints)):
            ties.union(*symbols)
        return next(set(together) for together in ties.to_sets() if seeds <= together)

    @cached_property
    def sizes(self) -> list[Expr]:
        """Every count that the search changes or fixes, made positive."""
        counts = self.space.counts
        named = [counts.way(symbol) * symbol for symbol in self.space.ranges if counts.is_count(symbol)]
        return list(dict.fromkeys([*named, *filter(self.space.varies, counts.gears)]))

    @cached_property
    def groups(self) -> list[Block]:
        """The counts of each basic ratio, and of each set with its planet."""
        counts = self.space.counts
        slots = counts.gearbox.symbols.slots
        terms = [[relation.i0] for relation in self.drives[0].motion.system.train.relations]
        terms += [[slots["sets", key[1], "i0"], slot] for key, slot in slots.items() if key[-1] == "z_planet"]
        groups = ({s for term in group for s in counts.resolved(term).free_symbols} for group in terms)
        return [frozenset(group & self.space.ranges.keys()) for group in groups]

    def narrowings(self, by_size: bool) -> Iterator[Narrowing]:
        """Ever wider parts, and last the whole."""
        if by_size:
            size, most = 4, max(max(map(abs, ends)) for ends in self.space.ranges.values())
            while (size := size + 1 + size // 8) < most:
                yield Narrowing(size=size)
        else:
            widest = max((target.high - target.ratio) / abs(target.ratio) for target in self.targets.values())
            yield from (Narrowing(error=error) for error in _ERRORS if error < widest)
        yield Narrowing()

    def planner(self, narrowing: Narrowing) -> Planner | None:
        """None if it is plain that nothing fits."""
        ranges = dict(self.space.ranges)
        conditions: list[Condition] = [*self._constraints]
        if (most := narrowing.size) is not None:
            for symbol in filter(self.space.counts.is_count, self.space.ranges):
                ranges[symbol] = max(ranges[symbol][0], -most), min(ranges[symbol][1], most)
            derived = (size for size in self.sizes if not (size.is_Symbol or (-size).is_Symbol))
            conditions += [band(self.space, size, (1, most)) for size in derived]
        conditions += [self._band(state, narrowing.error) for state in self.targets]
        # Some conditions are the same for all counts, such as the ratio of a direct gear.
        corner = {symbol: np.array([low]) for symbol, (low, _) in ranges.items()}
        if any(low > high for low, high in ranges.values()) or not all(
            np.all(condition.holds(corner)) for condition in conditions if not condition.symbols
        ):
            return None
        return Planner(ranges, [condition for condition in conditions if condition.symbols])

    def _band(self, state: str, error: Fraction | None) -> Band:
        target = self.targets[state]
        reach = target.high - target.ratio
        reach = reach if error is None else min(reach, error * abs(target.ratio))
        share = min(max(float(2 * reach / abs(target.ratio)), _LEAST_SHARE), 1)
        return Band(self.ratios[state], target.ratio - reach, target.ratio + reach, share)
