"""Whether the train can be built, how its meshes are phased and how its planets share the load."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from sympy import Expr, Symbol

from symgear.analyses.assembly.answer import Answer
from symgear.analyses.assembly.assemble import Assembly, GroupAssembly, assemble
from symgear.analyses.assembly.excitation import Frequency, StateExcitation, excitation
from symgear.analyses.assembly.load_sharing import load_sharing
from symgear.analyses.assembly.phasing import MeshPhasing
from symgear.base.errors import SymgearError
from symgear.derivation.state import State
from symgear.model.parts import HOUSING
from symgear.render.sheet.content.overview import by_state
from symgear.render.sheet.content.subject import Subject, chain
from symgear.render.sheet.document import (
    Block,
    Equation,
    Equations,
    Filled,
    Heading,
    Math,
    Name,
    Number,
    Paragraph,
    Table,
    Text,
    joined,
    text,
)
from symgear.render.sheet.layout import WIDEST_TERM
from symgear.render.sheet.widths import math_width

Frequencies = dict[Text, Frequency]
_PRESSURE_ANGLE = 20
_MOST_WITH_FREQUENCIES = 12
_MOST_WITH_FREQUENCY_FORMULAS = 4


def _assembly(subject: Subject) -> Assembly | None:
    try:
        return assemble(subject.gearbox, pressure_angle=_PRESSURE_ANGLE)
    except SymgearError:  # beyond the sizes that it judges
        return None


def _verdict(subject: Subject, assembly: Assembly | None) -> Text:
    words, assembles = subject.words, assembly.assembles if assembly else None
    sentences = [words({True: "assembles", False: "does_not_assemble", None: "not_all_judged"}[assembles])]
    if assembly and not assembly.nesting.nests:
        sentences.append(words("crosses", names=words.names(assembly.nesting.shafts)))
    return joined([*sentences, *[words("see_assemble")] * (assembles is False)], " ")


def in_brief(subject: Subject) -> Iterator[Block]:
    """Only where there are planets to judge, or something is wrong."""
    assembly = _assembly(subject)
    if assembly is None:
        return
    groups = [
        summary for name, group in assembly.groups.items() if (summary := _summary(subject, name, group))
    ]
    if groups or assembly.assembles is False:
        yield Heading(1, subject.words("assembly"))
        yield Paragraph(joined([_verdict(subject, assembly), *groups], " "))


def _summary(subject: Subject, name: str, group: GroupAssembly) -> Text:
    words = subject.words
    parts: list[Text] = []
    mismatches = [mesh.mismatch for mesh in group.concentricity.values() if mesh.mismatch]
    if missed := [answer for answer in mismatches if answer.value]:
        parts.append(text(joined(map(_inline, missed)), " ", words("needs_shift")))
    if group.planets is None and not parts:
        return ()
    if mismatches and all(answer.value == 0 for answer in mismatches):
        parts.append(words("is_concentric"))
    if group.planets is not None and group.spacing and group.spacing.fits is not None:
        quotients = joined(_inline(condition.quotient) for condition in group.spacing.conditions)
        verdict = words("equal_spacing" if group.spacing.fits else "no_equal_spacing")
        parts.append(joined(filter(None, (verdict, quotients))))
    if any(gap.clear is False for gap in group.clearances):
        parts.append(words("no_room"))
    if group.most_planets and group.most_planets.value:
        parts.append(words("at_most", count=Number(group.most_planets.value)))
    if group.phasing and (kinds := [m.sequence for m in group.phasing.meshes.values() if m.sequence]):
        parts.append(words("sequence", kinds=words.listing(map(words, dict.fromkeys(kinds)))))
    count = text(" (", _count(group), ")") if group.planets else ()
    return text(words("planets", name=Name(name)), count, ": ", joined(parts, "; "), ".") if parts else ()


def _count(group: GroupAssembly) -> Math:
    return Math(next(iter(group.symbols)), "=", Number(group.planets or 0))


def _inline(answer: Answer) -> Math:
    return chain(answer.formula, [] if answer.value is None else [Math(Number(answer.value))])


def _equations(
    subject: Subject, group: GroupAssembly | None, answer: Answer | None, note: Text
) -> list[Equation]:
    if answer is None:
        return []
    # The pressure angle is in radians, and is better left a symbol.
    counts = {s: Fraction(v or 0) for s, v in group.symbols.items() if isinstance(v, int)} if group else {}
    known, formula = subject.formulas.values | counts, answer.formula
    sides = [Math(formula)]
    if answer.value is not None and not formula.is_Integer:
        numbers = Filled(formula, {s: Number(known[s], 8) for s in formula.free_symbols if s in known})
        if not formula.is_Atom and formula.free_symbols <= known.keys() and math_width(numbers) < WIDEST_TERM:
            sides.append(Math(numbers))
        sides.append(Math(Number(answer.value)))
    terms = [Equation(symbol, [Math(term)], defines=True) for symbol, term in answer.where]
    return [Equation(Symbol(answer.name), sides, defines=True, note=note), *terms]


def in_full(subject: Subject) -> Iterator[Block]:
    words, assembly = subject.words, _assembly(subject)
    sentences = [_verdict(subject, assembly)]
    if assembly is None:
        yield Paragraph(sentences[0])
        return
    sentences += [words("nests")] * assembly.nesting.nests
    if hunting := [name for name, mesh in assembly.hunting.items() if mesh.hunts]:
        sentences.append(words("hunting", names=words.listing(map(Name, hunting))))
    yield Paragraph(joined([*sentences, *[words("assembly_terms")] * bool(assembly.groups)], " "))
    for name, group in assembly.groups.items():
        aside = text(_count(group)) if group.planets else words("no_count")
        yield Heading(2, words("planets", name=Name(name)), aside)
        yield Equations(list(_conditions(subject, group)))
        yield Paragraph(joined(_remedies(subject, group), " "))
        if group.phasing and group.phasing.meshes:
            keys = ("mesh_column", "phases", "sequence_column", "torsion", "translation")
            rows = [
                [text(Name(mesh)), *_phasing(subject, each)] for mesh, each in group.phasing.meshes.items()
            ]
            yield Table([*map(words, keys)], rows, "lllll")
        if group.planets and group.planets > 1 and group.assembles:
            yield from _load_sharing(subject, name)
    yield from _frequencies(subject)


def _conditions(subject: Subject, group: GroupAssembly) -> Iterator[Equation]:
    words = subject.words

    def rows(answer: Answer | None, note: Text) -> list[Equation]:
        return _equations(subject, group, answer, note)

    for name, mesh in group.concentricity.items():
        yield from rows(mesh.mismatch, words("concentric", mesh=Name(name), other=Name(mesh.against or "")))
        yield from rows(mesh.reach, words("reach", mesh=Name(name)))
    for name, mesh in group.concentricity.items():
        yield from rows(mesh.module_ratio, words("module_ratio"))
        shift = rows(mesh.profile_shift, words("profile_shift", mesh=Name(name)))
        if len(shift) > 1:
            angle = Math(list(group.symbols)[1], "=", Number(_PRESSURE_ANGLE), "°")
            shift[-1] = replace(shift[-1], note=words("pressure_angle", angle=angle))
        yield from shift
    for condition in group.spacing.conditions if group.spacing else ():
        verdict = words({True: "whole", False: "not_whole", None: "must_be_whole"}[condition.holds])
        yield from rows(condition.quotient, verdict)
    for gap in group.clearances:
        if gap.gap.value is not None:
            yield from rows(gap.gap, words("gap", gears=words.listing(map(Name, dict.fromkeys(gap.gears)))))
    if group.most_planets and group.most_planets.value is not None:
        yield from rows(group.most_planets, words("most_planets"))


def _remedies(subject: Subject, group: GroupAssembly) -> Iterator[Text]:
    def degrees(angles: Sequence[Answer]) -> Text:
        return subject.words.listing(Math(Number(angle.value or 0), "°") for angle in angles)

    if group.spacing and group.spacing.nearest_angles:
        yield subject.words("nearest_angles", angles=degrees(group.spacing.nearest_angles))
    for gear, offsets in group.spacing.timing_offsets.items() if group.spacing else ():
        yield subject.words("timing", name=Name(gear), angles=degrees(offsets))


def _phasing(subject: Subject, mesh: MeshPhasing) -> Iterator[Text]:
    yield joined(
        (phase.formula if phase.value is None else Number(phase.value, 3) for phase in mesh.phases), "; "
    )
    yield subject.words(mesh.sequence) if mesh.sequence else ()
    for effect in ("torsion", "translation"):
        orders = joined(harmonic.order for harmonic in mesh.harmonics if harmonic.excites in (effect, "both"))
        yield orders or text("–")


def _load_sharing(subject: Subject, group: str) -> Iterator[Block]:
    with suppress(SymgearError):
        rows = []
        for sun in ("fixed", "floating"):
            # Any error so small that no planet lifts off gives the same formula.
            shared = load_sharing(
                subject.gearbox, stiffness=1, force=1000, errors={1: 1}, sun=sun, group=group
            )
            answer = replace(shared.k_gamma, value=None)
            rows += _equations(subject, None, answer, subject.words(sun))
        yield Paragraph(subject.words("load_sharing"))
        yield Equations(rows)


def _frequencies(subject: Subject) -> Iterator[Block]:
    size = len(subject.train.relations)
    if size > _MOST_WITH_FREQUENCIES:
        return
    states = excitation(subject.gearbox, states=subject.derivation).states
    as_formulas = len(subject.states) == 1 and size <= _MOST_WITH_FREQUENCY_FORMULAS
    for listed, of_formulas, of_orders in (
        (_meshes, "frequency_formulas", "frequencies"),
        (_planet_passes, "pass_formulas", "passes"),
    ):
        found = {state: listed(subject, states[state.name]) for state in subject.states}
        blocks = list((_frequency_formulas if as_formulas else _orders)(subject, found))
        if blocks:
            yield Paragraph(subject.words(of_formulas if as_formulas else of_orders))
            yield from blocks


def _meshes(subject: Subject, state: StateExcitation) -> Frequencies:
    return {subject.words("mesh", name=Name(name)): each for name, each in state.meshes.items() if each}


def _planet_passes(subject: Subject, state: StateExcitation) -> Frequencies:
    words, found = subject.words, {}
    for group, passes in state.planet_pass.items():
        for shaft, each in passes.items():
            if each is not None:
                name = each.hertz.name.removeprefix("fp_")
                if shaft == HOUSING:
                    name = name.removesuffix(HOUSING) + words.plain("housing")
                title = words("passing", name=Name(group), shaft=words.shaft(shaft))
                found[title] = replace(each, hertz=replace(each.hertz, name=f"f_p_{name}"))
    return found


def _frequency_formulas(subject: Subject, found: Mapping[State, Frequencies]) -> Iterator[Block]:
    rows: list[Equation] = []
    stated: dict[Symbol, Expr] = {}
    for title, frequency in found[subject.states[0]].items():
        where = tuple((symbol, term) for symbol, term in frequency.hertz.where if stated.get(symbol) != term)
        stated.update(where)
        rows += _equations(subject, None, replace(frequency.hertz, where=where), title)
    if rows:
        yield Equations(rows)


def _orders(subject: Subject, found: Mapping[State, Frequencies]) -> Iterator[Block]:
    orders: dict[Text, dict[State, Text]] = {}
    for state in subject.of_kind("drive"):
        for title, frequency in found[state].items():
            if frequency.order is not None:
                orders.setdefault(title, {})[state] = text(Number(frequency.order, places=2))
    if orders:
        yield from by_state(subject, orders)
