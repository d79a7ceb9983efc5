"""From a gearbox and the user's choices to the whole plan."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction

from sympy import Symbol

from symgear.base.errors import GearboxError, SymgearError
from symgear.base.names import listing
from symgear.base.units import RAD_PER_S_IN_RPM
from symgear.model.gearbox import Gearbox
from symgear.render.code import comments
from symgear.render.code.options import FUNCTIONS, Options
from symgear.render.code.plan import Entry, Field, Plan
from symgear.render.code.planner import Planner
from symgear.render.code.vectors import exact_vectors

_LARGEST_INTEGER = 2**31 - 1


def make_plan(gearbox: Gearbox, options: Options, prefix: str, self_test: bool) -> tuple[Plan, list[str]]:
    """The plan, and notes on what it leaves out or assumes."""
    planner = Planner(gearbox, options)
    entries = list(_entries(planner))
    used = {symbol for entry in entries for routine in entry.all_routines for symbol in routine.symbols}
    fields = planner.parameters.fields(used)
    if missing := [symbol.name for symbol in fields if gearbox.symbols.values[symbol] is None]:
        planner.notes.append(
            f"No value for {listing(missing)}: kept in the calibration, where an efficiency starts at 1."
        )
    if options.calibrate and not fields:
        planner.notes.append("No generated function depends on the calibrated symbols.")
    values = _test_values(planner, fields)
    if self_test:
        entries = [_with_vectors(planner, entry, values) for entry in entries]
        if not any(entry.vectors for entry in entries):
            raise SymgearError(
                "the freewheels allow none of the self-test's points. Leave out the self-test."
            )
    plan = Plan(
        prefix=prefix,
        title=gearbox.name,
        states=[Field(planner.state_names[n], comments.state_summary(s)) for n, s in planner.states.items()],
        exact_ratios=dict(_exact_ratios(planner)),
        calibration=list(fields.values()),
        ranges=planner.parameters.conditions(used),
        entries=entries,
        rules=comments.rules(options.blend, bool(gearbox.freewheels)),
        folded=comments.folded(planner.parameters.folded),
        blend=options.blend and options.blend * RAD_PER_S_IN_RPM,
        test_calibration=[values[symbol] for symbol in fields],
    )
    return plan, planner.notes


def _entries(planner: Planner) -> Iterator[Entry]:
    """Unless it is asked for, a function that no state defines is left out."""
    for name in filter(planner.options.wants, FUNCTIONS):
        if name in ("torque_ratio", "efficiency"):
            entry = planner.drive(name)
        else:
            entry = getattr(planner.for_machines if name == "machines" else planner, name)()
        if entry.all_routines:
            yield entry
        elif planner.options.functions:
            reasons = [note for note in planner.notes if note.startswith(f"{name}:")]
            lacking = "a power split with a variator" if name == "machines" else "a drive"
            cause = reasons[0] if reasons else f"{name} needs a state that is {lacking}."
            raise SymgearError(f"{cause} Leave out this function.")


def _exact_ratios(planner: Planner) -> Iterator[tuple[str, Fraction]]:
    """Those that hold for every calibration and load."""
    for name, state in planner.states.items():
        quantity = state.ratio
        if quantity is None or quantity.exact is None or quantity.w:
            continue
        if planner.parameters.resolve(quantity.expanded()).free_symbols:
            continue
        if max(abs(quantity.exact.numerator), quantity.exact.denominator) <= _LARGEST_INTEGER:
            yield planner.state_names[name], quantity.exact
        else:
            planner.notes.append(f"The exact ratio of {planner.state_names[name]} exceeds 32 bits: left out.")


def _test_values(planner: Planner, symbols: Iterable[Symbol]) -> dict[Symbol, Fraction]:
    """The defaults, and where there is none a plausible whole number, each one different."""
    gearbox = planner.gearbox
    rings = {
        gearbox.symbols.slots.get(("gears", n, key))
        for n, g in gearbox.gears.items()
        if g.internal
        for key in "zd"
    }
    values = {}
    for index, symbol in enumerate(symbols):
        large = symbol in rings or gearbox.symbols.roles.get(symbol) == "z_ring"
        default = planner.parameters.default(symbol)
        values[symbol] = (
            Fraction((17 + 6 * index) * (1 + 3 * large) + 100 * large) if default is None else default
        )
    return values


def _with_vectors(planner: Planner, entry: Entry, values: dict[Symbol, Fraction]) -> Entry:
    own = planner.for_machines if entry.name == "machines" else planner
    missing = {symbol.name: values[symbol] for symbol in planner.gearbox.symbols.missing if symbol in values}
    try:
        gearbox = own.gearbox.using(values=missing) if missing else own.gearbox
    except GearboxError:
        raise SymgearError(
            f"the self-test needs values for {listing(missing)}. Give them with --set, and keep them "
            "adjustable with --calibrate."
        ) from None
    return replace(entry, vectors=list(exact_vectors(own, entry, gearbox)))
