"""Both sides of a claim in numbers: for this gearbox, and for a small one at which it fails."""

import math
import random
from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction

from symgear.analyses.check.bench import ZERO
from symgear.analyses.check.claim import Claim
from symgear.analyses.check.flows import small_values
from symgear.analyses.check.judge import Judge
from symgear.analyses.check.result import Comparison
from symgear.analyses.check.scene import Pins
from symgear.analyses.check.tree import Name
from symgear.analyses.check.vocabulary import EFFICIENCY_BACK, PI, reaction
from symgear.base.errors import SymgearError
from symgear.model.symbols import Point

_ATTEMPTS = 40
_MOST_KEYS_SIFTED = 60


class Examples:
    def __init__(self, judge: Judge) -> None:
        self._judge, self._bench, self._words = judge, judge.bench, judge.words
        self._shown = {reaction(port): self._words.torque(port).name for port in self._words.system.ports}

    def here(self, claim: Claim, pins: Pins) -> Comparison | None:
        """None if a value is missing. `at` holds the free speeds and torques that were chosen."""
        values = {s.name: value for s, value in self._words.symbols.values.items() if value is not None}
        for attempt in range(3):
            with suppress(ZeroDivisionError):
                operating = self._operating(attempt)
                regime = self._regime(claim, self._words.symbols.samples[0], operating)
                several = len(self._judge.settings(claim)) > 1 and not self._judge.holds_here(claim, pins)
                found = self._compare(
                    claim, {**pins, **(regime or {})} if several else pins, values | operating
                )
                if any(key in self._words.parameters and key not in values for key in found.at):
                    return None
                if found.true != found.claimed or attempt == 2 or self._judge.holds_here(claim, pins):
                    at = {key: value for key, value in found.at.items() if key not in values}
                    return Comparison(at, found.true, found.claimed)
        return None

    def small(self, claim: Claim) -> Comparison | None:
        """A gearbox of the same kind with few teeth, in the power flow that it really has."""
        words, chance = self._words, random.Random(0)
        unloaded = {element.load.name: ZERO for element in self._bench.mechanism.redundant}
        unloaded |= {reaction(port): ZERO for port in self._bench.further_ports}
        for attempt in range(_ATTEMPTS):
            values, operating = small_values(words, chance, attempt), self._operating(attempt)
            regime = self._regime(claim, words.symbols.assuming(values)[0], operating)
            named = {symbol.name: value for symbol, value in values.items()}
            with suppress(ZeroDivisionError, SymgearError):
                if regime is not None:
                    found = self._compare(claim, {**unloaded, **regime, **claim.pins}, named | operating)
                    if found.true != found.claimed:
                        words.gearbox.using(values=named)  # refuses impossible numbers
                        return found
        return None

    def _operating(self, attempt: int) -> dict[str, Fraction]:
        keys, is_drive = self._bench.operating_keys, self._words.state.kind == "drive"
        chance = random.Random(attempt)
        if is_drive:
            # With drag, the formulas hold for a load that is large enough.
            return dict(
                zip(
                    keys,
                    (Fraction(1 + attempt % 3), Fraction(1000 if self._words.train.drags else 1)),
                    strict=True,
                )
            )
        sizes = chance.sample(range(1, len(keys) + 3), len(keys))
        return {
            key: Fraction(size * (chance.choice((1, -1)) if attempt else 1))
            for key, size in zip(keys, sizes, strict=True)
        }

    def _regime(self, claim: Claim, point: Point, operating: dict[str, Fraction]) -> Pins | None:
        given = {key: self._bench.anywhere(claim.givens).value(key) for key in claim.givens}
        return self._judge.flows.at(point, operating | given, EFFICIENCY_BACK in claim.keys)

    def _compare(self, claim: Claim, pins: Pins, values: Mapping[str, Fraction]) -> Comparison:
        asked: dict[str, Fraction] = {}

        def free(key: str) -> Fraction:
            other = Fraction(math.pi) if key == PI else Fraction(2 + len(asked))
            return asked.setdefault(key, values.get(key, other))

        scene = self._bench.scene(free, pins)
        sides = claim.sides(scene)

        def matters(key: str) -> bool:
            nudged = self._bench.scene(lambda k: free(k) * (Fraction(1009, 1000) if k == key else 1), pins)
            with suppress(ZeroDivisionError, SymgearError):
                return claim.sides(nudged) != sides
            return True

        order = [*self._words.parameters, *asked]
        keys = sorted((key for key in asked if key != PI), key=order.index)
        if claim.about_forward_losses and self._words.state.kind != "drive":
            asked |= {key: values[key] for key in self._bench.operating_keys if key not in claim.givens}
            keys += [key for key in asked if key not in keys and key != PI]
            needed = {*claim.keys, *self._bench.operating_keys}  # they decide the regime
        else:
            needed = set(claim.keys)
        kept = [key for key in keys if key in needed or len(keys) > _MOST_KEYS_SIFTED or matters(key)]
        at = {self._shown.get(key, key): asked[key] for key in kept}
        directions = {
            w: scene.value(w) for w in claim.keys if w in self._words.directions and claim.left != Name(w)
        }
        return Comparison(at | directions, *sides)
