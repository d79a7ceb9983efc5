"""Whether a train can be built: centre distances, spacing, clearance, hunting teeth and nesting."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from sympy import Symbol

from symgear.analyses.assembly.answer import Answer, Values, as_number, latex_of, unit_for
from symgear.analyses.assembly.concentricity import CentreDistance, Concentricity
from symgear.analyses.assembly.findings import Findings
from symgear.analyses.assembly.groups import Layout
from symgear.analyses.assembly.nesting import Nesting, nesting
from symgear.analyses.assembly.oversights import questions
from symgear.analyses.assembly.phasing import Phasing, phasing
from symgear.analyses.assembly.positions import Positions, Spacing
from symgear.analyses.assembly.room import Gap, Neighbours, with_outer_planet
from symgear.analyses.assembly.spacing import gcd
from symgear.analyses.assembly.stages import Angles, Counts, Stage, read_real, read_stages
from symgear.base.errors import SymgearError
from symgear.base.names import listing, printable, quoted
from symgear.base.numbers import decimal_text
from symgear.files.reader import Source, as_gearbox
from symgear.model.parts import RatioSet, Value


@dataclass(frozen=True)
class GroupAssembly:
    """A set by teeth, or planets that mesh with each other."""

    carrier: str
    planets: int | None
    assembles: bool | None
    symbols: Mapping[Symbol, float | None]
    """Those in its formulas that are not the gearbox's: the planet count, the pressure angle in radians."""
    concentricity: Mapping[str, CentreDistance]
    spacing: Spacing | None
    clearances: tuple[Gap, ...]
    most_planets: Answer | None
    outer_teeth: tuple[int, ...] | None
    """Of a double set: the tooth counts of all outer planets that fit."""
    phasing: Phasing | None
    problems: tuple[str, ...]
    unjudged: tuple[str, ...]
    notes: tuple[str, ...]

    def answers(self) -> Iterator[Answer | None]:
        """The main formulas."""
        for mesh in self.concentricity.values():
            yield from (mesh.mismatch, mesh.reach, mesh.module_ratio, mesh.profile_shift)
        yield from (condition.quotient for condition in (self.spacing.conditions if self.spacing else ()))
        yield from (*(gap.gap for gap in self.clearances), self.most_planets)


@dataclass(frozen=True)
class Hunting:
    common_factor: Answer
    hunts: bool | None
    """Whether every tooth meets every tooth of the other gear."""


@dataclass(frozen=True, repr=False)
class Assembly:
    name: str
    assembles: bool | None
    """None if nothing speaks against it, but something could not be judged."""
    groups: Mapping[str, GroupAssembly]
    hunting: Mapping[str, Hunting]
    nesting: Nesting
    problems: tuple[str, ...]
    """With those of the groups."""
    unjudged: tuple[str, ...]

    @property
    def verdict(self) -> str:
        words = {True: "assembles", False: "does not assemble", None: "no fault found, but not all is judged"}
        return f"{printable(self.name)}: {words[self.assembles]}"

    def _lines(self) -> Iterator[str | Answer]:
        yield from (self.verdict, *self.problems, *self.unjudged)
        for name, group in self.groups.items():
            yield f"Group {quoted(name)}"
            yield from filter(None, group.answers())
            yield from group.notes

    def __repr__(self) -> str:
        return "\n".join(map(str, self._lines()))

    def _repr_latex_(self) -> str:
        return latex_of(self._lines())


def assemble(
    gearbox: Source, *, planets: Counts = None, angles: Angles = None, pressure_angle: Value = 20
) -> Assembly:
    """Judges whether identical planets go into mesh and have room, and whether the shafts can be nested.

    `planets` replaces the planet counts, and `angles` (degrees) the equal spacing: for all groups, or as a
    mapping for the named sets and planet shafts. `pressure_angle` (degrees) enters the profile shift.
    """
    layout = Layout(as_gearbox(gearbox))
    alpha = read_real(pressure_angle, "the pressure angle")
    if not 1 <= alpha <= 45:
        raise SymgearError(f"the pressure angle must be from 1 to 45 degrees, not {decimal_text(alpha)}.")
    symbols = layout.fresh("alpha"), layout.fresh("alpha_w")
    groups = {
        stage.group.name: _asking(
            _group(stage, symbols, math.radians(alpha)), *questions(layout.gearbox, stage)
        )
        for stage in read_stages(layout, planets, angles)
    }
    values, nested = Values(layout.gearbox.symbols.values), nesting(layout.gearbox)
    problems = [f"{quoted(name)}: {text}" for name, group in groups.items() for text in group.problems]
    problems += [*_module_conflicts(layout, values), *[nested.problem] * (not nested.nests)]
    unjudged = [f"{quoted(name)}: {text}" for name, group in groups.items() for text in group.unjudged]
    unjudged += _beyond_groups(layout)
    verdict = _verdict(Findings(problems, unjudged))
    hunting = _hunting(layout, values)
    return Assembly(layout.gearbox.name, verdict, groups, hunting, nested, tuple(problems), tuple(unjudged))


def _asking(group: GroupAssembly, *asked: str) -> GroupAssembly:
    """The questions stand where the reader looks first."""
    if not group.problems:
        return replace(group, notes=(*group.notes, *asked))
    return replace(group, problems=(" ".join([group.problems[0], *asked]), *group.problems[1:]))


def _verdict(findings: Findings) -> bool | None:
    return False if findings.problems else None if findings.unjudged else True


def _group(stage: Stage, angles: tuple[Symbol, Symbol], alpha: float) -> GroupAssembly:
    stage, outer = with_outer_planet(replace(stage, values=stage.values.including({angles[0]: alpha})))
    group, findings = stage.group, Findings()
    _preface(stage, findings)
    symbols = [
        stage.rules.count_symbol,
        angles[0],
        *([group.centrals[1].b.size] if outer is not None else []),
    ]
    if outer is not None:
        teeth = stage.values.of(symbols[-1])
        size = f"{teeth} {unit_for(teeth, 'teeth')}"
        findings.notes.append(f"The set states no outer planet: the gaps are for one with {size}.")
    distances = Concentricity(stage, angles, findings).distances() if group.parallel else {}
    neighbours, spacing = Neighbours(stage), None
    if group.toothed and not group.jammed:
        spacing = Positions(stage).spacing(neighbours.least_angle, findings)
    gaps = neighbours.gaps(findings)
    return GroupAssembly(
        group.carrier,
        stage.count,
        _verdict(findings),
        {symbol: None if (v := stage.values.of(symbol)) is None else as_number(v) for symbol in symbols},
        distances,
        spacing,
        gaps,
        neighbours.most_planets(),
        outer,
        phasing(stage),
        *(tuple(texts) for texts in (findings.problems, findings.unjudged, findings.notes)),
    )


def _preface(stage: Stage, findings: Findings) -> None:
    """What the description leaves open."""
    group = stage.group
    if stage.count is None:
        stated = f"The planets have different counts, {group.counts}" if group.counts else "No planet count"
        findings.unjudged.append(f"{stated}, so spacing and clearance are open. Give one with --planets.")
    if group.jammed:
        findings.problems.append("The planets mesh in a circle that cannot turn. Remove one of its meshes.")
    if not group.parallel:
        findings.unjudged.append(
            "Centre distances and clearance are worked out for spur and helical gears only."
        )
    elif group.unstated:
        findings.unjudged.append("The planets' room needs values for z_sun, z_planet and z_ring.")
    elif idlers := [p for p in group.planets if all(contact.b.shaft != p for contact in group.centrals)]:
        findings.unjudged.append(
            f"No central gear fixes where {listing(idlers)} stands, so its room is open."
        )
    if group.implied_planet and (teeth := stage.values.of(group.centrals[0].b.size)) is not None:
        half = " A whole number next to it needs profile shift." * (Fraction(teeth).denominator != 1)
        size = decimal_text(teeth)
        findings.notes.append(f"No z_planet: the gaps are for the {size} teeth that are concentric.{half}")
    if group.is_set:
        planet, span = (stage.values.of(size) for size in (group.centrals[0].b.size, group.centrals[1].span))
        if (planet is not None and planet < 1) or (span is not None and span <= 0):
            findings.problems.append("There is no room for the planet in the ring. Use a larger ring.")


def _module_conflicts(layout: Layout, values: Values) -> Iterator[str]:
    for modules in layout.modules.values():
        known = {mesh: value for mesh, module in modules.items() if (value := values.of(module)) is not None}
        if len(set(known.values())) > 1:
            yield f"The meshes {listing(known)} share gears but differ in module. Give them the same."


def _beyond_groups(layout: Layout) -> Iterator[str]:
    if by_ratio := [name for name, part in layout.gearbox.sets.items() if isinstance(part, RatioSet)]:
        yield f"Sets by ratio have no teeth to judge: {listing(by_ratio)}."
    seen: dict[frozenset[object], str] = {}
    for group in layout.groups:
        centrals = frozenset((group.carrier, *(contact.a for contact in group.centrals)))
        if (other := seen.setdefault(centrals, group.name)) != group.name:
            yield (
                f"The planets {listing([other, group.name])} mesh with the same gears, and are not judged "
                "against each other. Describe one of them, and give it a count."
            )


def _hunting(layout: Layout, values: Values) -> dict[str, Hunting]:
    stated = [(contact, group) for group in layout.groups for contact in group.contacts]
    contacts = [
        contact
        for contact, group in stated
        if not group.implied_planet and group.unstated.isdisjoint(contact.span.free_symbols)
    ]
    factors = {
        contact.name: values.answer("g", gcd(contact.a.size, contact.b.size))
        for contact in (*contacts, *layout.loose)
        if contact.a.toothed
    }
    return {name: Hunting(g, None if g.value is None else g.value == 1) for name, g in factors.items()}
