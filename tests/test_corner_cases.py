"""Freewheels, slip and drag where they meet missing values, self-locking and redundancy."""

from fractions import Fraction

import pytest
from sympy import Symbol, symbols

import symgear
from symgear import Gearbox, SymgearError


def gearbox(**keys):
    return Gearbox(input="in", output="out", **keys)


def stage(a, b, i0, eta=0.9, carrier="housing"):
    return {"shafts": [a, b], "i0": i0, "eta": eta, "carrier": carrier}


TWO_PATHS = gearbox(
    sets={"A": stage("in", "p", "a", 0.98), "B": stage("in", "q", 2, 0.95)},
    freewheels={"F": ["p", "out"], "G": ["q", "out"]},
)


def test_which_freewheel_locks_is_not_guessed():
    state = symgear.derive(TWO_PATHS)["default"]
    assert (state.ratio.value, state.efficiency.value) == (None, None)
    assert "Which freewheels lock depends on missing values" in " ".join(state.notes)
    with pytest.raises(SymgearError, match="needs a value for 'a'"):
        symgear.solve(TWO_PATHS, speeds={"in": 1}, torques={"in": 1})
    # The faster path carries the load.
    for a, ratio, efficiency in ((1.5, 1.5, 0.98), (3, 2, 0.95)):
        derivation = symgear.derive(TWO_PATHS.using(values={"a": a}))
        state = derivation["default"]
        assert (state.ratio.value, state.efficiency.value) == (ratio, efficiency)
        (regime,) = symgear.regimes(state)
        (condition,) = regime.conditions
        assert [bool(condition.subs({Symbol("a"): value, Symbol("i0_B"): 2})) for value in (a, 4.5 - a)] == [
            True,
            False,
        ]


def test_a_freewheel_that_locks_for_any_teeth_is_decided():
    blank = symgear.load("freewheel-two-speed").using(values={"zs_A": "S", "zr_A": "R"})
    assert symgear.derive(blank)["low"].efficiency.w == {Symbol("w_A"): 1}


def test_a_freewheel_beside_a_self_locking_stage():
    behind = gearbox(sets={"H": stage("m", "housing", 0.99, 0.97, "in")}, freewheels={"F": ["m", "out"]})
    state = symgear.derive(behind)["default"]
    assert (state.self_locking, state.coasting.kind) == (False, "neutral")
    assert [regime.outputs for regime in symgear.regimes(state)] == [("out",)]
    wrong_way = gearbox(sets={"H": stage("in", "housing", 0.99, 0.97, "m")}, freewheels={"F": ["out", "m"]})
    assert symgear.derive(wrong_way)["default"].kind == "neutral"


def test_two_freewheels_that_jam_each_other():
    """The output would have to be at least as fast as the ring, and no faster than the slower carrier."""
    hub = gearbox(
        sets={"A": stage("housing", "ring", -3, 1, "in")},
        freewheels={"F": ["ring", "out"], "G": ["out", "in"]},
    )
    state = symgear.derive(hub)["default"]
    assert state.kind == "locked"
    assert state.reason.endswith("freewheel 'F', freewheel 'G' and set 'A'.")


def test_slip_that_would_turn_the_output_round_locks():
    """i = 1/(1 - 0.995) without slip, so 1 % of slip is more than the output's whole motion."""
    sizes = {"1": ("housing", -100), "2": ("p", 40), "3": ("p", 39.8), "4": ("out", -100)}
    train = gearbox(
        planets={"p": {"carrier": "in"}},
        gears={name: {"shaft": shaft, "d": d} for name, (shaft, d) in sizes.items()},
        meshes={"a": {"gears": ["1", "2"], "slip": 0.01, "eta": 1}, "b": {"gears": ["3", "4"], "eta": 1}},
    )
    state = symgear.derive(train)["default"]
    assert state.efficiency.value is None
    assert "Self-locking forwards" in " ".join(state.notes)


def test_parallel_paths_must_slip_alike():
    def parallel(second_slip):
        gears = {
            f"{shaft}{k}": {"shaft": shaft, "d": d} for k in "ab" for shaft, d in (("in", 1), ("out", 2))
        }
        slips = {"a": 0.02, "b": second_slip}
        return gearbox(
            gears=gears,
            meshes={k: {"gears": [f"in{k}", f"out{k}"], "slip": s, "eta": 1} for k, s in slips.items()},
        )

    assert symgear.derive(parallel(0.02))["default"].ratio.exact == -2 / Fraction("0.98")
    with pytest.raises(SymgearError, match="slip differently"):
        symgear.solve(parallel(0), speeds={"in": 1}, torques={"in": 1})


def side_branch(ratio, **drags):
    return gearbox(sets={"A": stage("in", "out", 2), "B": stage("in", "aux", ratio)}, drags=drags)


def test_directions_under_drag_are_stated_only_where_they_are_certain():
    w_b, w_d = symbols("w_B w_d")
    seal = {"shafts": ["aux", "housing"], "torque": 5}

    def directions(train):
        w = symgear.derive(train)["default"].efficiency_with_drag.w
        return w[w_b], w[w_d]

    assert directions(side_branch(-3, d=seal)) == (1, -1)
    assert directions(side_branch("k", d=seal)) == (None, None)
    # The seal brakes the branch and the oil film to the faster input drives it, so the speed decides.
    assert directions(side_branch(3, d=seal, film={"shafts": ["in", "aux"], "viscous": 0.01})) == (None, 1)


def test_solve_needs_every_drag():
    train = gearbox(
        clutches={"K": ["in", "mid"], "L": ["mid", "out"]},
        drags={"d": {"shafts": ["mid", "housing"], "torque": "T"}},
    )
    with pytest.raises(SymgearError, match="needs a value for 'T'"):
        symgear.solve(train, speeds={"in": 1, "out": 0})


def input_split(ring, freewheel):
    sets = {"A": stage("p", ring, -2.6, 1, "in"), "B": stage("q", "out", 2, 1)}
    return gearbox(sets=sets, freewheels={"F": freewheel}, variator={"machines": ["p", "q"], "eta": 1})


def test_power_splits_with_a_freewheel():
    in_the_path = symgear.split(input_split("r", ["r", "out"]))["default"]
    assert in_the_path.locked_freewheels == ("F",)
    assert in_the_path.at(2).power == pytest.approx(1 - 2.6 / 3.6 / 2)
    # Below the mechanical point the machine would have to turn backwards.
    on_a_machine = symgear.split(input_split("out", ["housing", "p"]))["default"]
    assert [point.efficiency for point in on_a_machine.sweep([0.5, 2])] == [None, 1]


def test_a_variator_at_standstill_needs_a_battery():
    with pytest.raises(SymgearError, match=r"'mg2' stands still.*battery"):
        symgear.solve("prius", speeds={"engine": 2000, "ring": 0}, torques={"engine": 100})


def test_wanted_points_that_no_set_can_give():
    (design,) = symgear.ratios_for_points("prius", [2])
    assert design.values == {Symbol("i0_split"): 2}
    assert "No simple set has the ratio" in design.notes[0]
    with pytest.raises(SymgearError, match="cannot coincide"):
        symgear.ratios_for_points("compound-split", [2, 2])
