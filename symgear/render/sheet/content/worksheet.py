"""Müller's worksheets for one set with nothing held."""

from collections.abc import Iterator

from sympy import Symbol

from symgear.analyses.steps.directions import listed_regimes
from symgear.analyses.steps.worksheet import ratio_conversions, speed_ratios, two_shafts_running
from symgear.derivation.state import State
from symgear.render.sheet.content import drives
from symgear.render.sheet.content.overview import table_of_columns
from symgear.render.sheet.content.subject import Subject, chain, directions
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
    text,
)


def worksheet(subject: Subject) -> Iterator[Block]:
    words, state = subject.words, subject.states[0]
    yield Heading(1, words("two_running"))
    yield Paragraph(words("worksheet_two"))
    rows: list[list[Text]] = []
    terms: list[Equation] = []
    for (source, sink, held), case in two_shafts_running(subject.derivation).items():
        first = [text(Name(source), " ", Math("→"), " ", Name(sink)), text(Name(held)), _ratio(subject, case)]
        for index, row in enumerate(_cases(subject, case, terms)):
            rows.append([*(cell * (index == 0) for cell in first), *row])
    keys = ("power_flow", "held", "ratio", None, "holds_if", "efficiency_column")
    titles = [words(key) if key else text(Symbol("w")) for key in keys]
    yield table_of_columns([(title, "l", cells) for title, *cells in zip(titles, *rows, strict=True)])
    if terms:
        yield Equations(terms)
    yield from _conversions(subject, state)
    yield Heading(1, words("three_running"))
    yield Paragraph(words("worksheet_three"))
    yield Equations(_speed_ratios(subject, state))
    if table := list(drives.regime_table(subject, state)):
        yield Paragraph(words("worksheet_ranges"))
        yield from table


def _conversions(subject: Subject, state: State) -> Iterator[Block]:
    carrier = subject.train.relations[0].c
    first, second, third = map(Name, sorted(state.equations.ports, key=lambda port: port == carrier))
    yield Paragraph(subject.words("worksheet_conversions", first=first, second=second, third=third))
    table = ratio_conversions()
    columns = [(text(known), "l", [text(row[known]) for row in table.values()]) for known in table]
    yield table_of_columns([((), "l", [text(wanted) for wanted in table]), *columns])


def _ratio(subject: Subject, case: State) -> Text:
    if case.ratio is None:
        return subject.words(case.kind)
    value = [] if case.ratio.exact is None else [Math(Number(case.ratio.exact))]
    return text(chain(case.ratio.expanded(), value))


def _cases(subject: Subject, case: State, terms: list[Equation]) -> list[list[Text]]:
    """The exponent, the condition and the efficiency of each way in which the input can drive."""
    found = listed_regimes(case) if case.kind == "drive" else None
    if not found:
        return [[(), (), ()]]
    regimes = drives.possible(subject, found, (r for r in found if r.outputs == case.equations.ports[1:2]))
    rows = []
    for regime in regimes:
        value = subject.train.symbols.value(regime.efficiency.xreplace(dict(found.where)))
        efficiency = chain(regime.efficiency, [] if value is None else [Math(Number(value))], stacked=True)
        rows.append(
            [
                directions(regime.w),
                subject.conditions(regime.conditions) * bool(regime.conditions),
                text(efficiency),
            ]
        )
        terms += drives.terms_of(subject, found, (regime.efficiency, *regime.conditions), Scope())
    return rows or [[(), (), subject.words("locks")]]


def _speed_ratios(subject: Subject, state: State) -> list[Equation]:
    first, second = (subject.train.symbols.speed[port] for port in state.free_speeds)
    found, scope = subject.regimes(state), Scope(state.name)
    named = {term: symbol for symbol, term in found.where} if found else {}
    k = named.get(first / second, Symbol(subject.train.label("k")))
    rows = subject.formulas.definition(k, first / second, scope)
    return rows + [Equation(left, [Math(right)], scope, joint=";") for left, right in speed_ratios(state, k)]
