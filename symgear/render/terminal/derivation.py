"""What `derive` prints."""

from collections.abc import Iterable, Mapping
from itertools import groupby
from typing import TYPE_CHECKING

from sympy import Expr, Symbol

from symgear.base.names import quoted
from symgear.derivation.derive import Derivation
from symgear.derivation.quantity import Quantity
from symgear.derivation.state import State
from symgear.model.gearbox import Gearbox
from symgear.notation.text import as_text
from symgear.render.terminal.report import Report, exactly, fraction, number

if TYPE_CHECKING:
    from symgear.analyses.regimes.regimes import Regimes

_NAME_WIDTH = 8


def print_summary(report: Report, derivation: Derivation) -> None:
    gearbox = derivation.gearbox
    report.heading(gearbox.name)
    held = "".join(f", {quoted(shaft)} held" for shaft in gearbox.hold)
    report.line(f"input {quoted(gearbox.input)}, output {quoted(gearbox.output)}{held}", indent=0)
    steps = {fast: number(step.exact, 4) for (_, fast), step in derivation.steps.items()}
    report.table(
        ["State", "Engaged", "Kind", "Ratio i", "exact", "Step", "mu", "eta", "eta_back"],
        [
            [name, " ".join(state.engaged), state.kind, *_values(state, steps.get(name, ""))]
            for name, state in derivation.items()
        ],
        left=3,
    )
    if derivation.spread is not None:
        report.line(f"Spread {_value_text(derivation.spread).removeprefix(' = ')}", indent=0)
    print_symbols(report, gearbox)


def _values(state: State, step: str) -> list[str]:
    if state.ratio is None:
        return [""] * 6
    mu, eta, back = (
        q and number(q.exact) for q in (state.torque_ratio, state.efficiency, state.efficiency_back)
    )
    back = "self-locking" if state.self_locking else back or "freewheels"
    return [number(state.ratio.exact), fraction(state.ratio.exact), step, mu or "", eta or "", back]


def _listed_with(key: tuple[str, ...]) -> tuple[str, ...]:
    """One line for each set, and one for each other table."""
    return key[:2] if key[0] == "sets" else key[:1]


def print_symbols(report: Report, gearbox: Gearbox) -> None:
    symbols = gearbox.symbols
    report.heading("Symbols")
    plain = [symbol for symbol, term in symbols.definitions.items() if term is not None and term.is_Rational]
    for _, group in groupby(plain, key=lambda symbol: _listed_with(symbols.origins[symbol])):
        report.line(", ".join(f"{symbol} = {exactly(symbols.values[symbol])}" for symbol in group))
    for symbol, term in symbols.definitions.items():
        if term is not None and not term.is_Rational:
            value = symbols.values[symbol]
            report.line(f"{symbol} = {as_text(term)}" + ("" if value is None else f" = {number(value)}"))
    if missing := [
        s.name for s in symbols.missing if s not in symbols.origins or symbols.roles.get(s) != "z_planet"
    ]:
        report.line(f"without a value: {', '.join(missing)}")


def print_state(report: Report, state: State, details: bool) -> None:
    report.heading(f"State {state.name}: {state.kind}")
    if details or state.kind != "drive":
        report.line(
            f"{state.reason} Degrees of freedom: {state.dof.kinematic} kinematic, {state.dof.static} static."
        )
    if not details or state.kind != "differential":
        print_quantities(report, state.main_results())
    for note in state.notes:
        report.note(note)
    if details:
        planets = {
            f"{name} ({way})": speed
            for name, speeds in state.planet_speeds.items()
            for way, speed in speeds._asdict().items()
            if way == "relative" or name not in state.speeds
        }
        gears = {
            f"{name} at {shaft}": t
            for name, members in state.gear_torques.items()
            for shaft, t in members.items()
        }
        _section(report, "Speeds", state.speeds, "idles")
        _section(report, "Planets (rel: to the carrier)", planets, "idles")
        _section(report, "Slip of open shift elements", state.slip_speeds, "undetermined")
        _section(report, "Torques from outside", state.torques, "statically indeterminate")
        _section(report, "Torques into each set and mesh, by shaft", gears, "statically indeterminate")
        _section(report, "Torques of closed shift elements", state.shift_torques, "statically indeterminate")


def _section(report: Report, title: str, quantities: Mapping[str, Quantity | None], otherwise: str) -> None:
    if quantities:
        report.line(title, style="underline")
        print_quantities(report, [q for q in quantities.values() if q is not None], indent=4)
        for name in (name for name, quantity in quantities.items() if quantity is None):
            report.line(f"{name}: {otherwise}", indent=4)


def print_equations(report: Report, state: State, teeth: bool) -> None:
    system = state.equations
    for title, equations in (
        ("Speed", system.speed_equations(teeth)),
        ("Torque", system.torque_equations(teeth)),
    ):
        report.line(f"{title} equations", style="underline")
        for equation in equations:
            report.line(str(equation), indent=4)


def print_quantities(report: Report, quantities: Iterable[Quantity], indent: int = 2) -> None:
    """A named term or a direction is not repeated while it keeps its meaning."""
    terms: dict[Symbol, Expr] = {}
    directions: dict[Symbol, int | None] = {}
    for quantity in quantities:
        formula = as_text(quantity.formula)
        if formula == quantity.name:
            continue
        report.line(f"{quantity.name:{_NAME_WIDTH}} = {formula}{_value_text(quantity)}", indent)
        below = indent + _NAME_WIDTH + 3
        for symbol, term in quantity.where:
            if terms.get(symbol) != term or symbol.name.startswith("t_"):
                report.line(f"where {symbol} = {as_text(term)}", below)
            terms[symbol] = term
        if any(w is not None and directions.get(symbol) != w for symbol, w in quantity.w.items()):
            report.line("with " + directions_text(quantity.w), below)
        directions |= quantity.w


def directions_text(w: Mapping[Symbol, int | None]) -> str:
    return ", ".join(f"{symbol} = {way:{'+' * bool(way)}d}" for symbol, way in w.items() if way is not None)


def _value_text(quantity: Quantity) -> str:
    if quantity.formula.is_Integer:
        return ""
    if quantity.exact is not None:
        return "".join(f" = {text}" for text in (fraction(quantity.exact), number(quantity.exact)) if text)
    shares = quantity.per.values()
    if shares and all(s.exact is not None for s in shares) and not all(s.formula.is_Integer for s in shares):
        total = " + ".join(f"{number(share.exact)}*{free}" for free, share in quantity.per.items())
        return " = " + total.replace("+ -", "- ")
    return ""


def print_regimes(report: Report, regimes: "Regimes") -> None:
    from symgear.analyses.regimes.regimes import conditions_text

    if not regimes:
        return
    assumed = ", ".join([*map(as_text, regimes.assumptions), "every efficiency between 0 and 1"])
    report.line(f"Regimes, for {assumed}", style="underline")
    last = None
    for regime in regimes:
        if (regime.flow, regime.w) != last:
            report.line(regime.flow + f", with {directions_text(regime.w)}" * bool(regime.w), indent=4)
            report.line(f"eta = {as_text(regime.efficiency)}", indent=6)
        last = regime.flow, regime.w
        mark = {True: "  [the given numbers]", False: "", None: ""}[
            regime.applies if regime.conditions else None
        ]
        report.line(
            conditions_text(regime.conditions)
            + mark
            + "  [undecided: may never occur]" * (not regime.decided),
            6,
        )
    for title, ranges in (
        ("Self-locking", regimes.self_locking),
        ("Self-locking forwards", regimes.self_locking_forward),
    ):
        if ranges or (ranges == () and title == "Self-locking"):
            report.line(f"{title}: {', or '.join(map(conditions_text, ranges)) or 'never'}", indent=4)
    for symbol, term in regimes.where:
        report.line(f"where {symbol} = {as_text(term)}", indent=4)
