"""The conditions under which counts make a valid gearbox that assembles."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import reduce

import numpy as np
from sympy import Abs, Eq, Expr, Mod, Or, Symbol, lambdify
from sympy.logic.boolalg import Boolean

from symgear.analyses.assembly.rules import GroupRules, tooth_rules
from symgear.analyses.assembly.spacing import gcd
from symgear.analyses.search.conditions import Band, Condition, Test, has_sign, is_whole
from symgear.analyses.search.counts import Ends
from symgear.analyses.search.polynomials import Array, Rows
from symgear.analyses.search.request import MOST_TEETH, read_whole
from symgear.analyses.search.space import Space, require_values
from symgear.base.errors import SymgearError
from symgear.base.names import quoted, suggestion
from symgear.model.gearbox import Gearbox
from symgear.model.parts import PlanetarySet
from symgear.model.symbols import field_of
from symgear.model.value_checks import is_internal, wheel_size

_COMPARISONS = {">": np.greater, ">=": np.greater_equal, "<": np.less, "<=": np.less_equal}
_MOST_PLANETS = 100
_USUAL_SPREAD = 150
"""Over about so many values a sum of counts is spread."""


@dataclass(frozen=True)
class Assembly:
    """How exactly the planets must fit."""

    groups: tuple[GroupRules, ...]
    mismatch: int
    free_modules: bool


def with_planets(
    gearbox: Gearbox, planets: int | Mapping[str, int] | None
) -> tuple[Gearbox, tuple[GroupRules, ...]]:
    """The gearbox with these planet counts, and the rules of its planet groups."""
    groups = {rules.name: rules for rules in tooth_rules(gearbox)}
    if planets is not None and not groups:
        raise SymgearError("this gearbox has no planets with teeth. Leave out --planets.")
    wanted = (
        planets if isinstance(planets, Mapping) else {} if planets is None else dict.fromkeys(groups, planets)
    )
    sets, shafts = dict(gearbox.sets), dict(gearbox.planets)
    for name, given in wanted.items():
        if name not in groups:
            raise SymgearError(f"there is no set or planet {quoted(name)}. {suggestion(name, groups)}")
        count = read_whole(given, "the number of planets", 1, _MOST_PLANETS)
        groups[name] = replace(groups[name], count=count)
        if isinstance(part := sets.get(name), PlanetarySet):
            sets[name] = replace(part, planets=count)
        else:
            shafts |= {shaft: replace(shafts[shaft], count=count) for shaft in groups[name].group.planets}
    for name, rules in groups.items():
        if rules.count is None and rules.group.counts:
            raise SymgearError(f"the planets {quoted(name)} have different counts. Give one with --planets.")
    return replace(gearbox, sets=sets, planets=shafts) if wanted else gearbox, tuple(groups.values())


def constraints(space: Space, assembly: Assembly) -> list[Condition]:
    """Validity comes first, as the later conditions take counts to be whole."""
    found = [*_valid_counts(space), *_valid_values(space), *_rings_are_larger(space)]
    for rules in searched_groups(space, assembly):
        found += _assembles(space, rules, assembly)
    return found


def searched_groups(space: Space, assembly: Assembly) -> list[GroupRules]:
    return [
        rules
        for rules in assembly.groups
        if any(
            space.varies(wheel.size) for contact in rules.group.contacts for wheel in (contact.a, contact.b)
        )
    ]


def implied_planet(space: Space, rules: GroupRules) -> tuple[Expr, int] | None:
    """The teeth of a planet that its set does not state, and the fewest that it may have."""
    planet = rules.group.contacts[0].b.size
    return (planet, _open_range(space, planet)[0]) if rules.group.implied_planet else None


def _open_range(space: Space, size: Expr) -> Ends:
    """A count that follows from others is free if all of those were given their ranges."""
    counts = space.counts
    sources = counts.resolved(size).free_symbols & space.ranges.keys()
    return (1, MOST_TEETH**2) if sources <= counts.asked.keys() else counts.usual(size)


def band(space: Space, expression: Expr, ends: Ends) -> Band:
    share = min((ends[1] - ends[0] + 1) / _USUAL_SPREAD, 0.6)
    return Band(space.quotient(expression), Fraction(ends[0]), Fraction(ends[1]), share)


def derived_ranges(space: Space) -> dict[Expr, Ends]:
    """The counts and ratios that follow from the varied ones, each with the range in which it must lie."""
    counts = space.counts
    asked = {symbol: counts.ends(symbol) for symbol in counts.asked if counts.is_derived(symbol)}
    ranged = {counts.resolved(way * symbol) for symbol in asked for way in (1, -1)}
    for size in counts.gears:
        if space.varies(size) and not (size.is_Symbol or (-size).is_Symbol or size in ranged):
            asked[size] = _open_range(space, size)
    return asked


def _valid_counts(space: Space) -> Iterator[Condition]:
    for size in filter(space.varies, space.counts.gears):
        if not (quotient := space.quotient(size)).is_polynomial:
            yield is_whole(quotient)
    for size, ends in derived_ranges(space).items():
        if not space.varies(size):
            raise SymgearError(f"no count that is searched changes {size}. Give a range to one that does.")
        yield band(space, size, ends)


def _valid_values(space: Space) -> Iterator[Condition]:
    """Of whatever else is written in terms of the counts."""
    symbols = space.counts.gearbox.symbols
    for key, slot in symbols.slots.items():
        field = field_of(key)
        follows_from_teeth = ("sets", key[1], "z_sun") in symbols.slots and field == "i0"
        if field.startswith("z") or follows_from_teeth or not space.varies(slot):
            continue
        signs = {"i0": (1, -1), "d": (space.counts.way(slot),), "eta": (1,), "module": (1,)}
        yield has_sign(space.with_stand_ins(slot), signs.get(field, (0, 1)))
        if field in ("eta", "slip"):
            yield has_sign(space.with_stand_ins(1 - slot), (0, 1) if field == "eta" else (1,))


def _rings_are_larger(space: Space) -> Iterator[Condition]:
    gearbox, symbols = space.counts.gearbox, space.counts.gearbox.symbols
    pairs = [
        (symbols.slots["sets", name, "z_ring"], symbols.slots["sets", name, "z_sun"])
        for name, part in gearbox.sets.items()
        if isinstance(part, PlanetarySet)
    ]
    for mesh in gearbox.meshes.values():
        for ring, inner in (mesh.gears, mesh.gears[::-1]):
            if is_internal(gearbox, symbols, ring):
                pairs.append((wheel_size(symbols, ring), wheel_size(symbols, inner)))
    for outside, inside in pairs:
        difference = space.counts.resolved(space.counts.way(outside) * outside - inside)
        if space.varies(difference) and not space.lacking(difference):
            yield has_sign(space.quotient(difference), (1,))


def _assembles(space: Space, rules: GroupRules, assembly: Assembly) -> Iterator[Condition]:
    most = assembly.mismatch
    if not assembly.free_modules:
        # Steps whose modules are open get the same one, so that every rule binds.
        rules = replace(
            rules,
            mismatches=tuple(replace(rule, binding=True) for rule in rules.mismatches),
            reaches=tuple(replace(rule, binding=True) for rule in rules.reaches),
            clearances=tuple(replace(rule, binding=True) for rule in rules.clearances),
        )
    for rule in rules.conditions(rules.count, most):
        if space.varies(rule) or not space.lacking(rule):
            yield _condition(space, rule, rules.count or 1)
    if implied := implied_planet(space, rules):
        planet, fewest = implied
        yield has_sign(space.quotient(2 * planet - max(2 * fewest - most, 2)), (0, 1))
        if not most:
            yield is_whole(space.quotient(planet))


def _condition(space: Space, rule: Boolean, planets: int) -> Condition:
    """Concentricity and spacing are decided in integers. The rest is geometry, as `assemble` computes it."""
    if rule.is_Relational and isinstance(rule.lhs, Abs):
        return band(space, rule.lhs.args[0], (-int(rule.rhs), int(rule.rhs)))
    require_values(space.lacking(rule))
    arguments = sorted(rule.free_symbols, key=str)
    columns = [space.quotient(symbol) for symbol in arguments]
    used: frozenset[Symbol] = frozenset().union(*(column.symbols for column in columns))
    if isinstance(rule, Eq) and isinstance(rule.lhs, Mod):
        dividend, divisor = (_whole(space, part) for part in rule.lhs.args)
        return Test(used, lambda rows: dividend(rows) % divisor(rows) == 0, 1 / planets)
    function = _compiled(arguments, rule)
    return Test(used, lambda rows: function(*(column.floats(rows) for column in columns)), 0.7)


def _compiled(arguments: list[Symbol], rule: Boolean) -> Callable[..., Array]:
    """Users' names stay out of the code. Only the sides are renamed, as rebuilding a comparison is slow."""
    if not arguments:
        return lambda: np.array(bool(rule))
    comparisons = rule.args if isinstance(rule, Or) else (rule,)
    names = {symbol: Symbol(f"x{index}") for index, symbol in enumerate(arguments)}
    sides = [[side.xreplace(names) for side in each.args] for each in comparisons]
    function = lambdify(list(names.values()), sides, "numpy", docstring_limit=0)
    tests = [_COMPARISONS[each.rel_op] for each in comparisons]
    return lambda *columns: reduce(
        np.logical_or, (test(*pair) for test, pair in zip(tests, function(*columns), strict=True))
    )


def _whole(space: Space, expression: Expr) -> Callable[[Rows], Array]:
    if not expression.has(gcd):
        return space.quotient(expression).whole
    parts = [_whole(space, part) for part in expression.args]
    combine = np.gcd if isinstance(expression, gcd) else np.multiply
    return lambda rows: reduce(combine, (part(rows) for part in parts))
