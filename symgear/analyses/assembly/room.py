"""Judges the gaps between neighbouring planets, and finds the most that fit."""

from dataclasses import dataclass, replace
from fractions import Fraction

from sympy import Expr, Max, Rational, Symbol, acos, default_sort_key, floor, pi

from symgear.analyses.assembly.answer import Answer
from symgear.analyses.assembly.findings import Findings
from symgear.analyses.assembly.geometry import Clearance
from symgear.analyses.assembly.groups import Wheel
from symgear.analyses.assembly.rules import TOUCHING, group_rules
from symgear.analyses.assembly.stages import Stage, narrowest
from symgear.base.names import listing, quoted
from symgear.base.numbers import decimal_text

_MOST_TRIED = 1000


@dataclass(frozen=True)
class Gap:
    """Between the tips of two gears that must not touch. A gear that is named twice faces its neighbour."""

    gears: tuple[str, str]
    gap: Answer
    clear: bool | None


class Neighbours:
    def __init__(self, stage: Stage) -> None:
        self._stage, self._values = stage, stage.values
        self._rules = [rule for rule in stage.rules.clearances if (self._values.of(rule.stacked) or 0) <= 0]
        self._angles: dict[Expr, Symbol] = {}

    def _answer(self, name: str, formula: Expr, unit: str = "") -> Answer:
        """The angles between the planets of a pair get names."""
        formula = self._values.decided(formula)
        angles = sorted(formula.atoms(acos), key=default_sort_key)
        self._angles |= {angle: self._stage.fresh("gamma") for angle in angles if angle not in self._angles}
        where = tuple((self._angles[angle], angle) for angle in angles)
        return self._values.answer(name, formula.xreplace(self._angles), unit, where)

    def _gap(self, wheels: tuple[Wheel, Wheel], modules: Expr) -> Gap:
        module, size = wheels[0].module, self._values.of(modules)
        gap = self._answer("c", (module or 1) * modules, "modules" if module is None else "mm")
        return Gap((wheels[0].name, wheels[1].name), gap, None if size is None else size > float(TOUCHING))

    @property
    def least_angle(self) -> float:
        """In turns, as far as it is known."""
        angles = (self._values.of(rule.least_angle / (2 * pi)) or 0 for rule in self._rules if rule.binding)
        return float(max(angles, default=0))

    def most_planets(self) -> Answer | None:
        if not self._rules:
            return None
        widest = Max(*(rule.least_angle for rule in self._rules), evaluate=False)
        copies = float(self._values.of(2 * pi / widest) or 0)
        # Tips that just touch do not fit.
        less = Rational(1, 2) if copies > 1.5 and round(copies, 9).is_integer() else 0
        return self._answer("N_max", floor(2 * pi / widest - less, evaluate=False))

    def gaps(self, findings: Findings) -> tuple[Gap, ...]:
        if len(self._rules) < len(self._stage.rules.clearances) and self._stage.count != 1:
            findings.notes.append("The discs cover the main axis, so their copies must lie side by side.")
        between = [self._between(rule, findings) for rule in self._rules if self._stage.count != 1]
        return (*between, *self._to_centrals(findings))

    def _between(self, rule: Clearance, findings: Findings) -> Gap:
        stage, formula = self._stage, rule.gap
        if stage.given:
            formula = formula.xreplace({stage.rules.count_symbol: Rational(1 / narrowest(stage.given))})
        gap = self._gap(rule.wheels, formula)
        names = listing(dict.fromkeys(gap.gears))
        if gap.clear is None and stage.count:
            findings.lacks(f"The clearance of {names}", formula, self._values)
        elif gap.clear is False:
            size = decimal_text(round(abs(gap.gap.value or 0), 9), 3)
            overlap = f"Neighbouring planets collide: the tips of {names} overlap by {size} {gap.gap.unit}"
            if rule.binding:
                findings.problems.append(f"{overlap}. Use fewer or smaller planets.")
            else:
                findings.unjudged.append(f"{overlap} if the modules are equal. Give each mesh its module.")
        return gap

    def _to_centrals(self, findings: Findings) -> list[Gap]:
        gaps = []
        for rule in self._stage.rules.rooms:
            gaps.append(gap := self._gap((rule.planet, rule.central), rule.gap))
            touch = f"{quoted(rule.planet.name)} runs into {quoted(rule.central.name)}"
            if gap.clear is False and rule.binding:
                findings.problems.append(f"{touch}, which it must not touch. Use a smaller planet.")
            elif gap.clear is False:
                findings.notes.append(f"{touch} unless the two lie side by side.")
        return gaps


def with_outer_planet(stage: Stage) -> tuple[Stage, tuple[int, ...] | None]:
    """A double set states no outer planet. Finds all that fit, and takes the one most like the inner."""
    group = stage.group
    if not group.is_set or len(group.unstated) != 1:
        return stage, None
    sun, ring = group.centrals
    inner, space = stage.values.of(sun.b.size), stage.values.of((ring.a.size - sun.a.size) / 2)
    if inner is None or space is None or space > _MOST_TRIED:
        return stage, None
    rules = group_rules(replace(group, unstated=frozenset()), stage.rules.count_symbol)
    spread = {stage.rules.count_symbol: 1 / narrowest(stage.turns)} if stage.count else {}

    def faults(teeth: int) -> tuple[bool, bool]:
        values = stage.values.including({ring.b.size: Fraction(teeth), **spread})
        radial = [(values.of(rule.teeth) or 0) >= 0 for rule in rules.reaches]
        radial += [(values.of(rule.gap) or 0) > 0 for rule in rules.rooms]
        around = ((values.of(rule.gap) or 0) > float(TOUCHING) for rule in rules.clearances)
        return not all(radial), (stage.count or 1) > 1 and not all(around)

    tried = {teeth: faults(teeth) for teeth in range(1, max(int(space), 1) + 1)}
    best = min(tried, key=lambda teeth: (tried[teeth], abs(teeth - inner)))
    chosen = replace(stage, rules=rules, values=stage.values.including({ring.b.size: Fraction(best)}))
    return chosen, tuple(teeth for teeth, found in tried.items() if not any(found))
