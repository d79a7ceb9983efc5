"""Steps six and seven: the speeds and the torques, eliminated as with a pencil."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

from sympy import Expr, Symbol

from symgear.analyses.steps.elimination import Step, Steps, Subtrain, lossy_ratios, speed_steps, torque_steps
from symgear.derivation.quantity import Quantity
from symgear.derivation.state import State
from symgear.equations import Link, Relation
from symgear.model.parts import HOUSING
from symgear.render.sheet.content import differentials, drives
from symgear.render.sheet.content.overview import by_state, cell
from symgear.render.sheet.content.subject import ETA0, I0, T_A, T_B, T_C, Subject, W
from symgear.render.sheet.document import (
    Block,
    Equation,
    Equations,
    Math,
    Name,
    Number,
    Paragraph,
    Scope,
    Text,
    joined,
    text,
)


def _references(subject: Subject, numbers: Sequence[int]) -> Text:
    return subject.words.listing(f"({number})" for number in sorted(numbers))


def _steps(subject: Subject, state: State, steps: Steps, source: Callable[[Step], Text]) -> list[Equation]:
    words, scope = subject.words, Scope(state.name)
    rows: list[Equation] = []
    numbers: list[int] = []
    for step in steps.steps:
        uses = [numbers[index] for index in step.uses]
        formulas = [step.result, *(step.collected or ()), *filter(None, [step.rearranged])]
        (result, *others), terms = subject.formulas.written(formulas, steps.where, scope)
        if step.given is None:
            note = words(
                "put_into", uses=_references(subject, uses[1:]), target=_references(subject, uses[:1])
            )
        else:
            note = (
                words("from_with", source=source(step), uses=_references(subject, uses))
                if uses
                else source(step)
            )
        line = []
        restated = ((step.unknown, result), (result, step.unknown), (step.unknown, step.rearranged))
        if step.given is not None and step.given not in restated:
            line.append(Equation(step.given[0], [Math(step.given[1])], scope))
        if step.collected:
            line.append(Equation(others[0], [Math(others[1])], scope, joint="⇒"))
        sides = dict.fromkeys([*others[-1:] * (step.rearranged is not None), result])
        numbers.append(next(subject.equation_numbers))
        last = Equation(
            step.unknown, [*map(Math, sides)], scope, number=numbers[-1], joint="⇒" if line else None
        )
        line.append(last)
        rows += [replace(line[0], note=note), *line[1:], *terms]
    return rows


def speeds(subject: Subject) -> Iterator[Block]:
    words, train, teeth = subject.words, subject.train, subject.derivation.teeth
    yield Paragraph(joined([words("speed_equations"), *[words("slip_equations")] * subject.slips], " "))
    numbers: dict[object, int] = {}
    rows = []
    for relation, equation in zip(train.relations, train.system(()).speed_equations(teeth), strict=False):
        number = numbers[(relation,)] = next(subject.equation_numbers)
        formula = equation.formula
        rows.append(Equation(formula.lhs, [Math(formula.rhs)], note=words.element(relation), number=number))
    yield Equations(rows)
    solved = {state: speed_steps(state.workings) for state in subject.states}
    if chains := [row for steps in solved.values() for row in _chains(subject, steps, numbers)]:
        yield Paragraph(words("chained"))
        yield Equations(chains)
    yield Paragraph(words("solved_in_turn"))

    def source(step: Step) -> Text:
        assert isinstance(step.source, Subtrain)
        return words("from", source=_references(subject, [numbers[step.source.relations]]))

    n = train.symbols.speed
    for state, steps in solved.items():
        yield from subject.state_heading(state, words(state.kind) * (state.kind != "drive"))
        rows = [*_closed(subject, state), *_steps(subject, state, steps, source)]
        rows += drives.result(
            subject, state, state.ratio, meaning=n[subject.gearbox.input] / n[subject.gearbox.output]
        )
        yield Equations(rows)
        if state.kind == "differential":
            yield from (Paragraph(words("port_speeds")), Equations(differentials.speeds(subject, state)))
    yield from _other_speeds(subject) if len(subject.states) == 1 else _speed_table(subject)


def _chains(subject: Subject, steps: Steps, numbers: dict[object, int]) -> Iterator[Equation]:
    for step in steps.steps:
        if isinstance(step.source, Subtrain) and step.source.relations not in numbers:
            left, right = step.source.equation
            (right,), terms = subject.formulas.written([right], steps.where, Scope())
            parts = sorted(numbers[(relation,)] for relation in step.source.relations)
            number = numbers[step.source.relations] = next(subject.equation_numbers)
            note = subject.words("from", source=_references(subject, parts))
            yield from terms
            yield Equation(left, [Math(right)], note=note, number=number)


def _closed(subject: Subject, state: State) -> Iterator[Equation]:
    equations = zip(state.equations.elements, state.equations.speed_equations(), strict=True)
    for element, equation in equations:
        if isinstance(element, Link):
            left, right = equation.formula.lhs, equation.formula.rhs
            yield Equation(left, [Math(right)], Scope(state.name), note=subject.words.element(element))


def _other_speeds(subject: Subject) -> Iterator[Block]:
    state, words, gearbox = subject.states[0], subject.words, subject.gearbox
    shown = gearbox.all_ports[: 2 if state.kind == "drive" else None]
    rows = differentials.equations(
        subject, state, (state.speeds[s] for s in gearbox.shafts if s not in shown)
    )
    for planet in state.planet_speeds.values():
        if planet.relative is not None:
            rows += subject.formulas.result(planet.relative, Scope(state.name), note=words("relative"))
    if rows and state.kind in ("drive", "differential"):
        yield Paragraph(words("other_speeds"))
        yield Equations(rows)


def _share(quantity: Quantity | None, free: Symbol, otherwise: str) -> Text:
    if quantity is None:
        return text(otherwise)
    if free.name not in quantity.per:
        return text(Number(0))
    return cell(quantity.per[free.name], 3) or text(otherwise)


def _speed_table(subject: Subject) -> Iterator[Block]:
    words, states = subject.words, subject.of_kind("drive")
    if not states or any(state.ratio is None or state.ratio.exact is None for state in states):
        return
    n = subject.train.symbols.speed[subject.gearbox.input]
    rows = {words.shaft(s): {t: _share(t.speeds[s], n, "–") for t in states} for s in subject.gearbox.shafts}
    for name, link in subject.train.links.items():
        slips = {t: _share(t.slip_speeds[name], n, "–") for t in states if name in t.slip_speeds}
        rows[words("slip_of", element=words.element(link))] = slips
    yield Paragraph(words("speed_table", speed=n))
    yield from by_state(subject, rows)
    yield from _legend(subject, rows, "–", "dash")


def torques(subject: Subject) -> Iterator[Block]:
    words, train, q = subject.words, subject.train, Symbol("j")
    lossy = I0 * ETA0**W
    proportion = Math(
        T_A, ":", T_B, ":", T_C, "=", Number(1), ":", -lossy, ":", "(", lossy, "−", Number(1), ")"
    )
    shares = {"a": T_A, "b": Math("−", q, " ", T_A), "c": Math("−", "(", 1 - q, ")", " ", T_A)}
    yield Paragraph(words("torques", proportion=proportion, q=Math(q, "=", lossy), **shares))
    abbreviations: dict[Relation, tuple[Symbol, Expr]] = lossy_ratios(train, subject.derivation.teeth)
    yield Equations(
        [Equation(s, [Math(term)], defines=True, joint=";") for s, term in abbreviations.values()]
    )
    yield Paragraph(joined([words("balances"), *[words("drag_torques")] * bool(train.drags)], " "))

    def source(step: Step) -> Text:
        assert isinstance(step.source, tuple)
        phrase = "balance_of" if len(step.source) == 1 else "balance_of_several"
        return words(phrase, names=joined(map(Name, step.source)))

    torque, gearbox = train.symbols.torque, subject.gearbox
    for state in subject.states:
        yield from subject.state_heading(state)
        if state.kind not in ("drive", "differential"):
            yield Paragraph(words("no_torque"))
            continue
        rows = _steps(subject, state, torque_steps(state.workings), source)
        meaning = None if train.drags else torque[gearbox.output] / torque[gearbox.input]
        rows += drives.result(subject, state, state.torque_ratio, meaning=meaning)
        if state.kind == "differential":
            yield from (Equations(rows), Paragraph(words("written_out")))
            rows = differentials.torques(subject, state)
        elif len(subject.states) == 1:
            rows += differentials.equations(
                subject, state, (state.torques[HOUSING], *state.shift_torques.values())
            )
        yield Equations(rows)
    if len(subject.states) > 1:
        yield from _torque_table(subject)


def _torque_table(subject: Subject) -> Iterator[Block]:
    words, states = subject.words, subject.of_kind("drive")
    if not states or any(state.torque_ratio is None or state.torque_ratio.exact is None for state in states):
        return
    driving = subject.train.symbols.torque[subject.gearbox.input]
    rows = {words("housing"): {t: _share(t.torques[HOUSING], driving, "?") for t in states}}
    for name, link in subject.train.links.items():
        rows[words.element(link)] = {
            t: _share(t.shift_torques[name], driving, "?") for t in states if name in t.shift_torques
        }
    yield Paragraph(words("torque_table", torque=driving))
    yield from by_state(subject, rows)
    yield from _legend(subject, rows, "?", "question_mark")


def _legend(
    subject: Subject, rows: Mapping[Text, Mapping[State, Text]], mark: str, phrase: str
) -> Iterator[Block]:
    if any((mark,) in cells.values() for cells in rows.values()):
        yield Paragraph(subject.words(phrase), small=True)
