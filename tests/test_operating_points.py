"""`solve` with too few or too many givens, drag, freewheels, slip and loss functions."""

import math
import random
from dataclasses import replace
from fractions import Fraction

import pytest
from formulas import value_of
from sympy import Rational
from trains import random_drive, random_train

import symgear
from symgear import Gearbox, SymgearError, solve


@pytest.mark.parametrize(
    ("name", "state", "speeds", "torques", "message"),
    [
        (
            "minus",
            None,
            {"sun": 1},
            {"sun": 1},
            "needs 2 speeds and has 1. Give a speed for 'carrier' or 'ring'",
        ),
        ("minus", None, {"sun": 1, "ring": 0}, {}, "needs 1 torque and has 0"),
        (
            "minus",
            None,
            {"sun": 1000, "ring": 0, "carrier": 1},
            {"sun": 1},
            "'sun' and 'ring' makes it 300: this state needs 2",
        ),
        (
            "minus",
            None,
            {"sun": 1000, "ring": 0},
            {"sun": 10, "ring": 5},
            "'ring' is given as 5, but the torque of 'sun'",
        ),
        ("axle", None, {"pinion": 5, "cage": 1}, {"left": 1}, "speed of 'cage' follows from 'pinion'"),
        ("simpson", "tie-up", {"in": 1}, {}, "held still by clutch 'K2' and brake 'B1'"),
        ("simpson", "N", {"in": 1, "out": 0}, {"in": 5}, "fixes it at 0 here: this state needs 0 torques"),
        ("simpson", None, {"in": 1}, {"in": 1}, "several states"),
        ("simpson", "1", {"inn": 1}, {}, "Did you mean 'in'"),
        ("simpson", "1", {"in": 1}, {"suns": 1}, "takes no torque from outside"),
        ("simpson", "1", {"in": "3 mph"}, {}, "unknown unit 'mph'"),
        ("eccentric-324", None, {"in": 1}, {"in": -1}, "no equilibrium"),
    ],
)
def test_bad_givens(name, state, speeds, torques, message):
    with pytest.raises(SymgearError, match=message):
        solve(name, state=state, speeds=speeds, torques=torques)


def test_any_sufficient_set_gives_the_same_point():
    usual = solve("brandenberger", speeds={"II": 1500}, torques={"II": 100})
    other = solve("brandenberger", speeds={"lay": -4800}, torques={"housing": usual.torques["housing"]})
    assert (other.speeds, other.torques) == (usual.speeds, usual.torques)
    surplus = solve("brandenberger", speeds={"II": 1500, "III": 5280}, torques={"II": 100})
    assert "not needed (this state needs 1 speed and has 2)" in surplus.notes[0]


@pytest.mark.parametrize(
    ("speed", "torque", "rpm", "newton_metres"),
    [
        ("100 rad/s", "10 lbf ft", 3000 / math.pi, 13.558179483),
        ("−1,5 rpm", "2 N·m", -1.5, 2),
        ("50 1/min", "1.5kNm", 50, 1500),
        ("1e3", "12 lbf-in", 1000, 1.3558179483),
    ],
)
def test_units(speed, torque, rpm, newton_metres):
    point = solve("two-stage-spur", speeds={"in": speed}, torques={"in": torque})
    assert (point.speeds["in"], point.torques["in"]) == pytest.approx((rpm, newton_metres))


def test_several_equilibria_are_reported():
    point = solve("eccentric-324", speeds={"in": 1000}, torques={"in": 1})
    assert point.equilibria == 2  # lifting a load, or lowering a far larger one
    assert point.efficiency == pytest.approx(0.2669870511)
    assert "several equilibria" in point.notes[0]


def test_rolling_and_coupling_power():
    gear = solve("minus", speeds={"sun": 1000, "ring": 0}, torques={"sun": 10}).sets["A"]
    watts = 10 * math.pi / 30
    assert (gear.rolling_power, gear.coupling_power) == pytest.approx((700 * watts, 300 * watts))
    assert (gear.loss, gear.summing_shaft) == (pytest.approx(0.02 * 700 * watts), "carrier")


def test_circulating_power():
    """Simpson's first gear splits its power. With the front set turned round, power runs in a circle."""
    assert solve("simpson", state="1", speeds={"in": 1}, torques={"in": 1}).circulating == ()
    sets = {
        "A": {"shafts": ["in", "loop"], "carrier": "out", "i0": -2},
        "B": {"shafts": ["in", "loop"], "i0": -4},
    }
    point = solve(Gearbox(input="in", output="out", sets=sets), speeds={"in": 1200}, torques={"in": 1})
    # n_loop = -300, n_out = 200, so T_out = -6, and A takes 2 N m at its sun while 1 N m comes from outside.
    (circulation,) = point.circulating
    assert circulation.power == pytest.approx(1200 * math.pi / 30)
    assert set(circulation.loop) == {"shaft 'in'", "set 'A'", "shaft 'loop'", "set 'B'"}


def with_drags(name, **drags):
    return replace(symgear.load(name), drags=drags)


def test_drag_drives_a_loose_wheel():
    gearbox = with_drags(
        "shiftable-spur", oil={"shafts": ["loose2", "housing"], "torque": 0.5, "viscous": 0.001}
    )
    point = solve(gearbox, state="1", speeds={"in": 1000}, torques={"in": 10})
    taken = (Fraction("0.5") + Fraction("0.6")) * Fraction(27, 45) / Fraction("0.99")
    assert point.meshes["b"].w == 1
    assert point.torques["out"] == (10 - taken) * 3 * Fraction("0.99")
    derivation = symgear.derive(gearbox)
    state = derivation["1"]
    assert value_of(state.torques["out"], derivation, T_in=10, n_in=1000) == pytest.approx(
        point.torques["out"]
    )
    assert value_of(state.efficiency_with_drag, derivation, T_in=10, n_in=1000) == pytest.approx(
        point.efficiency
    )


@pytest.mark.parametrize(
    ("to_input", "to_housing", "speed", "torque"),
    [
        ({"viscous": 0.003}, {"viscous": 0.001}, 750, Fraction("0.75")),
        ({"viscous": 0.004}, {"torque": 1}, 750, 1),
        ({"torque": 1}, {"torque": 2}, 0, 1),
        ({"torque": 3}, {"torque": 2}, 1000, 2),
    ],
)
def test_drags_settle_an_idling_shaft(to_input, to_housing, speed, torque):
    drags = {"a": {"shafts": ["in", "mid"], **to_input}, "b": {"shafts": ["mid", "housing"], **to_housing}}
    gearbox = Gearbox(
        input="in", output="out", clutches={"K": ["in", "mid"], "L": ["mid", "out"]}, drags=drags
    )
    point = solve(gearbox, speeds={"in": 1000, "out": 0})
    assert (point.speeds["mid"], point.torques["in"], point.torques["out"]) == (speed, torque, 0)


def test_drags_settle_an_idling_lossy_stage():
    gearbox = Gearbox(
        input="in",
        output="out",
        clutches={"K": ["in", "mid"], "L": ["lay", "out"]},
        sets={"A": {"shafts": ["mid", "lay"], "i0": 2, "eta": 0.5}},
        drags={"a": {"shafts": ["in", "mid"], "viscous": 1}, "b": {"shafts": ["lay", "out"], "viscous": 2}},
    )
    # (100 - n) * 2 * 0.5 = 2 * n/2
    assert solve(gearbox, speeds={"in": 100, "out": 0}).speeds["mid"] == 50


def test_a_freewheel_drives_but_coasts():
    derivation = symgear.derive("freewheel-two-speed")
    low, braking = derivation["low"], derivation["low-braking"]
    assert (low.ratio.exact, low.efficiency_back, low.coasting.kind, low.self_locking) == (
        3,
        None,
        "neutral",
        False,
    )
    assert (braking.coasting, derivation["high"].ratio.exact) == (None, 1)
    driving = solve("freewheel-two-speed", state="low", speeds={"in": 3000}, torques={"in": 100})
    assert (driving.speeds["out"], driving.shift_elements["F"].torque) == (1000, 196)
    coasting = solve("freewheel-two-speed", state="low", speeds={"in": 600, "out": 1000})
    assert (coasting.speeds["ring"], coasting.shift_elements["F"].closed, coasting.torques["in"]) == (
        1200,
        False,
        0,
    )
    with pytest.raises(SymgearError, match="cannot carry torque in this direction"):
        solve("freewheel-two-speed", state="low", speeds={"in": 3000}, torques={"in": -100})
    with pytest.raises(SymgearError, match="would overtake"):
        solve("freewheel-two-speed", state="low", speeds={"in": 3000, "out": 100})


def test_a_freewheel_the_wrong_way_round():
    text = symgear.dumps(symgear.load("freewheel-two-speed")).replace(
        '["housing", "ring"]', '["ring", "housing"]'
    )
    assert [state.kind for state in symgear.derive(symgear.loads(text)).values()] == [
        "neutral",
        "drive",
        "locked",
    ]


@pytest.mark.parametrize(("speed", "torque", "ratio"), [(1, 1, 2.5), (-1, -1, 2.5), (1, -1, 1.6), (1, 0, 2)])
def test_the_driven_wheel_lags(speed, torque, ratio):
    gears = {"a": {"shaft": "in", "d": 10.5}, "b": {"shaft": "out", "d": 21}}
    belt = {"gears": ["a", "b"], "slip": 0.2, "eta": 1, "same_direction": True}
    point = solve(
        Gearbox(input="in", output="out", gears=gears, meshes={"m": belt}),
        speeds={"in": speed},
        torques={"in": torque},
    )
    assert point.speeds["in"] / point.speeds["out"] == pytest.approx(ratio)
    assert point.efficiency == (Fraction("0.8") if torque else None)
    assert point.meshes["m"].loss == pytest.approx(point.loss)


def test_a_loss_function_is_iterated():
    gearbox = symgear.load("seal-drag").using(values={"Td_seal": 0, "eta_a": 1})
    givens = {"speeds": {"in": 300 / math.pi}, "torques": {"in": 12}}  # 10 rad/s
    # The mesh load T solves T + 0.02 T² = 12, so T = 10.
    point = solve(gearbox, **givens, losses={"a": lambda load, speed: 0.2 * load**2})
    assert (point.torques["out"], point.loss) == pytest.approx((20, 20), rel=1e-8)
    assert "converged" in point.notes[-1]
    with pytest.raises(SymgearError, match="do not converge"):
        solve(gearbox, **givens, losses={"a": lambda load, speed: 30 * load})


def regimes_holding(regimes, derivation, **free):
    known = {symbol: Rational(value) for symbol, value in derivation.parameters.items() if value is not None}
    known |= {
        symbol: Rational(free[symbol.name])
        for _, term in regimes.where
        for symbol in term.free_symbols
        if symbol.name in free
    }
    for symbol, term in regimes.where:
        known[symbol] = term.xreplace(known)
    holding = [
        regime for regime in regimes if all(condition.xreplace(known) for condition in regime.conditions)
    ]
    return [(regime, float(regime.efficiency.xreplace(known))) for regime in holding]


def lossy(gearbox):
    """Regimes are open ranges, so η = 1 lies on their edge."""
    values = symgear.derive(gearbox).parameters
    return all(value != 1 for symbol, value in values.items() if symbol.name.startswith("eta"))


@pytest.mark.parametrize("seed", range(30))
def test_regimes_of_random_drives(seed):
    trains = (random_drive((seed, trial), 1 + seed % 3) for trial in range(99))
    gearbox, machine = next(train for train in trains if lossy(train[0]))
    derivation = symgear.derive(gearbox)
    regimes = symgear.regimes(derivation["default"])
    holding = regimes_holding(regimes, derivation)
    assert [regime for regime, _ in holding] == [regime for regime in regimes if regime.applies]
    for backwards, loaded in ((False, gearbox.output), (True, gearbox.input)):
        expected, _ = machine.drive(backwards)
        found = max((value for regime, value in holding if regime.outputs == (loaded,)), default=None)
        assert found == (expected and pytest.approx(expected))


@pytest.mark.parametrize("seed", range(4))
def test_regimes_of_random_differentials(seed):
    chance = random.Random(seed)
    trains = (random_train((seed, trial), 2, meshes=False, ports=1 + seed % 2) for trial in range(99))
    keys, machine = next((k, m) for k, m in trains if m.kind() == "differential" and lossy(Gearbox(**k)))
    derivation = symgear.derive(Gearbox(**keys))
    state = derivation["default"]
    regimes = symgear.regimes(state)
    for _ in range(6):
        given = {port: chance.randint(1, 999) * chance.choice((1, -1)) for port in state.free_speeds}
        loads = {port: chance.randint(1, 999) * chance.choice((1, -1)) for port in state.free_torques}
        speeds, first = machine.speeds(given), state.free_torques[0]
        expected = []
        for torques in machine.equilibria(speeds, loads):
            powers = [torques[port] * speeds[port] for port in machine.ports]
            expected.append(-sum(p for p in powers if p < 0) / sum(p for p in powers if p > 0))
        free = {f"n_{port}": speed for port, speed in given.items()} | {f"T_{p}": t for p, t in loads.items()}
        holding = regimes_holding(regimes, derivation, **free)
        drives = loads[first] * speeds[first] > 0
        found = {round(value, 9) for regime, value in holding if (first in regime.inputs) == drives}
        assert sorted(found) == pytest.approx(sorted({round(value, 9) for value in expected}))


def test_known_signs_drop_impossible_regimes():
    regimes = symgear.regimes(symgear.derive("zf-8hp70")["5"])
    assert [(regime.inputs, regime.conditions) for regime in regimes] == [(("in",), ()), (("out",), ())]
    assert regimes.self_locking == ()
    assert len(symgear.regimes(symgear.derive("minus")["default"])) == 8  # Müller's cases A to H
