"""Where the planets of a group stand and what room they have, for standard teeth without profile shift."""

from collections.abc import Iterator
from dataclasses import dataclass

from sympy import Expr, Max, Min, S, Symbol, acos, asin, cos, pi, sin, sqrt

from symgear.analyses.assembly.groups import Contact, Group, Wheel


@dataclass(frozen=True)
class Mismatch:
    """Two central meshes of one planet. They are concentric if `teeth` is zero."""

    first: Contact
    second: Contact
    teeth: Expr
    """Twice the second's centre distance less twice the first's, in modules of the second."""
    binding: bool
    """False for friction wheels, and where the modules are open and their ratio can make up any mismatch."""


@dataclass(frozen=True)
class Reach:
    """Two planets that mesh form a triangle with the main axis. It closes if `teeth` is zero or more."""

    pair: Contact
    teeth: Expr
    binding: bool
    closing_span: Expr
    """The nearest to the pair's span at which it closes."""


@dataclass(frozen=True)
class Room:
    """The gap in modules between a planet of a double set and the central gear that it must not touch."""

    planet: Wheel
    central: Wheel
    gap: Expr
    binding: bool
    """False for single meshes, which may lie side by side."""


@dataclass(frozen=True)
class Clearance:
    """The gap in modules between the tips of two wheels in neighbouring copies, for N of 2 or more."""

    wheels: tuple[Wheel, Wheel]
    gap: Expr
    least_angle: Expr
    """Between two copies, in radians, at which the tips touch."""
    stacked: Expr
    """Positive for an eccentric disc that covers the main axis, whose copies lie side by side."""
    binding: bool
    """False if the gap rests on modules that are only taken to be equal."""


def module_ratio(wheel: Wheel, unit: Wheel) -> Expr:
    """One wheel's module in those of another. Modules that are not given are taken to be equal."""
    return S.One if wheel.module is None or unit.module is None else wheel.module / unit.module


def _tied(a: Wheel, b: Wheel) -> bool:
    return a.family == b.family or (a.module is not None and b.module is not None)


def _orbit(group: Group, wheel: Wheel) -> tuple[Expr, bool] | None:
    """The diameter of a planet's pin circle in the wheel's modules, and whether the modules are certain."""
    own = [contact for contact in group.centrals if contact.b.shaft == wheel.shaft]
    if not own:
        return None
    contact = min(own, key=lambda contact: contact.b is not wheel)
    return contact.span * module_ratio(contact.b, wheel), _tied(contact.b, wheel)


def mismatches(group: Group) -> Iterator[Mismatch]:
    for index, second in enumerate(group.centrals):
        earlier = [contact for contact in group.centrals[:index] if contact.b.shaft == second.b.shaft]
        if earlier and not group.implied_planet:
            first = min(earlier, key=lambda contact: not _tied(contact.b, second.b))
            teeth = second.span - first.span * module_ratio(first.b, second.b)
            yield Mismatch(first, second, teeth, group.toothed and _tied(first.b, second.b))


def _triangles(group: Group) -> Iterator[tuple[Contact, Expr, Expr, bool]]:
    for pair in group.pairs:
        a, b = _orbit(group, pair.a), _orbit(group, pair.b)
        if a and b:
            yield pair, a[0], b[0], a[1] and b[1]


def reaches(group: Group) -> Iterator[Reach]:
    for pair, a, b, binding in _triangles(group):
        slack = Min(pair.span + a - b, pair.span + b - a, a + b - pair.span, evaluate=False)
        closing = Min(a + b, Max(pair.span, a - b, b - a, evaluate=False), evaluate=False)
        yield Reach(pair, slack, group.toothed and binding, closing)


def rooms(group: Group) -> Iterator[Room]:
    if len(group.centrals) != 2 or len(group.pairs) != 1 or len(set(group.planes.values())) != 1:
        return
    for own, other in (group.centrals, group.centrals[::-1]):
        if own.b is not other.b and not own.b.internal:
            gap = (other.a.tip - own.span if other.a.internal else own.span - other.a.tip) - own.b.tip
            yield Room(own.b, other.a, gap / 2, group.is_set)


def clearances(group: Group, count: Symbol) -> Iterator[Clearance]:
    eccentric = all(contact.internal for contact in group.contacts)
    for wheel in (wheel for wheels in group.planets.values() for wheel in wheels):
        if placed := _orbit(group, wheel):
            orbit, tip = placed[0], wheel.size + 2 * wheel.toothed
            stacked = wheel.size - orbit if eccentric else S.Zero
            angle = 2 * asin(Min(1, tip / orbit, evaluate=False), evaluate=False)
            yield Clearance((wheel, wheel), orbit * sin(pi / count) - tip, angle, stacked, placed[1])
    for pair, a, b, binding in _triangles(group):
        if not pair.internal:
            tips = pair.a.tip + pair.b.tip
            within = _angle(a, b, pair.span)
            gap = (sqrt(a**2 + b**2 - 2 * a * b * cos(2 * pi / count - within, evaluate=False)) - tips) / 2
            yield Clearance((pair.a, pair.b), gap, within + _angle(a, b, tips), S.Zero, binding)


def _angle(a: Expr, b: Expr, opposite: Expr) -> Expr:
    """A triangle that does not close is laid flat, as profile shift would do."""
    cosine = (a**2 + b**2 - opposite**2) / (2 * a * b)
    return acos(Max(-1, Min(1, cosine, evaluate=False), evaluate=False), evaluate=False)
