"""The assembly conditions of every planet group, as formulas in the gearbox's own tooth symbols."""

from dataclasses import dataclass

from sympy import Abs, Eq, Expr, Mod, Or, Rational, Symbol
from sympy.logic.boolalg import Boolean

from symgear.analyses.assembly import geometry
from symgear.analyses.assembly.geometry import Clearance, Mismatch, Reach, Room
from symgear.analyses.assembly.groups import Group, Layout
from symgear.analyses.assembly.spacing import Divisibility, divisibilities
from symgear.base.errors import SymgearError
from symgear.base.names import quoted
from symgear.model.gearbox import Gearbox

MOST_MESHES = 10
"""In one group."""
MOST_MISMATCH = 12
"""Teeth that profile shift can make up at the very most: 1.5 modules on sun, planet and ring alike."""
TOUCHING = Rational(1, 10**9)
"""A gap up to this is none. It keeps rounding from deciding."""


@dataclass(frozen=True)
class GroupRules:
    """The conditions of one set by teeth, or of planets that mesh with each other."""

    group: Group
    name: str
    """The set's name, or the planet shafts' names joined by "+"."""
    count: int | None
    """The number of planets, if the gearbox states one."""
    count_symbol: Symbol
    """Stands for the number of planets in `clearances`."""
    spacing: tuple[Divisibility, ...]
    mismatches: tuple[Mismatch, ...]
    reaches: tuple[Reach, ...]
    rooms: tuple[Room, ...]
    clearances: tuple[Clearance, ...]

    def conditions(self, count: int | None, most_mismatch: int = MOST_MISMATCH) -> list[Boolean]:
        """All that must hold for `count` equal and equally spaced planets; without one, for any count.

        With the default `most_mismatch`, in teeth, this is the verdict of `assemble` on the group, except
        that `assemble` also looks for an outer planet that fits a double set.
        """
        holds = [Abs(rule.teeth, evaluate=False) <= most_mismatch for rule in self.mismatches if rule.binding]
        holds += [rule.teeth >= -most_mismatch for rule in self.reaches if rule.binding]
        holds += [rule.gap > 0 for rule in self.rooms if rule.binding]
        if self.group.is_set and not self.group.unstated:
            sun, ring = self.group.centrals
            holds += [sun.b.size >= 1, ring.span > 0]
        if count is None or count == 1:
            return holds
        holds += [
            Eq(Mod(rule.dividend, count * rule.divisor, evaluate=False), 0, evaluate=False)
            for rule in self.spacing
        ]
        for rule in self.clearances:
            if rule.binding:
                holds.append(Or(rule.gap.xreplace({self.count_symbol: count}) > TOUCHING, rule.stacked > 0))
        return holds


def tooth_rules(gearbox: Gearbox) -> tuple[GroupRules, ...]:
    """The rules of every planet group.

    The expressions are in the symbols of `gearbox.symbols.slots` (teeth with the sign that was typed, and
    modules where they are given), so a symbol with a definition has yet to be replaced by it. They hold for
    any values of the same signs. `sympy.lambdify(symbols, expression, "numpy")` evaluates each of them, and
    each of `GroupRules.conditions`, on integer arrays; those for spacing stay in integers.

    A simple set without `z_planet` has no mismatch, and its clearance is that of (z_ring - z_sun)/2 teeth.
    Rules that need the planets of a double set are left out where the set does not state them.
    """
    layout = Layout(gearbox)
    return tuple(group_rules(group, layout.count) for group in layout.groups)


def group_rules(group: Group, count: Symbol) -> GroupRules:
    if len(group.contacts) > MOST_MESHES:
        raise SymgearError(
            f"the planets {quoted(group.name)} have {len(group.contacts)} meshes, and assembly is worked out "
            f"for {MOST_MESHES} at most. Describe one planet of each kind, and give it a count."
        )

    def known(expression: Expr) -> bool:
        return group.parallel and group.unstated.isdisjoint(expression.free_symbols)

    return GroupRules(
        group,
        group.name,
        group.counts[0] if len(group.counts) == 1 else None,
        count,
        divisibilities(group),
        tuple(rule for rule in geometry.mismatches(group) if known(rule.teeth)),
        tuple(rule for rule in geometry.reaches(group) if known(rule.teeth)),
        tuple(rule for rule in geometry.rooms(group) if known(rule.gap)),
        tuple(rule for rule in geometry.clearances(group, count) if known(rule.gap)),
    )
