"""The formula sheet."""

from collections.abc import Iterator

from symgear.analyses.steps.worksheet import is_lone_set
from symgear.derivation.state import State
from symgear.render.sheet.content import assembly, differentials, drives, other_gears, overview, remarks
from symgear.render.sheet.content.subject import BASIC_RATIO, ROLLING_POWER, Subject
from symgear.render.sheet.content.worksheet import worksheet
from symgear.render.sheet.document import Block, Equations, Heading, Math, Paragraph, Text, joined

_MOST_WITH_CLOSED_FORMS = 2


def formula_sheet(subject: Subject) -> Iterator[Block]:
    words = subject.words
    conventions = words("conventions", basic=BASIC_RATIO, rolling=ROLLING_POWER)
    yield Paragraph(joined([overview.main_shafts(subject), conventions], " "))
    yield from subject.figures("wolf", "lever", one_row=True)
    yield Heading(1, words("symbols"))
    if subject.train.relations:
        yield overview.elements_table(subject, with_ratios=True)
    yield from overview.values(subject)
    yield from overview.directed_efficiencies(subject)
    if len(subject.states) > 1:
        yield Heading(1, words("shift_table"))
        yield from overview.shift_table(subject)
        yield from other_gears.in_brief(subject)
    yield Heading(1, words("formulas"))
    compact = len(subject.of_kind("drive")) > _MOST_WITH_CLOSED_FORMS and not subject.slips
    if subject.of_kind("drive"):
        sentences = [drive_terms(subject), words("mu_back_is") * compact, drives.assumptions(subject)]
        yield Paragraph(joined(filter(None, sentences), " "))
    for state in subject.states:
        aside = words(state.kind) if state.kind != "drive" else drives.exponents(subject, state) * compact
        yield from subject.state_heading(state, aside)
        yield from _drive(subject, state, compact) if state.kind == "drive" else _other(subject, state)
    if is_lone_set(subject.derivation):
        yield from worksheet(subject)
    yield from differentials.power_split(subject)
    yield from assembly.in_brief(subject)


def drive_terms(subject: Subject) -> Text:
    words, symbols = subject.words, subject.train.symbols
    source, sink = subject.gearbox.all_ports[:2]
    return words(
        "drive_terms",
        ratio=Math(words.symbol("i"), "=", symbols.speed[source], "/", symbols.speed[sink]),
        torque=Math(words.symbol("mu"), "=", symbols.torque[sink], "/", symbols.torque[source]),
    )


def _drive(subject: Subject, state: State, compact: bool) -> Iterator[Block]:
    rows = (drives.compact_forms if compact else drives.closed_forms)(subject, state)
    rows += drives.losses_beside(subject, state)
    sentences, terms = drives.conditions(subject, state)
    yield Equations(rows + terms)
    if sentences := [*remarks.remarks(subject, state), *sentences]:
        yield Paragraph(joined(sentences, " "), small=compact)
    if drives.undecided(state):
        yield from drives.regime_table(subject, state)


def _other(subject: Subject, state: State) -> Iterator[Block]:
    yield Paragraph(joined([remarks.reason(subject, state), *remarks.remarks(subject, state)], " "))
    if state.kind == "differential":
        yield Equations(differentials.speeds(subject, state) + differentials.torques(subject, state))
