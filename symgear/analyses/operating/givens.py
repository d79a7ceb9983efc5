"""Finds out whether the given speeds and torques are enough, too many or contradictory."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from symgear.base.errors import SymgearError
from symgear.base.names import counted, listing, quoted
from symgear.base.numbers import decimal_text
from symgear.derivation.motion import Motion, Speeds
from symgear.derivation.numbers import ONE, ZERO
from symgear.derivation.structure import holding, named
from symgear.model.parts import HOUSING
from symgear.solver.elimination import Elimination, Span

_AGREEMENT = Fraction(1, 10**9)


@dataclass(frozen=True)
class Givens:
    """Speeds or torques, split into an independent set and the surplus that follows from it."""

    what: str
    used: dict[str, Fraction]
    surplus: dict[str, tuple[Fraction, list[str]]]
    """Each with the used ones from which it follows."""
    needed: int
    lacking: list[str]
    """Ports for which one more could be given."""

    @property
    def _count(self) -> str:
        given = len(self.used) + len(self.surplus)
        return f"this state needs {counted(self.needed, self.what)} and has {given}"

    def require_enough(self) -> None:
        if not self.lacking:
            return
        message = self._count
        for shaft, (_, sources) in self.surplus.items():
            source = f"follows from {listing(sources)}" if sources else "is fixed by the gearbox"
            message += f", but the {self.what} of {quoted(shaft)} {source}"
        raise SymgearError(f"{message}. Give a {self.what} for {listing(self.lacking, 'or')}.")

    def compare(self, results: Mapping[str, Fraction | None], motion: Motion) -> list[str]:
        """Notes on surplus values that agree with the results. Raises for those that do not."""
        notes = []
        scale = max(map(abs, self.used.values()), default=ZERO)
        for shaft, (given, sources) in self.surplus.items():
            result = results[shaft] or ZERO
            if abs(result - given) <= _AGREEMENT * max(abs(given), scale):
                notes.append(
                    f"The {self.what} of {quoted(shaft)} was not needed ({self._count}), and agrees."
                )
                continue
            if sources:
                cause = f"the {self.what} of {listing(sources)} makes it {decimal_text(result, 10)}"
            elif self.what == "speed":
                cause = f"it is held still by {named(holding(motion, shaft))}"
            else:
                cause = f"the gearbox fixes it at {decimal_text(result, 10)} here"
            raise SymgearError(
                f"the {self.what} of {quoted(shaft)} is given as {decimal_text(given, 10)}, but {cause}: "
                f"{self._count}. Leave {'one of these' if sources else 'it'} out."
            )
        return notes


def _split(
    what: str,
    given: Mapping[str, Fraction],
    vectors: Mapping[str, Mapping[str, Fraction]],
    ports: tuple[str, ...],
) -> Givens:
    span: Span[str] = Span()
    surplus = {}
    for shaft, value in given.items():
        if (shares := span.add(shaft, vectors[shaft])) is not None:
            surplus[shaft] = (value, list(shares))
    used = {shaft: given[shaft] for shaft in span.labels}
    lacking = [port for port in ports if span.express(vectors[port]) is None]
    for port in lacking:
        span.add(port, vectors[port])
    return Givens(what, used, surplus, len(span.labels), lacking)


def speed_givens(motion: Motion, given: Mapping[str, Fraction]) -> Givens:
    ports = motion.system.ports
    return _split("speed", given, {shaft: motion.mode(shaft) for shaft in (*given, *ports)}, ports)


def torque_givens(
    motion: Motion, given: Mapping[str, Fraction], speeds: Speeds, machines: tuple[str, ...] = ()
) -> Givens:
    """With `machines`, their powers must balance, which takes the place of one torque."""
    ports = motion.system.ports
    # No motion may let the port torques do work, and all torques sum to zero.
    work: dict[str, dict[str, Fraction]] = {}
    for port in ports:
        for free, share in motion.mode(port).items():
            work.setdefault(free, {})[port] = share
    outside = (*ports, HOUSING)
    balance = {machine: speeds.of(machine) or ZERO for machine in machines}
    statics = Elimination([*work.values(), dict.fromkeys(outside, ONE), balance], outside, ONE)
    return _split("torque", given, {port: statics.value(port) for port in outside}, ports)
