"""The opening of a sheet: shafts, symbols, values and the shift table."""

import re
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from sympy import Expr, Symbol

from symgear.derivation.quantity import Quantity
from symgear.derivation.state import State
from symgear.equations import Relation
from symgear.model.parts import HOUSING
from symgear.model.symbols import field_of
from symgear.render.sheet.content.formulas import short_fraction
from symgear.render.sheet.content.subject import Subject, chain
from symgear.render.sheet.document import Block, Math, Name, Number, Paragraph, Table, Text, joined, text
from symgear.render.sheet.layout import WIDEST_TERM
from symgear.render.sheet.widths import math_width, text_width

_GIVEN_DIGITS = 12
_LARGEST_EXACT = 10**10
_WIDEST_MATRIX = 11.0
"""In em, of the names above the dots of a shift table."""
_STATES_IN_A_TABLE = 9
_ROLES = ("z", "d", "i0", "eta", "slip", "module", "torque", "viscous")


def main_shafts(subject: Subject) -> Text:
    words, gearbox = subject.words, subject.gearbox
    ports = [port for port in gearbox.all_ports[2:] if port not in gearbox.hold]
    return text(
        words("main_shafts", source=Name(gearbox.input), sink=Name(gearbox.output)),
        words("further_ports", names=words.names(ports)) if ports else (),
        words("held_shafts", names=words.names(gearbox.hold)) if gearbox.hold else (),
        ".",
    )


def basic_ratio(subject: Subject, relation: Relation) -> tuple[Expr | None, list[Math]]:
    """The symbol, if it has one, and the sides that lead to its value."""
    value = subject.train.symbols.value(relation.i0)
    if relation.i0_in_teeth != relation.i0:
        return relation.i0, subject.formulas.chain(relation.i0_in_teeth, {}, value)
    if relation.i0.is_Symbol:
        return relation.i0, [] if value is None else [_given(value)]
    return None, subject.formulas.chain(relation.i0, {}, value)


def elements_table(subject: Subject, with_ratios: bool) -> Table:
    words, rows = subject.words, []
    for r in subject.train.relations:
        row = [words.element(r), *map(words.shaft, (r.a, r.b, r.c))]
        if with_ratios:
            symbol, sides = basic_ratio(subject, r)
            # Side by side, so that a narrow column can break between them.
            first = Math(symbol) if symbol is not None else sides.pop(0)
            row += [
                joined([first, *(Math("=", *side.tokens) for side in sides)], " "),
                joined(dict.fromkeys(r.etas)),
            ]
        rows.append(row)
    keys = ["element", "shaft_a", "shaft_b", "carrier", *["basic_ratio", "basic_efficiency"] * with_ratios]
    return Table([words(key) for key in keys], rows, "l" * len(keys))


def _given(value: Fraction) -> Math:
    """As it was typed: a decimal where that is exact, or else a fraction."""
    if (value * 10**_GIVEN_DIGITS).denominator == 1:
        return Math(Number(value, 2 * _GIVEN_DIGITS))
    return Math(Number(value.numerator, 60), "/", Number(value.denominator, 60))


def values(subject: Subject) -> Iterator[Block]:
    """Every symbol with its value, grouped by what it is."""
    symbols, words = subject.train.symbols, subject.words
    in_table = {relation.i0 for relation in subject.train.relations}
    groups: dict[str, list[Math]] = {f"role_{role}": [] for role in (*_ROLES, "other")} | {"no_value": []}
    roles = _roles(subject)
    for symbol, term in symbols.definitions.items():
        role = roles.get(symbol, "other")
        key = "role_z" if role.startswith("z_") else f"role_{role}"
        if term is None:
            groups["no_value"] += [Math(symbol)] * (role != "z_planet")
        elif symbol not in in_table:
            groups[key].append(chain(symbol, _value(subject, symbol, term)))
    rows = [[words(key), joined(entries, ",  ")] for key, entries in groups.items() if entries]
    rows += _shift_elements(subject)
    if rows:
        yield Table([], rows, "ll")


def _roles(subject: Subject) -> dict[Symbol, str]:
    """What each symbol is. One that only enters the formula of a basic ratio is no basic ratio itself."""
    symbols = subject.train.symbols
    roles: dict[Symbol, str] = {}
    for key, term in symbols.slots.items():
        while term is not None and term.is_Symbol:
            roles.setdefault(term, field_of(key))
            term = symbols.definitions.get(term)
    for symbol, used_in in symbols.roles.items():
        value = symbols.values.get(symbol)
        if re.match(r"z(_|\d|$)", symbol.name) and used_in.startswith(("z", "i0")):
            roles.setdefault(symbol, "z" if value is None or value.denominator == 1 else "other")
        elif used_in == "eta" and symbol.name.startswith(("eta", "η")):
            roles.setdefault(symbol, "eta")
    return roles


def _value(subject: Subject, symbol: Symbol, term: Expr) -> list[Math]:
    value = subject.train.symbols.values[symbol]
    if value is None:
        return [Math(term)]
    return [_given(value)] if term.is_Rational else [Math(term), Math(Number(value))]


def directed_efficiencies(subject: Subject) -> Iterator[Block]:
    sentences = [
        subject.words(
            "directed",
            eta=r.eta,
            forward=r.etas[0],
            backward=r.etas[1],
            plus=Math(r.w, "=", Number(1, signed=True)),
            minus=Math(r.w, "=", Number(-1)),
        )
        for r in subject.train.relations
        if r.etas[0] != r.etas[1]
    ]
    if sentences:
        yield Paragraph(joined(sentences, " "))


def _shift_elements(subject: Subject) -> Iterator[list[Text]]:
    words, elements = subject.words, [*subject.train.links.values(), *subject.train.drags]
    kinds = {
        "brake": ("brakes", "holds"),
        "clutch": ("clutches", "joins"),
        "freewheel": ("freewheels", "overtakes"),
        "drag": ("drags", "between"),
    }
    for kind, (title, phrase) in kinds.items():
        entries = [
            words(phrase, name=Name(e.name), a=words.shaft(e.a), b=words.shaft(e.b))
            for e in elements
            if e.kind == kind
        ]
        if entries:
            yield [words(title), joined(entries, "; ")]


def shift_table(subject: Subject) -> Iterator[Block]:
    words, states, derivation = subject.words, subject.states, subject.derivation
    named = len(subject.gearbox.states) > 1
    steps = {fast: step for (_, fast), step in derivation.steps.items()}
    columns = [(words("state"), "l", [text(Name(state.name)) * named for state in states]), *_closed(subject)]
    columns += [
        (words("ratio"), "r", [cell(s.ratio) if s.kind == "drive" else words(s.kind) for s in states]),
        (words("exact"), "r", _exact_ratios(subject)),
        (words("step"), "r", [cell(steps.get(state.name), 3) for state in states]),
        (text(words.symbol("mu")), "r", [cell(state.torque_ratio) for state in states]),
        (text(words.symbol("eta")), "r", [cell(state.efficiency) for state in states]),
        (text(words.symbol("eta_back")), "r", [_backwards(subject, state) for state in states]),
    ]
    yield table_of_columns(columns)
    spread = derivation.spread
    if spread is not None and spread.exact is not None:
        exact = short_fraction(spread.exact)
        short = not spread.where and math_width(spread.formula) < WIDEST_TERM / 2
        sides = [*[spread.formula] * short, *filter(None, [exact]), Number(spread.exact)]
        yield Paragraph(words("spread", chain=chain(sides[0], map(Math, sides[1:]))))


def table_of_columns(columns: Sequence[tuple[Text, str, Sequence[Text]]]) -> Table:
    """Each column has a title, an alignment and cells. Empty columns are left out."""
    titles, aligns, cells = zip(*(column for column in columns if any(column[2])), strict=True)
    return Table(titles, list(zip(*cells, strict=True)), "".join(aligns))


def by_state(subject: Subject, rows: Mapping[Text, Mapping[State, Text]]) -> Iterator[Block]:
    """A column for each drive, in as many tables as it takes."""
    states = subject.of_kind("drive")
    tables = -(-len(states) // _STATES_IN_A_TABLE)
    size = -(-len(states) // tables)
    filled = {title: cells for title, cells in rows.items() if any(cells.values())}
    for start in range(0, len(states), size):
        columns = [
            (text(Name(state.name)), "r", [cells.get(state, ()) for cells in filled.values()])
            for state in states[start : start + size]
        ]
        yield table_of_columns([(subject.words("state"), "l", list(filled)), *columns])


def _closed(subject: Subject) -> list[tuple[Text, str, list[Text]]]:
    """A column of dots for each shift element, or one column of names where that is too wide."""
    closed = [[link.name for link in s.equations.links if link.kind != "hold"] for s in subject.states]
    names = sorted({name for each in closed for name in each}, key=list(subject.train.links).index)
    if all(len(name) == 1 for name in names):
        names.sort()
    if text_width(text(*map(Name, names))) + len(names) / 2 > _WIDEST_MATRIX:
        return [(subject.words("closed"), "l", [joined(map(Name, each)) for each in closed])]
    return [(text(Name(n)), "c", [text(Math("•")) * (n in each) for each in closed]) for n in names]


def cell(quantity: Quantity | None, places: int = 4) -> Text:
    return () if quantity is None or quantity.exact is None else text(Number(quantity.exact, places=places))


def _exact_ratios(subject: Subject) -> list[Text]:
    """One for every ratio that has a value, unless all are whole numbers."""
    ratios = [state.ratio.exact if state.ratio else None for state in subject.states]
    fractions = any(ratio is not None and ratio.denominator > 1 for ratio in ratios)
    return [_exact(subject, ratio) if fractions and ratio is not None else () for ratio in ratios]


def _exact(subject: Subject, value: Fraction) -> Text:
    if max(abs(value.numerator), value.denominator) >= _LARGEST_EXACT:
        return subject.words("too_long")
    below = ("/", Number(value.denominator)) if value.denominator > 1 else ()
    return text(Math(Number(value.numerator), *below))


def _backwards(subject: Subject, state: State) -> Text:
    if state.self_locking:
        return subject.words("locks")
    return subject.words("coasts") if state.coasting else cell(state.efficiency_back)


def shafts_table(subject: Subject) -> Table:
    """Each shaft with the symbol of its speed and the parts that it carries."""
    words, gearbox = subject.words, subject.gearbox
    parts: dict[str, list[Text]] = {shaft: [] for shaft in (*gearbox.shafts, HOUSING)}
    for name, gear in gearbox.gears.items():
        parts[gear.shaft].append(words("gear", name=Name(name)))
    for name, planet in gearbox.planets.items():
        parts[planet.carrier].append(words("carrier_of", name=Name(name)))
    for r in subject.train.relations:
        if r.kind == "set":
            by_teeth = ("sets", r.name, "z_sun") in subject.train.symbols.slots
            roles = ("sun_of", "ring_of") if by_teeth else ("member_of", "member_of")
            for shaft, role in zip((r.a, r.b, r.c), (*roles, "carrier_of"), strict=True):
                parts[shaft].append(words(role, name=Name(r.name)))
    speeds = {**subject.train.symbols.speed, HOUSING: Number(0)}
    rows = [
        [words.shaft(shaft), text(speeds[shaft]), joined(carried)]
        for shaft, carried in parts.items()
        if carried or shaft != HOUSING
    ]
    return Table([words("shaft"), words("speed"), words("carries")], rows, "lll")
