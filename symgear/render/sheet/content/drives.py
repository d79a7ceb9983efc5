"""The formulas of a drive, with the conditions under which they hold."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import groupby

from sympy import Expr, Symbol

from symgear.analyses.regimes.regimes import Conditions, Regime, Regimes
from symgear.analyses.steps.directions import backward_torque_ratio, holding_regime, open_conditions
from symgear.base.names import natural_order
from symgear.derivation.quantity import Quantity
from symgear.derivation.state import State
from symgear.render.sheet.content.subject import Subject, directions
from symgear.render.sheet.document import Block, Equation, Equations, Math, Scope, Table, Text, joined, text

_MOST_REGIMES = 40


def result(
    subject: Subject, state: State, quantity: Quantity | None, note: Text = (), meaning: Expr | None = None
) -> list[Equation]:
    """`meaning` comes before the formula, as in i = n_in/n_out = …"""
    if quantity is None:
        return []
    scope = Scope(state.name, backwards=quantity.name in ("eta_back", "mu_back"))
    left = subject.words.symbol(quantity.name)
    note = joined(filter(None, (note, directions(quantity.w))), "; ")
    main, *terms = subject.formulas.result(quantity, scope, left, note, exact=quantity.name == "i")
    return [replace(main, sides=[*[Math(meaning)] * (meaning is not None), *main.sides]), *terms]


def losses_beside(subject: Subject, state: State) -> list[Equation]:
    """What slip and drag add."""
    slip = result(subject, state, state.total_slip, subject.words("total_slip"))
    return slip + result(subject, state, state.efficiency_with_drag, subject.words("with_drag"))


def closed_forms(subject: Subject, state: State) -> list[Equation]:
    back = None if state.self_locking else state.efficiency_back
    rows: list[Equation] = []
    stated: Mapping[Symbol, int | None] = {}
    for quantity in filter(None, (state.ratio, state.torque_ratio, state.efficiency, back)):
        main, *terms = result(subject, state, quantity)
        # Exponents that were just given are not repeated.
        brief = quantity.formula.is_number or (quantity.w and quantity.w == stated)
        rows += [replace(main, note=(), joint=";") if brief else main, *terms]
        stated = quantity.w
    return rows


def compact_forms(subject: Subject, state: State) -> list[Equation]:
    """For a gearbox of many states: the efficiencies by way of i and μ, and as much on a line as fits."""
    rows = result(subject, state, state.ratio)
    torque = [replace(row, note=()) for row in result(subject, state, state.torque_ratio)]
    if state.torque_ratio is not None and not state.torque_ratio.w:
        rest = (
            *torque,
            *result(subject, state, state.efficiency),
            *result(subject, state, state.efficiency_back),
        )
        return rows + [replace(row, joint=";") for row in rest]
    return rows + torque + efficiencies(subject, state)


def exponents(subject: Subject, state: State) -> Text:
    """Those of μ and of μ_back, for the heading of the compact forms."""
    assert state.torque_ratio
    ways = {"forwards": directions(state.torque_ratio.w)}
    if state.efficiency_back is not None:
        ways["backwards"] = directions(backward_torque_ratio(state).w)
    return joined((subject.words(way, exponents=w) for way, w in ways.items() if w), "; ")


def efficiencies(subject: Subject, state: State) -> list[Equation]:
    """η = -μ/i and η_back = -i/μ_back."""
    i, mu, eta, mu_back, eta_back = map(subject.words.symbol, ("i", "mu", "eta", "mu_back", "eta_back"))
    assert state.ratio and state.torque_ratio and state.efficiency
    values = {i: state.ratio.exact, mu: state.torque_ratio.exact}
    rows = [Equation(eta, subject.formulas.chain(-mu / i, values, state.efficiency.exact), Scope(state.name))]
    if state.efficiency_back is not None and not state.self_locking:
        back = backward_torque_ratio(state)
        sides = subject.formulas.chain(
            -i / mu_back, values | {mu_back: back.exact}, state.efficiency_back.exact
        )
        rows.append(Equation(eta_back, sides, Scope(state.name, True), joint=";"))
    return rows


def assumptions(subject: Subject) -> Text:
    """What the conditions of all drives take for granted."""
    listed = [found for state in subject.of_kind("drive") if (found := subject.regimes(state))]
    # The named ratio of a chain of meshes is a quotient of teeth, which shows its own sign.
    plain = (c for found in listed for c in found.assumptions if c.lhs not in dict(found.where))
    assumed = sorted(set(plain), key=lambda condition: natural_order(str(condition)))
    if not listed:
        return ()
    ranges = subject.words("assumed_for", conditions=subject.conditions(tuple(assumed))) if assumed else ()
    return subject.words("assumed", assumptions=ranges)


def conditions(subject: Subject, state: State) -> tuple[list[Text], list[Equation]]:
    """Sentences on where the exponents hold and where the drive locks, and the terms that they name."""
    words, found = subject.words, subject.regimes(state)
    sentences: list[Text] = []
    used: list[Conditions] = []
    source, sink = state.equations.ports[:2]
    for phrase, loaded, quantity in (
        ("forward_if", sink, state.efficiency),
        ("backward_if", source, state.efficiency_back),
    ):
        if quantity is None or not quantity.w or None in quantity.w.values():
            continue
        regime = holding_regime(found, loaded, quantity) if found else None
        if regime is None:
            sentences.append(words("for_these_numbers"))
        elif regime.conditions:
            sentences.append(words(phrase, conditions=subject.conditions(regime.conditions)))
            used.append(regime.conditions)
    if found is None:
        return list(dict.fromkeys(sentences)), []
    for phrase, ranges, locks in (
        ("locks_if", found.self_locking, state.self_locking),
        ("locks_forward_if", found.self_locking_forward, state.workings.forward.locks),
    ):
        if ranges and all(ranges):
            verdict = words({True: "is_so", False: "is_not_so", None: "may_be_so"}[locks])
            sentences.append(words(phrase, conditions=subject.any_of(ranges), verdict=verdict))
            used += ranges
    return list(dict.fromkeys(sentences)), terms_of(
        subject, found, [c for each in used for c in each], Scope(state.name)
    )


def terms_of(subject: Subject, found: Regimes, formulas: Iterable[Expr], scope: Scope) -> list[Equation]:
    """The named terms in some formulas of a list of regimes."""
    symbols = set().union(*(formula.free_symbols for formula in formulas))
    return [
        row
        for symbol, term in found.where
        if symbol in symbols
        for row in subject.formulas.definition(symbol, term, scope)
    ]


def flow(subject: Subject, regime: Regime) -> Text:
    words = subject.words
    outputs = joined(map(words.shaft, regime.outputs)) or words("losses_only")
    return text(joined(map(words.shaft, regime.inputs)), " ", Math("→"), " ", outputs)


def possible(subject: Subject, found: Regimes, regimes: Iterable[Regime]) -> list[Regime]:
    """The regimes that the given numbers allow, each with the conditions that they leave open."""
    remaining = ((r, open_conditions(r.conditions, found, subject.train.symbols)) for r in regimes)
    return [replace(regime, conditions=left) for regime, left in remaining if left is not None]


def regime_table(subject: Subject, state: State) -> Iterator[Block]:
    """Every power flow that can occur, for a state whose numbers do not single one out."""
    words, found = subject.words, subject.regimes(state)
    regimes = possible(subject, found, found) if found else []
    if not found or not 0 < len(regimes) <= _MOST_REGIMES:
        return
    rows = []
    for _, group in groupby(regimes, key=lambda regime: (regime.inputs, regime.outputs, regime.w)):
        alike = list(group)
        ranges = joined(
            (
                text(subject.conditions(r.conditions), *[" ", words("perhaps_never")] * (not r.decided))
                for r in alike
            ),
            f"; {words.plain('or')} ",
        )
        rows.append(
            [
                flow(subject, alike[0]),
                directions(alike[0].w),
                ranges,
                text(Math(alike[0].efficiency, stacked=True)),
            ]
        )
    yield Table(
        [words("power_flow"), text(words.symbol("w")), words("holds_if"), words("efficiency_column")],
        rows,
        "llll",
    )
    used = [formula for regime in regimes for formula in (regime.efficiency, *regime.conditions)]
    if terms := terms_of(subject, found, used, Scope(state.name)):
        yield Equations(terms)


def undecided(state: State) -> bool:
    return state.kind == "drive" and not (state.workings.forward.decided and state.workings.backward.decided)
