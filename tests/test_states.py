"""Kinds, redundancy, special numbers, missing values and the other results of `derive`."""

from fractions import Fraction

import pytest
from formulas import same, value_of
from sympy import symbols

import symgear
from symgear import Gear, Gearbox, Mesh, Planet, PlanetarySet


def three_planets_written_out(etas=(0.99, 0.99, 0.99)):
    gears = {"sun": Gear(shaft="in", z=20), "ring": Gear(shaft="housing", z=-80)}
    gears |= {f"p{k}": Gear(shaft=f"p{k}", z=30) for k in range(3)}
    meshes = {f"s{k}": Mesh(gears=("sun", f"p{k}"), eta=eta) for k, eta in enumerate(etas)}
    meshes |= {f"r{k}": Mesh(gears=(f"p{k}", "ring"), eta=1) for k in range(3)}
    planets = {f"p{k}": Planet(carrier="out") for k in range(3)}
    return Gearbox(input="in", output="out", gears=gears, meshes=meshes, planets=planets)


def test_redundant_meshes_do_no_harm_and_their_torques_are_not_guessed():
    state = symgear.derive(three_planets_written_out())["default"]
    assert (state.kind, state.dof, state.ratio.exact) == ("drive", (1, 1), 5)
    assert state.efficiency.exact == (1 + 4 * Fraction("0.99")) / 5
    assert all(torque is None for members in state.gear_torques.values() for torque in members.values())
    assert "Statics cannot split" in " ".join(state.notes)
    point = symgear.solve(three_planets_written_out(), speeds={"in": 100}, torques={"in": 1})
    assert point.torques["out"] == Fraction("-4.96")
    assert point.meshes["s0"].torques["in"] is None


def test_unequal_parallel_paths_have_no_single_efficiency():
    gearbox = three_planets_written_out((0.99, 0.99, 0.9))
    state = symgear.derive(gearbox)["default"]
    assert (state.ratio.exact, state.efficiency.exact, state.torque_ratio.exact) == (5, None, None)
    assert symgear.solve(gearbox, speeds={"in": 100}, torques={"in": 1}).torques["out"] is None


def with_states(name, **states):
    return symgear.loads(
        symgear.dumps(symgear.load(name)) + "".join(f"{k} = {v}\n" for k, v in states.items())
    )


def test_a_clutch_too_many():
    state = symgear.derive(with_states("ford-aod", all=["forward", "reverse", "direct"]))["all"]
    assert (state.kind, state.ratio.exact, state.efficiency.exact) == ("drive", 1, 1)
    assert set(state.shift_torques.values()) == {None}
    assert state.torques["out"].formula == -symbols("T_in")


def test_reasons_name_the_smallest_cause():
    derivation = symgear.derive("simpson")
    assert derivation["tie-up"].reason.endswith("tied up by clutch 'K2' and brake 'B1'.")
    assert derivation["P"].reason.endswith("held by brake 'B1', brake 'B2' and set 'rear'.")
    assert [derivation[name].dof for name in ("1", "N", "P", "tie-up")] == [(1, 1), (2, 0), (1, 1), (0, 2)]


def test_idling_shafts_are_named():
    state = symgear.derive(with_states("ford-10r80", coast=["A", "B", "E"]))["coast"]
    assert (state.kind, state.ratio.exact, state.idle) == ("drive", Fraction(108, 23), ("mid",))
    assert state.speeds["mid"] is None
    assert state.slip_speeds["C"] is None


def test_a_wolfrom_with_equal_halves_says_why_it_stands():
    state = symgear.derive(symgear.load("wolfrom").using(values={"z_4": 30, "z_5": -72}))["default"]
    assert state.kind == "output_held"
    assert "For general tooth counts its kind is drive with i = (1 - i0_1_3)/(1 - i0_5_3)" in state.notes[0]


def test_a_carrier_riding_on_a_carrier():
    gearbox = symgear.loads("""
        input = "arm"
        output = "moon"
        planets = { inner = { carrier = "arm" }, moon = { carrier = "inner" } }
        [gears]
        sun = { shaft = "housing", z = 60 }
        planet = { shaft = "inner", z = 20 }
        post = { shaft = "arm", z = 30 }
        moon = { shaft = "moon", z = 15 }
        [meshes]
        a = { gears = ["sun", "planet"] }
        b = { gears = ["post", "moon"] }
    """)
    carriers = {
        edge["name"]: edge["carrier"] for *_, edge in gearbox.graph.edges(data=True) if edge["kind"] == "mesh"
    }
    assert carriers == {"a": "arm", "b": "inner"}
    # inner = 1 + 60/20 = 4; moon = 4 - (30/15)(1 - 4) = 10
    assert symgear.derive(gearbox)["default"].ratio.exact == Fraction(1, 10)


def test_an_rv_reducer():
    assert symgear.derive("rv-reducer")["default"].ratio.exact == 1 + Fraction(36, 12) * 40


def test_planet_and_slip_speeds():
    derivation = symgear.derive(symgear.load("minus").using(hold="ring"))
    planet = derivation["default"].planet_speeds["A.planet"]
    assert (planet.absolute.per["n_sun"].value, planet.relative.per["n_sun"].value) == (-0.75, -1.05)
    assert value_of(planet.absolute, derivation, n_sun=1000) == -750
    torques = derivation["default"].torques
    assert torques["ring"].per["T_sun"].exact == Fraction(42, 18) * Fraction("0.98")
    assert torques["housing"].exact == 0
    # Simpson's first gear: the suns turn backwards at twice the output's speed.
    slips = symgear.derive("simpson")["1"].slip_speeds
    assert {name: slip.per["n_in"].value for name, slip in slips.items()} == {"K2": 1.8, "B1": -0.8}


def test_steps_and_spread():
    derivation = symgear.derive("simpson")
    assert {pair: step.exact for pair, step in derivation.steps.items()} == {
        ("1", "2"): Fraction(5, 3),
        ("2", "3"): Fraction(3, 2),
    }
    assert value_of(derivation.spread, derivation) == 2.5
    assert symgear.derive("shiftable-spur").spread.exact == Fraction(9, 5)
    assert symgear.derive("wolfrom").spread is None


def simple_set(**more):
    part = {"sun": "in", "ring": "housing", "carrier": "out", "z_sun": "S", "z_ring": "R"}
    return Gearbox(input="in", output="out", sets={"A": PlanetarySet(**part | more)})


def test_a_file_without_numbers_states_only_what_is_proved():
    state = symgear.derive(simple_set(), teeth=True)["default"]
    sun, ring, eta = symbols("S R eta_A")
    assert same(state.torque_ratio.resolved, -1 - eta * ring / sun)
    assert (state.ratio.value, state.efficiency.value, state.self_locking) == (None, None, False)
    generic = symgear.derive(symgear.load("generic-set").using(output="s", hold="2"))["default"]
    assert (list(generic.efficiency.w.values()), generic.self_locking) == ([None], None)


def test_a_missing_efficiency_has_no_value_but_counts_as_one_in_solve():
    gearbox = simple_set(z_sun=20, z_ring=80)
    assert symgear.derive(gearbox)["default"].efficiency.value is None
    point = symgear.solve(gearbox, speeds={"in": 5}, torques={"in": 1})
    assert (point.efficiency, point.notes) == (1, ("No value for 'eta_A': counted as 1.",))


def test_missing_values_that_cancel():
    assert symgear.derive(simple_set(z_ring="3*S", eta=0.9))["default"].efficiency.exact == Fraction("0.925")
    point = symgear.solve("ford-aod", state="1", speeds={"in": 2400}, torques={"in": 1})
    assert (point.speeds["out"], point.speeds["short"]) == (1000, None)
    with pytest.raises(symgear.SymgearError, match="needs a value for 'S' and 'R'"):
        symgear.solve(simple_set(), speeds={"in": 5}, torques={"in": 1})


def test_self_locking_forwards():
    state = symgear.derive(symgear.load("eccentric-324").using(input="out", output="in"))["default"]
    assert (state.efficiency.value, state.self_locking) == (None, False)
    assert state.efficiency_back.value == pytest.approx(0.2669870511)
    assert "Self-locking forwards" in " ".join(state.notes)


def test_other_main_shafts():
    minus = symgear.load("minus")
    assert symgear.derive(minus.using(input="ring", hold="sun"))["default"].ratio.exact == Fraction(10, 7)
    assert symgear.derive(minus.using(input="ring"))["default"].kind == "differential"
    assert symgear.derive(symgear.load("wolfrom").using(output="arm"))["default"].dof == (1, 1)


def test_symbols_mean_what_was_typed():
    wolfrom = symgear.load("wolfrom")
    assert symgear.derive(wolfrom).parameters[symbols("z_3")] == -72
    assert symgear.derive("ford-aod").parameters[symbols("z_ring")] == 72
    tied = symgear.derive(wolfrom.using(values={"z_4": "z_2 - 3", "z_2": 30}))
    assert tied["default"].ratio.exact == 115
    assert symgear.derive(symgear.load("zf-8hp70").using(values={"i0_4": -3}))["1"].ratio.exact == 4
    assert symgear.derive(simple_set(z_sun=20, z_ring=-80))["default"].ratio.exact == 5


def test_equations_remember_their_elements():
    equations = symgear.derive("simpson")["R"].equations
    assert [(e.kind, e.name) for e in equations.speed_equations()] == [
        ("set", "front"),
        ("set", "rear"),
        ("clutch", "K2"),
        ("brake", "B2"),
    ]
    assert "set 'rear': n_suns - n_c2 = i0_rear*(n_out - n_c2)" in str(equations)
    assert "shaft 'in': T_in = Tk_K2" in str(equations)
    held = str(symgear.derive(symgear.load("minus").using(hold="ring"))["default"].equations)
    assert held.endswith("shaft 'ring': T_ring = -Ta_A*i0_A*eta_A**w_A\n  shaft 'housing': T_housing = 0")


def test_results_display_as_mathematics():
    derivation = symgear.derive("wolfrom")
    for result in (derivation, derivation["default"], derivation["default"].ratio):
        assert r"\frac{1 - i_{0,1,3}}{1 - i_{0,5,3}}" in result._repr_latex_()
