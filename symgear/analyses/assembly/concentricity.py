"""Judges the centre distances of a group, and finds the profile shift or module ratio that closes them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from sympy import Expr, S, Symbol, acos, cos, factor_terms, pi, tan

from symgear.analyses.assembly.answer import Answer, unit_for
from symgear.analyses.assembly.findings import Findings
from symgear.analyses.assembly.geometry import Mismatch, Reach, module_ratio
from symgear.analyses.assembly.groups import Contact
from symgear.analyses.assembly.rules import MOST_MISMATCH
from symgear.analyses.assembly.stages import Stage
from symgear.base.names import listing, quoted
from symgear.base.numbers import decimal_text

USUAL_MISMATCH = 6


@dataclass(frozen=True)
class CentreDistance:
    """One mesh of a group. What does not apply to it is None."""

    distance: Answer
    """Without profile shift."""
    against: str | None = None
    """The mesh of the same planet that this one is compared with."""
    mismatch: Answer | None = None
    """Twice the difference of the centre distances: ring - sun - 2 planet for a simple set."""
    reach: Answer | None = None
    """Between two planets: the teeth that they have to spare. Below zero they cannot reach each other."""
    module_ratio: Answer | None = None
    """This mesh's module over that of `against`, which makes them concentric without profile shift."""
    profile_shift: Answer | None = None
    """The sum of both gears' coefficients that opens this mesh to the planet's largest centre distance."""
    working_angle: Answer | None = None


class Concentricity:
    def __init__(self, stage: Stage, angles: tuple[Symbol, Symbol], findings: Findings) -> None:
        """`angles` stand for the pressure angle and the working pressure angle."""
        self._stage, self._values, self._findings = stage, stage.values, findings
        self._angle, self._working = angles

    def distances(self) -> Mapping[str, CentreDistance]:
        group, rules = self._stage.group, self._stage.rules
        known = [
            contact for contact in group.contacts if group.unstated.isdisjoint(contact.span.free_symbols)
        ]
        meshes = {contact: CentreDistance(self._distance(contact)) for contact in known}
        for rule in rules.mismatches:
            meshes[rule.second] = self._compared(meshes[rule.second], rule)
        for reach in rules.reaches:
            meshes[reach.pair] = self._reaching(meshes[reach.pair], reach)
        for contact, span in self._opened():
            meshes[contact] = self._shifted(meshes[contact], contact, span)
        return {contact.name: mesh for contact, mesh in meshes.items()}

    @property
    def _unit(self) -> str:
        return "teeth" if self._stage.group.toothed else "mm"

    def _distance(self, contact: Contact) -> Answer:
        module = contact.b.module
        return self._values.answer(
            "a", factor_terms((module or 1) * contact.span / 2), "modules" if module is None else "mm"
        )

    def _compared(self, mesh: CentreDistance, rule: Mismatch) -> CentreDistance:
        first, second = rule.first, rule.second
        mismatch = self._values.answer("Delta", rule.teeth, self._unit)
        mesh = replace(mesh, against=first.name, mismatch=mismatch)
        if mismatch.value != 0 and first.b.family != second.b.family and first.b.toothed:
            mesh = replace(mesh, module_ratio=self._values.answer("r_m", first.span / second.span))
        what = f"The centre distances of {listing([first.name, second.name])}"
        if mismatch.value is None:
            self._findings.lacks(f"The concentricity of {quoted(second.name)}", rule.teeth, self._values)
        elif mismatch.value:
            self._judge(f"{what} miss each other", abs(mismatch.value), rule.binding)
        return mesh

    def _reaching(self, mesh: CentreDistance, rule: Reach) -> CentreDistance:
        reach = self._values.answer("s", rule.teeth, self._unit)
        planets = listing([rule.pair.a.name, rule.pair.b.name])
        mesh = replace(mesh, reach=reach)
        if reach.value is None:
            self._findings.lacks(f"The mesh of {planets}", rule.teeth, self._values)
        elif reach.value < 0:
            self._judge(f"The planets {planets} miss each other", -reach.value, rule.binding)
            if reach.value >= -MOST_MISMATCH and self._stage.group.toothed:
                mesh = self._shifted(mesh, rule.pair, self._values.decided(rule.closing_span))
        return mesh

    def _judge(self, what: str, teeth: float, binding: bool) -> None:
        findings, miss = self._findings, f"{what} by {decimal_text(teeth)} {unit_for(teeth, self._unit)}"
        if not self._stage.group.toothed:
            findings.unjudged.append(f"{miss}; whether the friction wheels can take that up is not known.")
        elif teeth > MOST_MISMATCH and binding:
            findings.problems.append(
                f"{miss}, and profile shift makes up {MOST_MISMATCH} at the very most. Change a tooth count."
            )
        elif not binding:
            findings.notes.append(f"{miss} if the modules are equal, so they need {_remedy(teeth)}.")
        else:
            unusual = " That is more than usual: check the tooth form." * (teeth > USUAL_MISMATCH)
            findings.notes.append(f"{miss}, which needs profile shift.{unusual}")

    def _opened(self) -> Iterator[tuple[Contact, Expr]]:
        """Meshes open up to the largest centre distance near theirs, as that always has a working angle."""
        scales: dict[Contact, tuple[Contact, Expr]] = {}
        for rule in self._stage.rules.mismatches if self._stage.group.toothed else ():
            teeth = self._values.of(rule.teeth)
            if teeth is not None and -MOST_MISMATCH <= teeth <= MOST_MISMATCH:
                root, scale = scales.setdefault(rule.first, (rule.first, S.One))
                scales[rule.second] = root, scale * module_ratio(rule.second.b, rule.first.b)
        for contact, (root, scale) in scales.items():
            spans = [other.span * size / scale for other, (own, size) in scales.items() if own is root]
            largest = max([contact.span, *spans], key=lambda span: self._values.of(span) or 0)
            if largest != contact.span and (self._values.of(contact.span) or 0) > 0:
                yield contact, largest

    def _shifted(self, mesh: CentreDistance, contact: Contact, span: Expr) -> CentreDistance:
        """Internal teeth count negative, as in ISO 21771, so a positive shift always thickens the tooth."""
        working = acos(contact.span * cos(self._angle) / span)
        involutes = tan(self._working) - self._working - tan(self._angle) + self._angle
        shift = (-1 if contact.internal else 1) * (contact.span * involutes / (2 * tan(self._angle)))
        return replace(
            mesh,
            profile_shift=self._values.answer("x_sum", shift, where=((self._working, working),)),
            working_angle=self._values.answer(self._working.name, 180 * working / pi, "deg"),
        )


def _remedy(teeth: float) -> str:
    return "a module ratio" + " or profile shift" * (teeth <= MOST_MISMATCH)
