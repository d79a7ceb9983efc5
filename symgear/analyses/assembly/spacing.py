"""At which angles around the carrier a copy of a planet group goes into mesh.

Moved on by θ turns, a planet meets each central gear `advance`·θ teeth later. It fits if a turn on its pin
makes up for this at every mesh, to within whole teeth. So A ψ - b θ must be whole for some planet angles ψ,
which is so exactly if θ·gcd(minors of [A b]) / gcd(minors of A) is whole.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import reduce
from itertools import combinations
from math import gcd as whole_gcd

from sympy import Dummy, Expr, Function, Integer, Matrix, S, cancel, default_sort_key, gcd_list

from symgear.analyses.assembly.groups import Contact, Group, Wheel


class gcd(Function):  # type: ignore[misc]
    """The greatest common divisor of two whole numbers. SymPy's own treats symbols as polynomials.

    It is in lower case so that lambdify finds numpy.gcd.
    """

    nargs = 2

    @classmethod
    def eval(cls, a: Expr, b: Expr) -> Expr | None:
        if a.is_Integer and b.is_Integer:
            return Integer(whole_gcd(a.p, b.p))
        return S.One if S.One in (a, b) else None


def gcd_of(terms: Iterable[Expr]) -> Expr:
    distinct = list(dict.fromkeys(terms))
    return reduce(gcd, distinct) if distinct else S.Zero


@dataclass(frozen=True)
class Divisibility:
    """N equally spaced planets fit only if dividend % (N·divisor) == 0. `dividend/divisor` is whole."""

    meshes: tuple[str, ...]
    dividend: Expr
    divisor: Expr
    by_timing: bool
    """Whether stepped planets that are each timed differently get round it."""


def divisibilities(group: Group) -> tuple[Divisibility, ...]:
    if not group.toothed or group.jammed:
        return ()
    return (*_within_planes(group), *_between_steps(group))


def _within_planes(group: Group) -> Iterator[Divisibility]:
    for contact in group.centrals:
        first = group.anchors(contact.b)[0]
        difference = group.advance(first) - group.advance(contact)
        if difference != 0:
            larger_first = contact.internal and group.advance(contact) == contact.a.size
            yield Divisibility(
                (first.name, contact.name), -difference if larger_first else difference, S.One, False
            )


def _between_steps(group: Group) -> Iterator[Divisibility]:
    """Within a plane one central mesh stands for all, as `_within_planes` makes them agree."""
    contacts = [c for c in group.centrals if group.anchors(c.b)[0] is c] + group.pairs
    stepped = any(len(wheels) > 1 for wheels in group.planets.values())
    if not stepped or not group.centrals:
        return
    sizes = {wheel: Dummy() for wheels in group.planets.values() for wheel in wheels}
    advances = {contact: Dummy() for contact in contacts if contact.central}
    rows = [[*_row(group, contact, sizes), advances.get(contact, S.Zero)] for contact in contacts]
    rank = len(group.planets)
    divisors = [minor for _, minor in _minors([row[:-1] for row in rows], rank)]
    common = gcd_list(divisors)
    back = {dummy: wheel.size for wheel, dummy in sizes.items()}
    back |= {dummy: group.advance(contact) for contact, dummy in advances.items()}
    reduced = (cancel(minor / common) for minor in divisors)
    positive = {(-term if term.could_extract_minus_sign() else term).xreplace(back) for term in reduced}
    divisor = gcd_of(sorted(positive, key=default_sort_key))
    for chosen, minor in _minors(rows, rank + 1):
        dividend = cancel(minor / common).xreplace(back)
        if dividend != 0:
            names = tuple(contacts[index].name for index in chosen)
            yield Divisibility(
                names, -dividend if dividend.could_extract_minus_sign() else dividend, divisor, True
            )


def _row(group: Group, contact: Contact, sizes: dict[Wheel, Dummy]) -> list[Expr]:
    entries = {contact.b.shaft: sizes[contact.b]}
    if not contact.central:
        entries[contact.a.shaft] = -sizes[contact.a]
    return [entries.get(planet, S.Zero) for planet in group.planets]


def _minors(rows: list[list[Expr]], size: int) -> Iterator[tuple[tuple[int, ...], Expr]]:
    for chosen in combinations(range(len(rows)), size):
        minor = Matrix([rows[index] for index in chosen]).det(method="laplace").expand()
        if minor != 0:
            yield chosen, minor
