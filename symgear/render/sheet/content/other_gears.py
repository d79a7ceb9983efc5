"""What else the train can do: other combinations of shift elements, or other inputs and outputs."""

from collections.abc import Iterator
from math import comb

from symgear.analyses.shifts.combinations import Combination
from symgear.analyses.shifts.shifts import shifts
from symgear.base.errors import SymgearError
from symgear.derivation.state import State
from symgear.render.sheet.content.overview import table_of_columns
from symgear.render.sheet.content.subject import Subject, chain
from symgear.render.sheet.document import (
    Block,
    Equation,
    Equations,
    Heading,
    Math,
    Name,
    Number,
    Paragraph,
    Scope,
    Text,
    joined,
    text,
)

_MOST_COMBINATIONS = 70
_MOST_IN_BRIEF = 8
_MOST_CHOICES = 24
_MOST_RELATIONS = 6


def _combinations(subject: Subject) -> list[Combination]:
    """Those without a name that close as many elements as the gears do."""
    gearbox = subject.gearbox
    sizes = {len(state.engaged) for state in subject.of_kind("drive")}
    elements = len(gearbox.brakes) + len(gearbox.clutches)
    size = sizes.pop() if len(sizes) == 1 else 0
    if not size or len(subject.states) < len(gearbox.states) or comb(elements, size) > _MOST_COMBINATIONS:
        return []
    found = shifts(gearbox, teeth=subject.derivation.teeth, engaged=size)
    return [combination for combination in found.combinations if not combination.named]


def in_brief(subject: Subject) -> Iterator[Block]:
    others = _combinations(subject)
    if 0 < len(others) <= _MOST_IN_BRIEF:
        entries = (text(joined(map(Name, c.engaged), "+"), ": ", _value(subject, c.state)) for c in others)
        lead = subject.words("other_combinations")
        yield Paragraph(text(lead, " ", joined(entries, "; "), "."))


def _value(subject: Subject, state: State) -> Text:
    if state.ratio is None or state.ratio.exact is None:
        return subject.words(state.kind)
    return text(Math(subject.words.symbol("i"), "=", Number(state.ratio.exact)))


def _ratio(subject: Subject, state: State, terms: list[Equation]) -> Text:
    ratio = state.ratio
    if ratio is None:
        return subject.words(state.kind)
    (formula,), named = subject.formulas.written([ratio.formula], ratio.where, Scope())
    terms += named
    return text(
        chain(formula, [] if ratio.exact is None or formula.is_number else [Math(Number(ratio.exact))])
    )


def in_full(subject: Subject) -> Iterator[Block]:
    words = subject.words
    terms: list[Equation] = []
    if others := _combinations(subject):
        lead = words("other_combinations")
        columns = [(words("closed"), "l", [joined(map(Name, each.engaged)) for each in others])]
        states = [each.state for each in others]
    elif subject.train.links or subject.gearbox.variator or len(subject.train.relations) > _MOST_RELATIONS:
        return
    else:
        try:
            choices = shifts(subject.gearbox, teeth=subject.derivation.teeth).choices
        except SymgearError:  # too many to list
            return
        if not 2 < len(choices) <= _MOST_CHOICES:
            return
        lead = words("other_choices")
        flows = [text(Name(each.input), " ", Math("→"), " ", Name(each.output)) for each in choices]
        held = [joined(map(Name, each.held)) for each in choices]
        columns = [(words("power_flow"), "l", flows), (words("held"), "l", held)]
        states = [each.state for each in choices]
    yield Heading(1, words("other_gears"))
    yield Paragraph(lead)
    yield table_of_columns(
        [*columns, (words("ratio"), "l", [_ratio(subject, state, terms) for state in states])]
    )
    yield Equations(terms)
