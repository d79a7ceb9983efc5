"""The order in which generated code finds the power directions, and what it has to guess on the way."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from sympy import Expr, Symbol

from symgear.base import limits
from symgear.derivation.closed_forms import Torque
from symgear.derivation.domain import Range
from symgear.render.code.terms import Form, Terms
from symgear.solver.factored import Factor, TooLargeError

_MARGIN = Fraction(999, 1000)  # ranges are open


@dataclass(frozen=True, eq=False)
class Loss:
    """A gear, or the variator, whose η^w depends on the sign of its load times its rolling speed."""

    name: str
    label: str
    load: Torque
    rolling: Form
    etas: tuple[Expr, Expr]
    variable: Symbol

    @property
    def bounds(self) -> Range:
        low, high = (Fraction(eta.p, eta.q) * _MARGIN if eta.is_Rational else None for eta in self.etas)
        return Range(low or 0, high and 1 / high)


class Decisions:
    """A load's sign is read off once it no longer depends on the gears that are still open.

    Where none can be, the sign of a denominator is guessed, which may settle many loads at once, or else that
    of one load.
    """

    def __init__(self, terms: Terms, loads: Mapping[Loss, Form]) -> None:
        self._terms = terms
        self._needs = {loss: terms.open_factors(form) for loss, form in loads.items()}
        self._waiting = list(loads)
        self.guessed: list[Loss | Factor] = []
        self.plain: list[Loss] = []
        """Decided before any guess."""
        self.searched: list[Loss] = []
        while self._waiting:
            ready = self._ready(self.guessed) or self._guess()
            (self.searched if self.guessed else self.plain).extend(ready)
            self._waiting = [loss for loss in self._waiting if loss not in ready]
        if len(self.guessed) > limits.CODE_GUESSES:
            raise TooLargeError

    def _waits_for(self, loss: Loss, guessed: list[Loss | Factor]) -> list[Loss]:
        signs, values = self._needs[loss]
        factors = [*(factor for factor in signs if factor not in guessed), *values]
        symbols = {symbol for factor in factors for symbol in self._terms.symbols(factor)}
        return [other for other in self._waiting if other.variable in symbols]

    def _ready(self, guessed: list[Loss | Factor]) -> list[Loss]:
        return [loss for loss in self._waiting if not self._waits_for(loss, guessed)]

    def _guess(self) -> list[Loss]:
        poles = [factor for loss in self._waiting for factor, e in self._needs[loss][0].items() if e < 0]
        pole = max(poles, key=lambda factor: len(self._ready([*self.guessed, factor])), default=None)
        if pole is not None and (ready := self._ready([*self.guessed, pole])):
            self.guessed.append(pole)
            return ready
        awaited = [other for loss in self._waiting for other in self._waits_for(loss, self.guessed)]
        loss = max(self._waiting, key=awaited.count)
        self.guessed.append(loss)
        return [loss]
