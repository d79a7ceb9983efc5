"""Decides a claim. One exact point refutes it; only equal rational functions prove it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from symgear.analyses.check.bench import ZERO, Bench
from symgear.analyses.check.claim import Claim, turned_back
from symgear.analyses.check.conditions import Condition, Conditions
from symgear.analyses.check.flows import Flows
from symgear.analyses.check.grammar import ReadingError
from symgear.analyses.check.result import Verdict
from symgear.analyses.check.scene import Mechanism, Pins, Scene
from symgear.analyses.check.tree import Name, constant, is_a, names_in
from symgear.analyses.check.vocabulary import EFFICIENCY_BACK, Vocabulary
from symgear.base.names import listing, quoted
from symgear.solver.factored import TooLargeError

RANDOM_POINTS = 12
_MOST_CONDITIONS_TRIED = 40
_LARGE = Fraction(10**6)


@dataclass(frozen=True)
class Ruling:
    verdict: Verdict
    pins: Pins
    """All that the gearbox meets, in the regime that suits the claim best."""
    conditions: Sequence[Condition] = ()
    """Those that the claim needs."""
    by_points: bool = False
    """The formulas were too long to multiply out, and were compared at random points."""


class Judge:
    def __init__(self, words: Vocabulary) -> None:
        self.words = words
        self.bench = Bench(words)
        self.flows, self.conditions = Flows(self.bench), Conditions(self.bench)

    def rule(self, claim: Claim, near_backward: bool = False) -> Ruling:
        """With `near_backward`, the claim stands next to one about eta_back and may share its directions."""
        self._require_meaning(claim)
        pins = self.pins(claim)
        if all(claim.gap(self.bench.anywhere(pins, s)) is None for s in (0, 1)):
            raise ReadingError("this divides by zero in this state. Is a speed or torque in a denominator 0?")
        ruling = self._identity(claim, "proved", ()) or self._in_regimes(claim, self.settings(claim))
        if ruling is None and near_backward and self.words.state.kind == "drive":
            turned = Condition("the directions of the eta_back beside it", turned_back(self.words))
            ruling = self._in_regimes(claim, [[*each, turned] for each in self.settings(claim, back=True)])
        if ruling is None and claim.left == Name(EFFICIENCY_BACK) and claim.right == ZERO:
            locks = Condition("that the gearbox is self-locking", {})
            ruling = Ruling("conditional", pins, [locks]) if self.words.state.self_locking else None
        if ruling is None and claim.is_numeric:
            self._require_values(claim)
        return ruling or Ruling("wrong", self.pins(claim, self.settings(claim)[0]))

    def pins(self, claim: Claim, conditions: Sequence[Condition] = ()) -> Pins:
        pins = {**self.conditions.unloaded_ports(claim)}
        for condition in conditions:
            pins |= condition.pins
        return {**pins, **claim.pins}

    def settings(self, claim: Claim, back: bool = False) -> list[list[Condition]]:
        """For each regime that the gearbox can be in, every condition that it then meets."""
        regimes = self.flows.regimes(claim.givens, back or EFFICIENCY_BACK in claim.keys)
        met = self.conditions.met(claim)
        return [[*met, *self.conditions.of_regime(regime)] for regime in regimes]

    def _in_regimes(self, claim: Claim, settings: list[list[Condition]]) -> Ruling | None:
        def agrees(pins: Pins) -> bool:
            return claim.gap(self.bench.anywhere(pins)) == 0

        for setting in settings:
            if agrees(self.pins(claim, setting)):
                for conditions in (self._needed(claim, setting, agrees), setting):
                    if conditions and (ruling := self._identity(claim, "conditional", conditions)):
                        return ruling
        for setting in settings:
            if self.holds_here(claim, self.pins(claim, setting)):
                # A number needs no word about the regime where there is only one.
                fixed = [c for c in setting if c.of_flow and len(settings) == 1]
                others = [c for c in setting if c not in fixed]
                needed = self._needed(claim, others, lambda pins: self.holds_here(claim, pins), fixed)
                return Ruling(
                    "rounded" if claim.is_numeric else "coincidence", self.pins(claim, setting), needed
                )
        return None

    def _needed(
        self,
        claim: Claim,
        conditions: list[Condition],
        holds: Callable[[Pins], bool],
        fixed: Sequence[Condition] = (),
    ) -> list[Condition]:
        if holds(self.pins(claim, fixed)):
            return []
        flow = [condition for condition in conditions if condition.of_flow]
        needed = flow if holds(self.pins(claim, [*fixed, *flow])) else conditions
        for condition in needed if len(needed) <= _MOST_CONDITIONS_TRIED else ():
            fewer = [other for other in needed if other is not condition]
            if holds(self.pins(claim, [*fixed, *fewer])):
                needed = fewer
        return needed

    def _identity(self, claim: Claim, verdict: Verdict, conditions: Sequence[Condition]) -> Ruling | None:
        pins = self.pins(claim, conditions)
        if claim.gap(self.bench.anywhere(pins)):
            return None
        try:
            left, right = claim.sides(self.bench.in_symbols(pins))
        except ZeroDivisionError:
            return None
        except TooLargeError:
            # The points depend on the claim, so that no claim can be made to fit them.
            scenes = (self.bench.anywhere(pins, (str(claim), n), keep=False) for n in range(RANDOM_POINTS))
            agrees = all(claim.gap(scene) == 0 for scene in scenes)
            return Ruling(verdict, pins, conditions, by_points=True) if agrees else None
        return Ruling(verdict, pins, conditions) if left == right else None

    def holds_here(
        self,
        claim: Claim,
        pins: Pins,
        mechanism: Mechanism | None = None,
        twist: Callable[[Scene], Scene] = lambda scene: scene,
    ) -> bool:
        """For the gearbox's own numbers, to the digits given, at any operating point."""
        scene = twist(self.bench.here(pins, mechanism=mechanism))
        if not claim.within_rounding(scene):
            return False
        gap = claim.gap(scene)
        if self.words.symbols.missing and claim.gap(twist(self.bench.here(pins, {}, 1, mechanism))) != gap:
            return False
        others = (self.bench.here(pins, scales, mechanism=mechanism) for scales in self._extremes())
        return all(claim.within_rounding(twist(other)) for other in others)

    def _extremes(self) -> Iterator[dict[str, Fraction]]:
        """Points at which each free speed and torque stands out in turn, so that each coefficient counts."""
        words = self.words
        keys = [*self.bench.operating_keys, *(words.speed(shaft).name for shaft in words.state.idle)]
        keys += [element.load.name for element in self.bench.mechanism.redundant]
        if words.state.kind == "drive" and len(keys) == 2 and not words.train.drags:
            yield dict(zip(keys, (_LARGE, 1 / _LARGE), strict=True))
        else:
            yield dict.fromkeys(keys, 1 / _LARGE)
            yield from ({key: _LARGE} for key in keys)

    def _require_meaning(self, claim: Claim) -> None:
        state = self.words.state
        for name, key in self.words.results.items():
            if key not in claim.keys:
                continue
            column = next((n.column for n in names_in(claim.left, claim.right) if n.key == key), None)
            if state.kind != "drive" and (state.kind != "differential" or name not in ("i", "mu", "eta")):
                message = f"state {quoted(state.name)} is no drive ({state.kind}), so it has no {name}."
                raise ReadingError(f"{message} {state.reason} Check speeds and torques instead.", column)
            if key == EFFICIENCY_BACK and state.coasting:
                message = f"there is no {name} in this state: a freewheel lets go when the output drives."
                raise ReadingError(message, column)

    def _require_values(self, claim: Claim) -> None:
        """A number is neither right nor wrong while the value that it states rests on a missing one."""
        if not self.words.symbols.missing or (
            names_in(claim.right) and not is_a(claim.right, "product", "negative")
        ):
            return
        pins = self.pins(claim, self.settings(claim)[0])
        scene = self.bench.here(pins)
        gap, lacking = claim.gap(scene), []
        for symbol in self.words.symbols.missing:
            other = scene.altered(pins={symbol.name: constant(17)})
            if symbol.name not in pins and claim.gap(other) != gap:
                lacking.append(symbol.name)
        if lacking:
            message = f"this number cannot be checked without a value for {listing(lacking)}."
            raise ReadingError(f"{message} Add one, as in --set {lacking[0]}=…, or claim a formula.")
