"""What one routine knows and what it is asked for."""

import random
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property

from sympy import Expr

from symgear.base.errors import NoEquilibriumError
from symgear.derivation.closed_forms import Torque
from symgear.derivation.flow import Demand, find_flow
from symgear.derivation.motion import Motion
from symgear.derivation.numbers import ONE, ZERO
from symgear.derivation.workings import Workings
from symgear.equations import Friction, Relation
from symgear.model.parts import HOUSING
from symgear.render.code.parameters import Parameters
from symgear.solver.elimination import Span

_TRIAL_POINTS = 24


class UndefinedError(Exception):
    """A state has no answer to a task. The message says why."""


@dataclass(frozen=True)
class Wanted:
    speeds: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    """Each a shaft, and the one from which it is seen."""
    torques: Mapping[str, Mapping[Torque, int]] = field(default_factory=dict)
    """Each a sum of port torques and element loads."""


@dataclass(frozen=True)
class Task:
    parameters: Parameters
    workings: Workings
    speeds: Mapping[str, Expr]
    torques: Mapping[str, Expr] = field(default_factory=dict)
    """Both hold independent values only."""
    blend: bool = False
    with_drags: bool = True
    machines: tuple[str, ...] = ()
    """Their powers balance through the variator."""

    @property
    def motion(self) -> Motion:
        return self.workings.motion

    @cached_property
    def drags(self) -> list[Friction]:
        resolve = self.parameters.resolve
        return [
            drag
            for drag in self.workings.train.drags
            if self.with_drags and (resolve(drag.torque) != 0 or resolve(drag.viscous) != 0)
            if self.motion.mode(drag.a, drag.b)
        ]

    @cached_property
    def slipping(self) -> list[Relation]:
        relations = self.workings.train.relations
        return [r for r in relations if r.slip is not None and self.parameters.resolve(r.slip) != 0]

    @cached_property
    def _port_span(self) -> Span[str]:
        sensed = self.motion.span(self.speeds)
        ports = self.motion.system.ports
        return self.motion.span(port for port in ports if sensed.express(self.motion.mode(port)) is not None)

    def follows_ports(self, shaft: str, relative_to: str = HOUSING) -> bool:
        """False for a speed that idles, even if a sensor reads it: no torque holds it steady."""
        return self._port_span.express(self.motion.mode(shaft, relative_to)) is not None

    def require_defined(self) -> None:
        for drag in self.drags:
            if not self.follows_ports(drag.a, drag.b):
                raise UndefinedError(f"{drag} acts on a shaft that idles")
        if any(isinstance(torque, str) for torque in self.uncertain):
            raise UndefinedError(
                "the losses depend on how redundant paths share the load, or on an idling speed"
            )

    @cached_property
    def uncertain(self) -> frozenset[Torque]:
        """The torques that statics does not fix, as the engine finds them at points in all quadrants."""
        uncertain = set[Torque](self.motion.indeterminate)
        if self.motion.redundant or len(self._port_span.labels) < self.motion.freedom:
            chance = random.Random(0)
            for _ in range(_TRIAL_POINTS):
                uncertain |= self._uncertain_at(chance)
        return frozenset(uncertain)

    def _uncertain_at(self, chance: random.Random) -> frozenset[Torque]:
        def any_value() -> Fraction:
            return Fraction(chance.choice((1, -1)) * chance.randrange(1, 1000))

        numbers = replace(self.parameters.varied, slips={})
        demand = Demand(
            {port: any_value() for port in self._port_span.labels},
            {port: ZERO if torque == 0 else any_value() for port, torque in self.torques.items()},
            {drag: numbers.drags[drag] for drag in self.drags},
            dict.fromkeys(self.machines, ONE),
        )
        try:
            flow = find_flow(Motion(self.motion.system, numbers.ratios), numbers, demand)
        except NoEquilibriumError:
            return frozenset()
        return flow.uncertain if flow else frozenset()
