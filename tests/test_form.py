"""Formulas are short, keep their shape, and never change their value by being tidied."""

import random
import subprocess
import sys
from fractions import Fraction
from math import prod

import pytest
from formulas import json_value, same, value_of
from sympy import Symbol, cancel, count_ops, factor, simplify, sympify, together
from trains import coupled_sets, machine_of_sets, random_drive, stages_in_series

import symgear
from symgear.notation.text import as_text
from symgear.render.data import derivation_data
from symgear.solver import equilibrium
from symgear.solver.factored import Ring
from symgear.solver.tidy import Tidier


def text_of(name, state="default", result="ratio"):
    return as_text(getattr(symgear.derive(name)[state], result).formula)


def test_textbook_forms():
    assert text_of("zf-8hp70", "1") == "1 - i0_4"
    assert text_of("zf-8hp70", "1", "torque_ratio") == "-(1 - i0_4*eta_0**w_4)"
    assert text_of("zf-8hp70", "2") == "-i0_2*(1 - i0_4)/(1 - i0_2)"
    assert text_of("simpson", "2") == "1 - 1/i0_front"
    assert text_of("two-stage-spur") == "z_2*z_4/(z_1*z_3)"
    assert text_of("two-stage-spur", result="efficiency") == "eta_a**w_a*eta_b**w_b"
    assert text_of(stages_in_series(3)) == "(1 - i0_1)*(1 - i0_2)*(1 - i0_3)"


def test_a_wolfrom_written_by_meshes_is_a_quotient_of_two_brackets():
    ratio = symgear.derive("wolfrom")["default"].ratio
    assert as_text(ratio.formula) == "(1 - i0_1_3)/(1 - i0_5_3)"
    assert [(str(name), as_text(term)) for name, term in ratio.where] == [
        ("i0_1_3", "z_3/z_1"),
        ("i0_5_3", "z_3*z_4/(z_2*z_5)"),
    ]


@pytest.mark.parametrize("name", ["zf-8hp70", "ford-10r80", "direction-flip"])
def test_the_torque_ratio_is_the_ratio_with_losses_put_in(name):
    derivation = symgear.derive(name)
    lossy = {
        Symbol(f"i0_{key}"): Symbol(f"i0_{key}")
        * Symbol(part.eta if part.eta == "eta_0" else f"eta_{key}") ** Symbol(f"w_{key}")
        for key, part in derivation.gearbox.sets.items()
    }
    for state in derivation.values():
        assert state.torque_ratio.formula == -state.ratio.formula.xreplace(lossy)


def operations(quantity, derivation):
    return count_ops(sympify(as_text(quantity.expanded()), {s.name: s for s in derivation.parameters}))


def test_counts_given_by_arithmetic_make_no_double_negative():
    sizes = {"1": ("in", "a"), "2": ("lay", "N - 1"), "3": ("lay", "b"), "4": ("out", "N - 3")}
    gears = {name: {"shaft": shaft, "z": z} for name, (shaft, z) in sizes.items()}
    meshes = {"p": {"gears": ["1", "2"]}, "q": {"gears": ["3", "4"]}}
    gearbox = symgear.Gearbox(input="in", output="out", gears=gears, meshes=meshes)
    for teeth in (False, True):
        assert (
            as_text(symgear.derive(gearbox, teeth=teeth)["default"].ratio.formula) == "(N - 1)*(N - 3)/(a*b)"
        )


def test_fifth_gear_of_the_8hp_in_teeth():
    derivation = symgear.derive("zf-8hp70", teeth=True)
    assert operations(derivation["5"].ratio, derivation) <= 20


@pytest.mark.parametrize(
    "source", ["zf-8hp70", "ford-10r80", "simpson", "ford-aod", "wolfrom", "brandenberger", *range(16)]
)
def test_in_teeth_no_ratio_is_longer_than_simplify_makes_it(source):
    gearbox = source if isinstance(source, str) else random_drive(source, 1 + source % 4)[0]
    derivation = symgear.derive(gearbox, teeth=True)
    for ratio in filter(None, (state.ratio for state in derivation.values())):
        plain = cancel(together(ratio.expanded()))
        assert operations(ratio, derivation) <= min(count_ops(simplify(plain)), count_ops(factor(plain)))


@pytest.mark.parametrize("seed", range(40))
def test_tidying_keeps_the_value(seed):
    chance, ring = random.Random(seed), Ring(5, most_terms=1000)
    point = [chance.randint(50, 999) for _ in range(5)]

    def polynomial():
        monomials = (
            [chance.choice(ring.generators) for _ in range(chance.randint(0, 3))]
            for _ in range(chance.randint(1, 7))
        )
        return sum(
            (prod(monomial) * chance.choice((1, 1, -1, -1, 2)) for monomial in monomials),
            ring.context.constant(0),
        )

    top, bottom, common = (p if p(*point) else p + 1 for p in (polynomial() for _ in range(3)))
    top = top * polynomial() + bottom if seed % 2 else top  # so that a form 1 + a/b exists
    product = ring.factorise(top * common) / ring.factorise(bottom * common)
    shape = Tidier.of_ratios(ring).tidy(product)
    assert shape.evaluate(dict(enumerate(map(Fraction, point)))) == Fraction(
        int(top(*point)), int(bottom(*point))
    )
    assert shape.length <= product.length


@pytest.mark.parametrize("seed", range(12))
def test_teeth_and_basic_ratios_give_the_same_formula(seed):
    gearbox, _ = random_drive(seed, 2 + seed % 3)
    plain, teeth = (symgear.derive(gearbox, teeth=flag)["default"].ratio.expanded() for flag in (False, True))
    definitions = {
        s: term for s, term in gearbox.symbols.definitions.items() if term is not None and not term.is_number
    }
    assert same(plain.xreplace(definitions), teeth)


@pytest.mark.parametrize("held", ["first", "last"])
@pytest.mark.parametrize("pattern", ["chain", "any"])
def test_large_trains_are_right_and_grow_about_linearly(pattern, held):
    lengths = []
    for size in (20, 40):
        gearbox = coupled_sets(size, pattern=pattern, held=held)
        data = derivation_data(symgear.derive(gearbox))
        state, machine = data["states"]["default"], machine_of_sets(gearbox)
        speeds = machine.speeds({gearbox.input: 1})
        assert json_value(data, state["ratio"]) == pytest.approx(1 / speeds[gearbox.output], rel=1e-6)
        # Too many patterns to try, so the numeric method confirms the one that was found.
        w = {name: state["torque_ratio"]["w"].get(f"w_{name}", 0) for name in machine.gears}
        torques = machine.balance(speeds, {gearbox.input: 1}, (), w)
        assert json_value(data, state["torque_ratio"], "resolved") == pytest.approx(
            torques[gearbox.output], rel=1e-6
        )
        for name, (sun, _, carrier, *_) in machine.gears.items():
            assert w[name] * torques[name, sun] * (speeds[sun] - speeds[carrier]) > -1e-9
        texts = [state["ratio"]["formula"], *(text for _, text in state["ratio"]["where"])]
        assert max(map(len, texts)) < 500
        lengths.append(sum(map(len, texts)))
    assert lengths[1] < 3 * lengths[0]


@pytest.mark.parametrize("seed", range(4))
def test_nested_forms_against_every_pattern(seed):
    gearbox = coupled_sets(9, seed, "any" if seed % 2 else "chain", "last" if seed > 1 else "first")
    derivation, machine = symgear.derive(gearbox), machine_of_sets(gearbox)
    state, speeds = derivation["default"], machine.speeds({gearbox.input: 1})
    efficiency, torques = machine.drive()
    assert value_of(state.efficiency, derivation) == pytest.approx(efficiency)
    for shaft, speed in state.speeds.items():
        assert value_of(speed, derivation, n_s0=1) == pytest.approx(speeds[shaft], abs=1e-9)
    for name, members in state.gear_torques.items():
        for shaft, torque in members.items():
            assert value_of(torque, derivation, T_s0=1) == pytest.approx(torques[name, shaft], abs=1e-9)


def test_sets_without_load_stay_out_of_a_large_formula():
    train = coupled_sets(14)
    ratio = symgear.derive(train.using(output="s12"))["default"].ratio
    used = {symbol.name for _, term in (*ratio.where, (0, ratio.formula)) for symbol in term.free_symbols}
    assert {"i0_1", "i0_11"} <= used
    assert not used & {"i0_12", "i0_13", "i0_14"}


def test_a_hundred_stages_stay_a_product():
    state = symgear.derive(stages_in_series(100))["default"]
    assert state.ratio.formula == prod(1 - Symbol(f"i0_{k}") for k in range(1, 101))
    assert state.ratio.exact == prod(1 + Fraction(80, 20 + k % 7) for k in range(1, 101))


def test_the_direction_search_takes_few_steps(monkeypatch):
    monkeypatch.setattr(equilibrium.limits, "DIRECTION_STEPS", 400)
    assert symgear.derive(coupled_sets(40))["default"].efficiency_back.exact < 1
    monkeypatch.setattr(equilibrium.limits, "DIRECTION_STEPS", 20)
    with pytest.raises(symgear.SymgearError, match="too many interlocking loops"):
        _ = symgear.derive(coupled_sets(40))["default"].efficiency


def test_a_ratio_needs_no_direction_search(monkeypatch):
    monkeypatch.setattr(equilibrium.limits, "DIRECTION_STEPS", 0)
    assert symgear.derive("wolfrom")["default"].ratio.exact == 115


def test_the_same_text_on_every_run_and_in_any_order():
    command = [sys.executable, "-m", "symgear", "derive", "ford-aod", "--all", "--regimes", "--json"]
    outputs = {
        subprocess.run(command, capture_output=True, check=True, env={"PYTHONHASHSEED": seed}).stdout
        for seed in "12"
    }
    assert len(outputs) == 1
    one, other = symgear.derive("ford-10r80"), symgear.derive("ford-10r80")
    forwards = {name: dict(one[name].torques) for name in one}
    assert {name: dict(other[name].torques) for name in reversed(list(other))} == forwards
