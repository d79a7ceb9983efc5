"""The last word on candidates that meet the ratios: are they drives, and do their losses meet the demands?"""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from symgear.analyses.search.losses import ACCURACY, Efficiencies, Losses
from symgear.analyses.search.polynomials import Array, Rows, length, take
from symgear.analyses.search.request import Demands
from symgear.analyses.search.space import Space, require_values
from symgear.analyses.search.walk import Budget
from symgear.base.errors import SymgearError
from symgear.base.names import quoted
from symgear.derivation.derive import derive
from symgear.derivation.state import State

_TRIES_PER_DERIVATION = 100_000


class Judge:
    def __init__(self, space: Space, losses: Sequence[Losses], demands: Demands, ranks: bool) -> None:
        """With `ranks`, the efficiency is needed even if nothing is demanded of it."""
        self._space, self._losses, self._demands = space, losses, demands
        self._weighs = ranks or bool(demands)
        if self._weighs:
            require_values([symbol for each in losses for symbol in each.lacking])

    def accepted(self, rows: Rows, budget: Budget) -> Iterator[tuple[Rows, Array]]:
        """The matches, with the lowest efficiency of each if that is needed."""
        passes, doubtful = np.ones(length(rows), bool), np.zeros(length(rows), bool)
        lowest = np.ones(length(rows))
        for losses in self._losses:
            budget.spend(length(rows) * (losses.cost if self._weighs else 1))
            doubtful |= losses.special(rows)
            if self._weighs:
                found = losses.efficiencies(rows)
                least = float(self._demands.min_efficiency or 0)
                doubtful |= found.doubtful | (bool(least) & (abs(found.forward - least) < ACCURACY))
                passes &= self._meets(found.forward, found.backward, least)
                lowest = np.minimum(lowest, found.forward)
        yield take(rows, passes & ~doubtful), lowest[passes & ~doubtful]
        for index in np.flatnonzero(doubtful):
            budget.spend(_TRIES_PER_DERIVATION * len(self._losses))
            row = take(rows, slice(index, index + 1))
            if (efficiency := self._exactly(row)) is not None:
                yield row, np.array([efficiency])

    def _meets(self, forward: Array, backward: Array, least: float | Fraction) -> Array:
        passes: Array = (forward >= least) & ((forward > 0) | (not self._demands))
        if self._demands.back_drivable:
            passes &= backward > 0
        if self._demands.self_locking:
            passes &= backward == 0
        return passes

    def _states(self, row: Rows) -> list[State]:
        values = {symbol.name: int(row[symbol][0]) for symbol in self._space.ranges}
        derivation = derive(self._space.counts.gearbox.using(values=values))
        return [derivation[losses.drive.state] for losses in self._losses]

    def _exactly(self, row: Rows) -> float | None:
        """None if the candidate is no match."""
        lowest = 1.0
        for losses, state in zip(self._losses, self._states(row), strict=True):
            if state.ratio is None or _links(state) != [
                link.name for link in losses.drive.motion.system.links
            ]:
                return None
            if self._weighs:
                forward, backward = _efficiencies(state)
                if forward is None:
                    raise SymgearError(
                        f"the efficiency of state {quoted(state.name)} has no value to search by. "
                        "Run derive, which says why."
                    )
                both = (
                    np.array([forward], object),
                    np.array([np.nan if backward is None else backward], object),
                )
                if not self._meets(*both, self._demands.min_efficiency or 0)[0]:
                    return None
                lowest = min(lowest, float(forward))
        return lowest

    def efficiencies(self, rows: Rows) -> list[Efficiencies]:
        """Of matches, for each state."""
        found = [losses.efficiencies(rows) for losses in self._losses]
        for index in np.flatnonzero(np.any([each.doubtful for each in found], axis=0)):
            for each, state in zip(found, self._states(take(rows, slice(index, index + 1))), strict=True):
                each.forward[index], each.backward[index] = np.array(_efficiencies(state), float)
        return found


def _links(state: State) -> list[str]:
    return [link.name for link in state.equations.links]


def _efficiencies(state: State) -> tuple[Fraction | None, Fraction | None]:
    forward, backward = (each.exact if each else None for each in (state.efficiency, state.efficiency_back))
    return (
        Fraction(0) if state.workings.forward.locks else forward,
        Fraction(0) if state.self_locking else backward,
    )
