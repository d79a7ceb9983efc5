"""What a sheet prints is true: its equations go back through `check`, as they are spelled."""

from dataclasses import replace
from fractions import Fraction

import pytest
from sheet_claims import LATEX, equations, findings, printed, sections
from sympy import Add, Rational, Symbol, simplify, symbols
from trains import coupled_sets, random_train

import symgear
from symgear.base.arithmetic import evaluate
from symgear.render.sheet.content.remarks import remarks
from symgear.render.sheet.content.subject import Subject
from symgear.render.sheet.document import Equation, Equations, Filled, Heading, Math, Number, Table
from symgear.render.sheet.layout import lines
from symgear.render.sheet.sheet import document
from symgear.render.sheet.widths import LINE

BUILTINS = [builtin.name for builtin in symgear.builtins()]


def assert_checks(gearbox, steps, teeth=False):
    sheet, judged = document(gearbox, steps=steps, figures=False, teeth=teeth), 0
    for state in gearbox.states:
        found = findings(gearbox, sheet, state)
        assert [finding for finding in found if not finding.ok] == []
        judged += len(found)
    return judged


@pytest.mark.parametrize("steps", [False, True], ids=["short", "steps"])
@pytest.mark.parametrize("name", BUILTINS)
def test_every_equation_of_a_builtin_passes_check(name, steps):
    assert assert_checks(symgear.load(name), steps) >= (8 if steps else 3)


@pytest.mark.parametrize("seed", range(12))
def test_every_equation_of_a_random_train_passes_check(seed):
    keys, _ = random_train((seed, 1), 1 + seed % 4, ports=seed % 3, links=None if seed % 2 else seed % 4)
    assert assert_checks(symgear.Gearbox(**keys), steps=True, teeth=seed % 4 == 1)


@pytest.mark.parametrize(
    "values",
    [{"eta_b": 0.9}, {"z_4": 30, "z_5": -72}, {"z_4": "x", "eta_a": "y"}],
    ids=["locks", "held", "open"],
)
def test_special_wolfroms_pass_check(values):
    assert assert_checks(symgear.load("wolfrom").using(values=values), steps=True)


def test_named_terms_pass_check_and_keep_lines_short():
    gearbox = coupled_sets(7)
    assert assert_checks(gearbox, steps=False)
    rows = equations(document(gearbox, figures=False).blocks)
    assert any(row.left.name.startswith("t_") for row in rows)
    assert all(line.width <= LINE for line in lines(rows)[1])


def test_a_wrong_step_would_be_caught():
    sheet = document("wolfrom", steps=True, figures=False)
    step = next(row for row in equations(sheet.blocks) if row.left == Symbol("n_arm"))
    wrong = replace(step, sides=[Math(-step.sides[-1].tokens[0])])
    blocks = [Heading(1, ("Speeds",)), Equations([wrong]), *sheet.blocks]
    assert not findings("wolfrom", replace(sheet, blocks=blocks), "default").ok


def test_a_long_sum_breaks_without_losing_a_sign():
    total = Add(*((-1) ** k * Symbol(f"z_{k}") * Symbol(f"eta_{k}") for k in range(40)))
    _, broken = lines([Equation(Symbol("i"), [Math(total)])])
    tokens = [token for line in broken for token in line.right.tokens if token != "⋯"]
    terms = (-term if sign == "−" else term for sign, term in zip(tokens[::2], tokens[1::2], strict=True))
    assert len(broken) > 2 and Add(*terms) == total


def test_a_result_reads_formula_numbers_value():
    rows = equations(document("zf-8hp70", states="1", figures=False).blocks)
    assert printed(rows[0]) == r"i = 1 - i_{0,4} = 1 - (-3.6957) = \frac{108}{23} = 4.6957"


@pytest.mark.parametrize("name", ["wolfrom", "eccentric-324", "compound-cycloid", "zf-8hp70"])
def test_the_printed_numbers_give_the_printed_value(name):
    """Even where a difference of nearly equal numbers eats digits."""

    def as_printed(number):
        return Fraction(LATEX.number(number))

    rows = equations(document(name, figures=False).blocks)
    chains = [(s.tokens[0], row.sides[-1].tokens[0]) for row in rows for s in row.sides]
    chains = [(side, value) for side, value in chains if isinstance(side, Filled)]
    assert len(chains) >= 4
    for side, value in chains:
        numbers = {symbol: as_printed(number) for symbol, number in side.numbers.items()}
        assert as_printed(Number(evaluate(side.formula, numbers))) == as_printed(value)


@pytest.mark.parametrize("name", ["prius", "output-split", "compound-split"])
def test_the_power_split_agrees_with_an_operating_point(name):
    """Its efficiency holds for the real machines, and the rest for lossless ones."""
    gearbox = symgear.load(name)
    rows = equations(sections(document(gearbox, figures=False))["Power split"])
    names, (source, sink), first = gearbox.symbols, gearbox.all_ports[:2], gearbox.variator.machines[0]
    ideal = gearbox.using(values={s.name: 1 for s, role in names.roles.items() if role == "eta"})
    real, lossless = (
        symgear.solve(each, speeds={source: 90, sink: 50}, torques={source: 1}) for each in (gearbox, ideal)
    )
    values = {symbol: value for symbol, value in names.values.items() if value is not None}
    values |= {Symbol("i"): Fraction(9, 5), names.speed[source]: 90, names.torque[source]: 1}
    values |= {names.w[set_name]: Fraction(gear.w) for set_name, gear in real.sets.items()}
    values[Symbol("w_variator")] = Fraction(1 if real.torques[first] * real.speeds[first] < 0 else -1)
    for row in sorted(rows, key=lambda row: not row.defines):
        if "peak" not in row.left.name:
            values[row.left] = evaluate(row.sides[0].tokens[0], values)
    for machine in gearbox.variator.machines:
        assert values[names.speed[machine]] == lossless.speeds[machine]
        assert values[names.torque[machine]] == lossless.torques[machine]
    assert values[Symbol("p")] == -lossless.speeds[first] * lossless.torques[first] / 90
    assert values[Symbol("eta")] == real.efficiency


def test_the_worksheet_has_muellers_efficiencies():
    """Arbeitsblatt 2 C for a minus gear, as Stangl reprints it."""
    i, there, back = symbols("i0_A eta_A_ab eta_A_ba")
    published = {
        ("sun", "carrier"): (i * there - 1) / (i - 1),
        ("carrier", "sun"): (i - 1) / (i / back - 1),
        ("ring", "carrier"): (i - back) / (i - 1),
        ("carrier", "ring"): (i - 1) / (i - 1 / there),
        ("sun", "ring"): there,
        ("ring", "sun"): back,
    }
    blocks = sections(document("minus", figures=False))["Two shafts running"]
    table = next(block for block in blocks if isinstance(block, Table))
    found = {(row[0][0].text, row[0][-1].text): row[-1][0].tokens for row in table.rows}
    assert found.keys() == published.keys()
    numbers = {i: Rational(-42, 18), there: Rational(98, 100), back: Rational(97, 100)}
    for case, (formula, _, number) in found.items():
        assert simplify(formula - published[case]) == 0
        assert number.value == published[case].subs(numbers)


def test_assembly_is_step_ten():
    gearbox = symgear.load("minus")
    rows = [
        printed(row)
        for row in equations(sections(document(gearbox, True, figures=False))["Assembly conditions"])
    ]
    assert any(row.endswith(r"= \frac{42 + 18}{3} = 20") for row in rows)
    assert sum(row.startswith(r"K_{\gamma}") for row in rows) == 2


def caveat_cases():
    yield from map(symgear.load, BUILTINS)
    for values in ({"eta_b": 0.9}, {"z_4": 30, "z_5": -72}, {"z_4": "x"}, {"eta_b": "y"}):
        yield symgear.load("wolfrom").using(values=values)
    for seed in range(40):
        yield symgear.Gearbox(**random_train((seed, 2), 1 + seed % 3, ports=seed % 3, links=seed % 5)[0])


def test_an_undecided_freewheel_is_named_as_such():
    sets = {"A": {"shafts": ["in", "p"], "i0": "a"}, "B": {"shafts": ["in", "q"], "i0": 2}}
    freewheels = {"F": ["p", "out"], "G": ["q", "out"]}
    gearbox = symgear.Gearbox(input="in", output="out", sets=sets, freewheels=freewheels)
    for steps in (False, True):
        assert "Which freewheels lock depends on" in symgear.sheet(gearbox, steps=steps)


def test_no_note_of_the_engine_is_dropped():
    for gearbox in caveat_cases():
        derivation = symgear.derive(gearbox)
        subject = Subject(derivation, "de", figures=False)
        for state in derivation.values():
            assert len(remarks(subject, state)) == len(state.notes), (gearbox.name, state.notes)
