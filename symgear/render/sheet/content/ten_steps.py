"""The full derivation, in the ten steps of VDI 2157."""

from collections.abc import Iterator
from fractions import Fraction

from sympy import Symbol

from symgear.analyses.steps.directions import (
    RollingPower,
    backward_torque_ratio,
    reversed_efficiency,
    rolling_powers,
)
from symgear.analyses.steps.worksheet import is_lone_set
from symgear.derivation.state import State
from symgear.render.sheet.content import (
    assembly,
    differentials,
    drives,
    other_gears,
    overview,
    pencil,
    remarks,
)
from symgear.render.sheet.content.short import drive_terms
from symgear.render.sheet.content.subject import (
    BASIC_RATIO,
    ETA0,
    N_A,
    N_C,
    POWER,
    ROLLING_POWER,
    T_A,
    Subject,
    W,
)
from symgear.render.sheet.content.worksheet import worksheet
from symgear.render.sheet.document import (
    Block,
    Equation,
    Equations,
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


def ten_steps(subject: Subject) -> Iterator[Block]:
    words = subject.words
    drive = [drive_terms(subject)] if subject.of_kind("drive") else []
    yield Paragraph(joined([overview.main_shafts(subject), *drive], " "))
    if any(state.ratio and state.ratio.exact for state in subject.states):
        yield from overview.shift_table(subject)
    steps = {
        "structure": _structure,
        "plan": _plan,
        "signs": _signs,
        "parts": _parts,
        "ratios": _ratios,
        "speeds": pencil.speeds,
        "torques": pencil.torques,
        "powers": _powers,
        "efficiency": _efficiency,
        "assembly": assembly.in_full,
    }
    for number, (name, step) in enumerate(steps.items(), 1):
        yield Heading(1, words(f"step_{name}"), number=number)
        yield from step(subject)
    if is_lone_set(subject.derivation):
        yield from worksheet(subject)
    else:
        yield from other_gears.in_full(subject)
    yield from differentials.power_split(subject)


def _structure(subject: Subject) -> Iterator[Block]:
    yield overview.shafts_table(subject)
    yield from overview.values(subject)
    yield from subject.figures("wolf", "graph")


def _plan(subject: Subject) -> Iterator[Block]:
    kinds = ("lever", "kutzbach")
    if not subject.with_figures:
        yield Paragraph(subject.words("no_figures"))
        return
    yield from subject.figures(*kinds)
    if reasons := subject.omitted(*kinds):
        yield Paragraph(joined(reasons, " "), small=True)


def _signs(subject: Subject) -> Iterator[Block]:
    yield Paragraph(subject.words("signs", power=POWER))


def _parts(subject: Subject) -> Iterator[Block]:
    words, states = subject.words, subject.states
    yield Paragraph(words("parts"))
    if subject.train.relations:
        yield overview.elements_table(subject, with_ratios=False)
    yield Paragraph(words("freedom"))
    named = len(subject.gearbox.states) > 1
    yield overview.table_of_columns(
        [
            (words("state"), "l", [text(Name(state.name)) * named for state in states]),
            (words("shafts"), "c", [text(len(subject.gearbox.shafts)) for _ in states]),
            (words("independent"), "c", [text(len(state.workings.motion.independent)) for state in states]),
            (words("kinematic"), "c", [text(state.dof.kinematic) for state in states]),
            (words("static"), "c", [text(state.dof.static) for state in states]),
            (words("kind"), "l", [words(state.kind) for state in states]),
        ]
    )
    for state in states:
        if sentences := list(
            filter(None, [remarks.reason(subject, state), *remarks.on_structure(subject, state)])
        ):
            lead = text(words.state(state.name), ": ") * named
            yield Paragraph(text(lead, joined(sentences, " ")))


def _ratios(subject: Subject) -> Iterator[Block]:
    yield Paragraph(subject.words("ratios", basic=BASIC_RATIO))
    rows = []
    for relation in subject.train.relations:
        symbol, sides = overview.basic_ratio(subject, relation)
        note = subject.words.element(relation)
        if symbol is None:
            symbol = Symbol(subject.train.label(f"i0{relation.w.name[1:]}"))
        if sides:
            rows.append(Equation(symbol, sides, defines=symbol != relation.i0, note=note))
    yield Equations(rows)
    yield from overview.directed_efficiencies(subject)


def _powers(subject: Subject) -> Iterator[Block]:
    words, symbols, source = subject.words, subject.train.symbols, subject.gearbox.input
    ways = {key: Math(W, "=", Number(w, signed=True)) for key, w in (("plus", 1), ("minus", -1), ("zero", 0))}
    sentences = [words("powers", rolling=ROLLING_POWER, **ways)]
    if subject.of_kind("drive"):
        speed, torque = symbols.speed[source], symbols.torque[source]
        units = {"speed": (speed, 1), "forward": (torque, 1), "backward": (torque, -1)}
        sentences.append(
            words("powers_of_drives", **{k: Math(s, "=", Number(v)) for k, (s, v) in units.items()})
        )
    yield Paragraph(joined(sentences, " "))
    for state in subject.of_kind("drive", "differential"):
        yield from subject.state_heading(state)
        if state.kind == "differential":
            yield from differentials.rolling_powers(subject, state)
        else:
            yield from _powers_of_drive(subject, state)
    yield from subject.figures("power", "brandenberger")


def _powers_of_drive(subject: Subject, state: State) -> Iterator[Block]:
    words, workings = subject.words, state.workings
    rows, sentences = [], []
    for shaft, direction in zip(state.equations.ports, (workings.forward, workings.backward), strict=False):
        backwards = direction is workings.backward
        for index, power in enumerate(rolling_powers(state, backwards)):
            rows.append([text(Name(shaft)) * (index == 0), *_power_row(subject, power)])
        if direction.locks and not (backwards and state.coasting):
            sentences.append(words("no_pattern", shaft=Name(shaft)))
    if rows:
        formulas = (text(N_A - N_C), text(T_A), text(ROLLING_POWER), text(W))
        yield Table([words("driving"), words("element"), *formulas, words("why")], rows, "llrrrrl")
    if sentences := sentences + [words("w_undecided")] * drives.undecided(state):
        yield Paragraph(joined(sentences, " "))


def _power_row(subject: Subject, power: RollingPower) -> list[Text]:
    words, relation = subject.words, power.relation

    def amount(value: Fraction | None, sign: int | None) -> Text:
        if sign == 0 or value == 0:
            return text(Number(0))
        if value is not None:
            return text(Number(value, places=4))
        return text("–") if sign is None else text(Math(">" if sign > 0 else "<", Number(0)))

    a, b = map(words.shaft, (relation.a, relation.b)[:: power.w or 1])
    why = words("flows", a=a, b=b) if power.w else words("no_rolling" if power.torque_sign else "no_load")
    return [
        words.element(relation),
        amount(power.speed, power.speed_sign),
        amount(power.torque, power.torque_sign),
        amount(power.power, power.w),
        text(Number(power.w, signed=True)),
        why,
    ]


def _efficiency(subject: Subject) -> Iterator[Block]:
    words = subject.words
    if subject.of_kind("drive"):
        i, mu, eta, mu_back, eta_back = map(words.symbol, ("i", "mu", "eta", "mu_back", "eta_back"))
        meaning = words(
            "efficiency", forward=Math(eta, "=", -mu, "/", i), backward=Math(eta_back, "=", -i, "/", mu_back)
        )
        sentences = [
            meaning,
            words("mu_back_is"),
            words("slip_back") * subject.slips,
            drives.assumptions(subject),
        ]
        yield Paragraph(joined(filter(None, sentences), " "))
    for state in subject.of_kind("drive"):
        yield from subject.state_heading(state)
        yield from _efficiency_of_drive(subject, state)
    if subject.of_kind("differential"):
        loss = Math(*ROLLING_POWER.tokens, " ", "(", 1 - ETA0**W, ")")
        yield Paragraph(words("differential_eta", power=POWER, loss=loss))
    elif not subject.of_kind("drive"):
        yield Paragraph(words("no_torque"))
    yield from subject.figures("efficiency")


def _efficiency_of_drive(subject: Subject, state: State) -> Iterator[Block]:
    words = subject.words
    i, mu, mu_back = map(words.symbol, ("i", "mu", "mu_back"))
    rows = drives.result(subject, state, state.efficiency, meaning=-mu / i)
    if state.efficiency_back is not None and not state.self_locking:
        rows += drives.result(subject, state, backward_torque_ratio(state))
        rows += drives.result(
            subject, state, state.efficiency_back, meaning=None if subject.slips else -i / mu_back
        )
    rows += drives.losses_beside(subject, state)
    sentences, terms = drives.conditions(subject, state)
    yield Equations(rows + terms)
    if trial := reversed_efficiency(state):
        yield Paragraph(words("reversed"))
        yield Equations(drives.result(subject, state, trial))
    found = subject.regimes(state)
    judged = found is not None and found.self_locking and all(found.self_locking)
    if state.self_locking is False and not state.coasting and not judged:
        sentences.append(words("never_locks" if found and found.self_locking == () else "does_not_lock"))
    yield Paragraph(joined([*remarks.on_losses(subject, state), *sentences], " "))
    if drives.undecided(state):
        yield from drives.regime_table(subject, state)
