"""The formulas of a differential, and those of a power split."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from sympy import S

from symgear.analyses.split.split import Interval, Split, split
from symgear.analyses.steps.directions import rolling_speed
from symgear.base.errors import SymgearError
from symgear.derivation.quantity import Quantity
from symgear.derivation.state import State
from symgear.model.parts import HOUSING
from symgear.render.sheet.content.subject import ROLLING_POWER, Subject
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
)


def equations(subject: Subject, state: State, quantities: Iterable[Quantity | None]) -> list[Equation]:
    return [
        row
        for quantity in quantities
        if quantity is not None
        for row in subject.formulas.result(quantity, Scope(state.name), subject.words.symbol(quantity.name))
    ]


def speeds(subject: Subject, state: State) -> list[Equation]:
    ports = subject.gearbox.all_ports
    return equations(subject, state, (state.speeds[port] for port in ports if port not in state.free_speeds))


def torques(subject: Subject, state: State) -> list[Equation]:
    ports = (*subject.gearbox.all_ports, HOUSING)
    return equations(
        subject, state, (state.torques[port] for port in ports if port not in state.free_torques)
    )


def rolling_powers(subject: Subject, state: State) -> Iterator[Block]:
    """The two factors of each rolling power, whose product's sign is w."""
    n = {**subject.train.symbols.speed, HOUSING: S.Zero}
    rows: list[Equation] = []
    for relation in subject.train.relations:
        speed, torque = rolling_speed(state, relation), state.workings.details.load(relation)
        scope, note = Scope(state.name), subject.words.element(relation)
        if speed is None or torque is None or n[relation.a] == n[relation.c]:
            continue
        rolling = subject.formulas.result(replace(speed, per={}), scope, n[relation.a] - n[relation.c])
        load, *terms = subject.formulas.result(torque, scope, note=note)
        rows += [*rolling, replace(load, joint=";"), *terms]
    if rows:
        yield Paragraph(subject.words("differential_w", rolling=ROLLING_POWER))
        yield Equations(rows)


def splits(subject: Subject) -> Mapping[str, Split]:
    if subject.gearbox.variator is None:
        return {}
    try:
        return split(subject.gearbox, teeth=subject.derivation.teeth, states=subject.derivation)
    except SymgearError:  # no state of this sheet is a power split
        return {}


def power_split(subject: Subject) -> Iterator[Block]:
    words, gearbox, found = subject.words, subject.gearbox, splits(subject)
    if not found:
        return
    n, first = subject.train.symbols.speed, next(iter(found.values()))
    yield Heading(1, words("power_split"))
    ratio = Math(first.ratio, "=", n[gearbox.input], "/", n[gearbox.output])
    yield Paragraph(
        words("split", machines=words.names(first.machines), first=Name(first.machines[0]), ratio=ratio)
    )
    for name, each in found.items():
        yield from subject.state_heading(subject.derivation[name])
        yield Paragraph((*words(each.kind), " ", *_circulation(subject, each)))
        yield Equations(list(_split_equations(subject, each)))
    yield from subject.figures("variator", one_row=True)


def _split_equations(subject: Subject, each: Split) -> Iterator[Equation]:
    words, scope = subject.words, Scope(each.name)

    def rows(quantity: Quantity, note: Text = ()) -> list[Equation]:
        return subject.formulas.result(quantity, scope, words.symbol(quantity.name), note)

    for point in each.mechanical_points.values():
        yield from subject.formulas.named(point, scope, words("mechanical_point"))
    for speed, torque in zip(each.speeds.values(), each.torques.values(), strict=True):
        yield from rows(speed)
        first, *terms = rows(torque, words("lossless"))
        yield from (replace(first, joint=";"), *terms)
    yield from rows(each.variator_power, words("variator_share"))
    if peak := each.peak:
        for quantity, value, note in (
            (peak.ratio_formula, peak.ratio, ()),
            (peak.power_formula, peak.power, words("peak")),
        ):
            first, *terms = rows(quantity, note)
            yield replace(first, sides=[*first.sides, *([] if value is None else [Math(Number(value))])])
            yield from terms
    yield from rows(each.efficiency)


def _circulation(subject: Subject, each: Split) -> Text:
    def between(ends: Interval) -> Math:
        low, high = ends
        if low is not None and high is None:
            return Math(each.ratio, ">", Number(low))
        return Math(*([] if low is None else [Number(low), "<"]), each.ratio, "<", Number(high or 0))

    if each.circulating is None:
        return ()
    if each.circulating in ((), ((None, None),)):
        return subject.words("always_circulates" if each.circulating else "never_circulates")
    return subject.words("circulates", ranges=subject.words.listing(map(between, each.circulating), "or"))
