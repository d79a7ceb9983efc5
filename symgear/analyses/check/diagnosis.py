"""Names the slip behind a wrong claim, and tells an inherited error from a new one."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, partial
from itertools import chain, islice

from sympy import Rational

from symgear.analyses.check import misreadings
from symgear.analyses.check.claim import Claim, lone_number
from symgear.analyses.check.judge import Judge
from symgear.analyses.check.result import Slip, value_text
from symgear.analyses.check.scene import Pins, Scene
from symgear.analyses.check.slips import Alteration, AlteredGearboxes
from symgear.analyses.check.tree import Name, Node, constant, names_in, negative, quotient
from symgear.analyses.check.vocabulary import EFFICIENCY, EFFICIENCY_BACK, RATIO, TORQUE_RATIO
from symgear.base.errors import SymgearError
from symgear.equations import Relation

_MOST_SLIPS = 3
_ROWS_SOLVED = 5000
"""Over all altered gearboxes, so that a large train gets fewer of them."""
_MOST_RATIOS_TRIED = 16


@dataclass(frozen=True)
class Error:
    """A wrong claim, with the line at which its error began."""

    claim: Claim
    origin: int
    causes: Sequence[Alteration]


class Doctor:
    def __init__(self, judge: Judge) -> None:
        self._judge, self._bench, self._words = judge, judge.bench, judge.words

    @cached_property
    def _gearboxes(self) -> AlteredGearboxes:
        return AlteredGearboxes(self._bench)

    @cached_property
    def _alterations(self) -> list[Alteration]:
        words = self._words
        found = chain(
            misreadings.of_the_ratio(words),
            misreadings.of_planets(words),
            misreadings.of_efficiency(self._bench),
            misreadings.of_compound_planets(words, self._gearboxes.stages),
            (
                Alteration("unmet_condition", f"This needs {condition.text}.", pins=condition.pins)
                for condition in self._judge.conditions.unmet
            ),
            [
                Alteration(
                    "losses_left_out", "This holds only without losses.", pins=self._judge.conditions.losses
                )
            ],
            [
                Alteration(
                    "losses_left_out", "The drag is left out.", pins=self._judge.conditions.without_drag
                )
            ],
            self._gearboxes,
        )
        return list(islice(found, _ROWS_SOLVED // max(len(words.system.elements), 1)))

    def _fits(self, claim: Claim, pins: Pins, alteration: Alteration) -> bool:
        # The pins of a condition may be solved for a symbol that those of another use.
        geometry = self._words.parameters if alteration.slip == "unmet_condition" else ()
        pins = {**{key: pin for key, pin in pins.items() if key not in geometry}, **alteration.pins}
        with suppress(ZeroDivisionError, SymgearError):
            if claim.is_numeric:
                is_about_numbers = alteration.slip != "unmet_condition"
                return is_about_numbers and self._judge.holds_here(
                    claim, pins, alteration.mechanism, alteration.twist
                )
            scenes = (self._bench.anywhere(pins, seed, alteration.mechanism) for seed in (0, 1))
            return all(claim.gap(alteration.twist(scene)) == 0 for scene in scenes)
        return False

    def causes(self, claim: Claim, pins: Pins) -> list[Alteration]:
        """The first alteration of each kind of which the claim is true."""
        found: dict[str, Alteration] = {}
        # Without losses, any two formulas of the efficiencies agree.
        has_losses = any(map(self._words.is_efficiency, claim.keys))
        for alteration in self._alterations:
            is_open = alteration.slip not in found and not (
                has_losses and alteration.slip == "losses_left_out"
            )
            if is_open and self._fits(claim, pins, alteration):
                found[alteration.slip] = alteration
        if "ring_sign" in found:
            found.pop("sign_dropped", None)
        is_drive = self._words.state.kind == "drive"
        causes = sorted(found.values(), key=lambda cause: not (is_drive and cause.slip == "other_state"))
        # Several slips may give one number by chance.
        return causes[: 1 if claim.is_numeric else _MOST_SLIPS]

    def slips(self, claim: Claim, pins: Pins, causes: Sequence[Alteration]) -> list[Slip]:
        slips = [Slip(cause.slip, cause.text) for cause in causes] or list(self._in_the_writing(claim, pins))
        return [*slips, *self._lossless_limit(claim, pins)]

    def _in_the_writing(self, claim: Claim, pins: Pins) -> Iterator[Slip]:
        """The whole side is turned over or has the wrong sign, perhaps on top of another slip."""
        plain = Alteration("", "")
        turned = replace(claim, right=quotient(constant(1), claim.right))
        opposite, sign = (
            replace(claim, right=negative(claim.right)),
            Slip("sign_dropped", "A sign is dropped."),
        )
        if self._fits(opposite, pins, plain):
            yield sign
        elif self._fits(turned, pins, plain):
            yield Slip("upside_down", "The ratio is upside down.")
        elif not claim.is_numeric and (causes := self.causes(opposite, pins)):
            yield from (Slip(causes[0].slip, causes[0].text), sign)

    def _lossless_limit(self, claim: Claim, pins: Pins) -> Iterator[Slip]:
        subject = self._words.behind(claim.left)
        is_efficiency = isinstance(subject, Name) and subject.key in (EFFICIENCY, EFFICIENCY_BACK)
        if is_efficiency and not claim.is_numeric:
            pins = {**pins, **self._judge.conditions.losses}
            with suppress(ZeroDivisionError):
                if claim.sides(self._bench.anywhere(pins))[1] != 1:
                    values = {claim.sides(self._bench.here(pins, stand_ins=seed))[1] for seed in (0, 1)} - {1}
                    gives = f" This gives {value_text(values.pop())}." if len(values) == 1 else ""
                    yield Slip("not_one_without_losses", f"Without losses an efficiency must be 1.{gives}")

    def inherited(self, claim: Claim, pins: Pins, errors: Sequence[Error]) -> Error | None:
        """The latest error from which the claim follows, if that is taken for true."""
        for error in reversed(errors):
            if any(self._fits(claim, pins, cause) for cause in error.causes):
                return error
            if any(self._fits(claim, pins, belief) for belief in self._beliefs(error.claim)):
                return error
            if any(self._follows_from_ratio(claim, pins, error.claim, r) for r in self._suspects):
                return error
        together = Alteration("", "", misreading=partial(_all_believed, [error.claim for error in errors]))
        return errors[-1] if len(errors) > 1 and self._fits(claim, pins, together) else None

    def _beliefs(self, wrong: Claim) -> Iterator[Alteration]:
        """For each result in a wrong claim, the value that would make the claim true."""
        words = self._words
        keys = [name.key for name in names_in(wrong.left, wrong.right)] + wrong.keys
        sink = words.system.ports[1]
        speed, torque = words.speed(sink).name, words.torque(sink).name
        behind = {RATIO: [speed], TORQUE_RATIO: [torque], EFFICIENCY: [TORQUE_RATIO, torque]}
        keys += [other for key in wrong.keys for other in behind.get(key, ())]
        for key in dict.fromkeys(keys):
            is_subject = Name(key) in (wrong.left, words.behind(wrong.left))
            if is_subject or key not in words.parameters:
                yield Alteration("", "", misreading=partial(_believed, wrong, key, is_subject))

    @cached_property
    def _suspects(self) -> list[Relation]:
        relations = [e for e in self._bench.mechanism.elements if isinstance(e, Relation)]
        return relations if len(relations) <= _MOST_RATIOS_TRIED else []

    def _follows_from_ratio(self, claim: Claim, pins: Pins, wrong: Claim, relation: Relation) -> bool:
        """Whether both hold if one element is given another basic ratio, as by a wrong Willis equation."""
        if not any(key in self._words.speeds for key in wrong.keys) or lone_number(wrong.right):
            return False
        scene = self._bench.here(pins) if claim.is_numeric else self._bench.anywhere(pins)

        def with_ratio(ratio: Fraction) -> Scene:
            return scene.altered(
                self._gearboxes.with_elements({relation: replace(relation, i0=Rational(ratio))})
            )

        with suppress(ZeroDivisionError):
            ratio = _root(lambda trial: wrong.gap(with_ratio(trial)))
            altered = with_ratio(ratio)
            return ratio not in (0, 1) and (
                claim.within_rounding(altered) if claim.is_numeric else claim.gap(altered) == 0
            )
        return False


def _believed(wrong: Claim, key: str, is_subject: bool, scene: Scene) -> dict[str, Fraction]:
    value = _root(lambda trial: wrong.gap(scene.misread({key: trial})))
    if not value and not is_subject:  # a speed of zero would make anything follow
        raise ZeroDivisionError
    return {key: value}


def _all_believed(claims: Sequence[Claim], scene: Scene) -> dict[str, Fraction]:
    values: dict[str, Fraction] = {}
    for claim in claims:
        subject: Node = claim.words.behind(claim.left)
        if isinstance(subject, Name):
            values[subject.key] = claim.sides(scene.misread(values))[1]
    return values


def _root(gap: Callable[[Fraction], Fraction | None]) -> Fraction:
    """Of (a x + b)/(c x + d), which three values fix. Raises ZeroDivisionError if there is none."""
    x, y, z = Fraction(101), Fraction(211), Fraction(307)
    f, g, h = gap(x), gap(y), gap(z)
    if f is None or g is None or h is None:
        raise ZeroDivisionError
    # Such a function keeps cross-ratios.
    cross = f * (g - h) * (y - x) / (h * (g - f) * (y - z))
    root = (x - cross * z) / (1 - cross)
    if gap(root) != 0:
        raise ZeroDivisionError
    return root
