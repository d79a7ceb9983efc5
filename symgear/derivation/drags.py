"""Drag torques at an operating point, and the speeds at which drags settle idling shafts."""

from collections.abc import Hashable, Mapping
from fractions import Fraction

from symgear.base.numbers import sign
from symgear.derivation.motion import Motion, Speeds
from symgear.derivation.numbers import ONE, ZERO
from symgear.equations import Friction
from symgear.solver.elimination import Span
from symgear.solver.equilibrium import Column

Frictions = Mapping[Friction, tuple[Fraction, Fraction]]
"""The constant and the viscous part of each drag."""


class DragTerms:
    """What the drags add to the torque balances: known loads, and unknowns where a speed is open.

    A drag with an open speed slips forwards, sticks or slips backwards. Two unknowns cover the three cases:
    with p = u - T and q = u + T, the speed is max(p, 0) + min(q, 0) and the constant torque is u - speed.
    """

    def __init__(self, motion: Motion, given: Mapping[str, Fraction], frictions: Frictions) -> None:
        self._motion, self._given, self._frictions = motion, given, frictions
        self.loads: dict[Hashable, Fraction] = {}
        self.columns: dict[Hashable, tuple[Column, Column]] = {}
        self._known: dict[Friction, Fraction] = {}
        self._open: dict[Friction, dict[Hashable, Fraction]] = {}
        """For each drag with an open speed, that speed's share in each equation that ties speeds."""
        speeds = Speeds(motion, given)
        span: Span[Hashable] = Span()
        for shaft in given:
            span.add(shaft, motion.mode(shaft))
        for drag, (constant, viscous) in frictions.items():
            if (speed := speeds.of(drag.a, drag.b)) is not None:
                self._known[drag] = sign(speed) * constant + viscous * speed
                self._add_load(drag, self._known[drag])
            elif constant or viscous:
                self._open[drag] = {}
                self._tie(drag, span.add(drag, motion.mode(drag.a, drag.b)) or {})
        for drag in self._open:
            self._add_unknowns(drag)

    def _add_load(self, drag: Friction, torque: Fraction) -> None:
        self.loads[drag.a] = self.loads.get(drag.a, ZERO) - torque
        self.loads[drag.b] = self.loads.get(drag.b, ZERO) + torque

    def _tie(self, drag: Friction, shares: Mapping[Hashable, Fraction]) -> None:
        """This drag's speed follows from given speeds and those of earlier drags."""
        if shares:
            equation = (drag, "speed")
            self._open[drag][equation] = ONE
            self.loads[equation] = sum(
                (shares.get(s, ZERO) * speed for s, speed in self._given.items()), ZERO
            )
            for other, ties in self._open.items():
                if other in shares:
                    ties[equation] = -shares[other]

    def _add_unknowns(self, drag: Friction) -> None:
        constant, viscous = self._frictions[drag]

        def column(gap: int, torque: Fraction, speed: int) -> Column:
            ties = {equation: share * speed for equation, share in self._open[drag].items()}
            return {(drag, "gap"): Fraction(gap), drag.a: torque, drag.b: -torque, **ties}

        self._add_load(drag, constant)
        self.loads[drag, "gap"] = 2 * constant
        self.columns[drag, "p"] = (column(-1, viscous, 1), column(-1, ONE, 0))
        self.columns[drag, "q"] = (column(1, ZERO, 0), column(1, viscous - 1, 1))

    def outcome(self, values: Mapping[Hashable, Fraction]) -> tuple[Speeds, dict[Friction, Fraction]]:
        """All speeds and drag torques, from the solved unknowns."""
        torques = dict.fromkeys(self._frictions, ZERO) | self._known
        settled = {}
        for drag in self._open:
            constant, viscous = self._frictions[drag]
            speed = max(values[drag, "p"], ZERO) + min(values[drag, "q"], ZERO)
            settled[drag.a, drag.b] = speed
            torques[drag] = values[drag, "p"] + constant - speed + viscous * speed
        return Speeds(self._motion, self._given, settled), torques
