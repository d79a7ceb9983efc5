"""The power directions of a drive, forwards and backwards, and how far the numbers decide them."""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import cached_property

from sympy import Expr

from symgear.derivation.closed_forms import ClosedForms
from symgear.derivation.domain import Domain
from symgear.derivation.flow import Flow, unit_flow
from symgear.derivation.freewheels import freewheel_margins
from symgear.derivation.motion import Motion, difference
from symgear.derivation.numbers import ONE
from symgear.derivation.writer import Context
from symgear.equations import Relation
from symgear.solver.factored import TooLargeError


class Direction:
    """One direction of power through a drive."""

    def __init__(self, context: Context, forms: ClosedForms, backwards: bool) -> None:
        self._context, self._forms, self._backwards = context, forms, backwards
        self._symbols = context.train.symbols

    @cached_property
    def flow(self) -> Flow | None:
        """For the given numbers, with stand-ins for the missing ones."""
        return unit_flow(self._forms.motion, self._context.numbers[0], self._backwards)

    @property
    def certain(self) -> bool:
        """False where the efficiency depends on how redundant paths share the load."""
        return self.flow is None or self.flow.uncertain.isdisjoint(self._forms.motion.system.ports)

    def w(self, relation: Relation) -> int | None:
        return self.flow.w[relation] if self.flow and self.decided else None

    @cached_property
    def decided(self) -> bool:
        """Whether these directions hold whatever the missing teeth, with missing efficiencies near 1."""
        return self.freewheels_decided and (self._missing_teeth_cancel or self._proved(self._near_one))

    def _near_one(self, loss: Expr) -> Fraction | None:
        return ONE if loss in self.missing_losses else None

    @cached_property
    def freewheels_decided(self) -> bool:
        """Whether the same freewheels lock for the driving input, whatever the missing teeth."""
        if not self._context.train.freewheels or self._context.ratios_known:
            return True
        domain = Domain(self._forms, self._symbols.value)
        with suppress(TooLargeError, ZeroDivisionError):
            return all(domain.sign(margin) == 1 for margin in freewheel_margins(self._forms, domain, {}, 1))
        return False

    @cached_property
    def locks(self) -> bool | None:
        """None where that depends on missing values."""
        if not self.freewheels_decided:
            return None
        if self._missing_teeth_cancel and (self.flow is None or not self.missing_losses):
            return self.flow is None
        return False if self._proved(lambda _: None) else None

    @cached_property
    def missing_losses(self) -> list[Expr]:
        """The efficiencies and slips of loaded, rolling relations that have no value."""
        if self.flow is None or not self._symbols.missing:
            return []
        used = [
            (r.etas[w < 0], *([1 - r.slip] if r.slip is not None else []))
            for r, w in self.flow.w.items()
            if w
        ]
        return [loss for losses in used for loss in losses if self._symbols.value(loss) is None]

    @cached_property
    def _missing_teeth_cancel(self) -> bool:
        if self._context.ratios_known:
            return True
        first, second = self._context.numbers[:2]
        motions = (
            self._forms.motion,
            Motion(self._forms.motion.system, second.ratios, self._forms.motion.independent),
        )
        # A direction that locks has no flow to compare, but the other one runs through the same gears.
        backwards = self._backwards == (self.flow is not None)
        one, other = (
            unit_flow(m, numbers, backwards) for m, numbers in zip(motions, (first, second), strict=True)
        )
        return one is not None and other is not None and _rolling_powers(one) == _rolling_powers(other)

    def _proved(self, assumed: Callable[[Expr], Fraction | None]) -> bool:
        """Shows that every rolling power has the sign of its w for all possible values of what is missing."""
        if self.flow is None:
            return False
        forms, w = self._forms, self.flow.w
        domain = Domain(forms, lambda meaning: self._symbols.value(meaning) or assumed(meaning))
        source = forms.structure.free_speeds[0]
        one, zero = forms.ring.one, forms.ring.number(0)
        with suppress(TooLargeError, ZeroDivisionError):
            # With the input turning forwards, its torque is positive when it drives.
            driving = domain.ring.number(-1 if self._backwards else 1)
            for relation in filter(forms.motion.independent.__contains__, w):
                load = forms.torques.canonical({relation: one}).get(source, zero)
                rolling = forms.speeds.canonical(difference(relation.a, relation.c, one)).get(source, zero)
                if domain.sign(driving * domain.torque(load, w) * domain.speed(rolling, w)) != w[relation]:
                    return False
            return domain.sign(domain.torque(forms.ratio, w) / domain.speed(forms.ratio, w)) == 1
        return False


def _rolling_powers(flow: Flow) -> list[Fraction]:
    return [flow.loads[relation] * (speed or 0) for relation, speed in flow.rolling.items()]
