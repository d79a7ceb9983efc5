"""What generated code does at the edges: statuses, freewheels, blending, precision and missing values."""

import math
from fractions import Fraction

import numpy as np
import pytest
from code_harness import Call, Header, Program, compare, engine_calls, numpy_answers, python_answers, run

import symgear

TWO_CLUTCHES = """
input = "in"
output = "out"
[gears]
1 = { shaft = "in", z = 20 }
2 = { shaft = "mid", z = 40 }
[meshes]
a = { gears = ["1", "2"], eta = 0.9 }
[clutches]
K = ["mid", "out"]
L = ["mid", "out"]
[brakes]
P = "out"
[states]
one = ["K"]
both = ["K", "L"]
park = ["K", "P"]
held = ["P"]
N = []
"""
TWO_PATHS = """
input = "in"
output = "out"
[gears]
1 = { shaft = "in", z = 20 }
2 = { shaft = "out", z = 40 }
3 = { shaft = "in", z = 30 }
4 = { shaft = "out", z = 60 }
[meshes]
a = { gears = ["1", "2"], eta = 0.9 }
b = { gears = ["3", "4"], eta = 0.9 }
"""
OPTIONS = {
    "wolfrom": ("wolfrom", {}),
    "eccentric": ("eccentric-324", {}),
    "wolfrom_cal": ("wolfrom", {"calibrate": ["z_*", "eta_*"]}),
    "eccentric_cal": ("eccentric-324", {"calibrate": "eta_*"}),
    "freewheel": ("freewheel-two-speed", {}),
    "clutches": (symgear.loads(TWO_CLUTCHES), {}),
    "paths": (symgear.loads(TWO_PATHS), {}),
    "prius": ("prius", {}),
    "worm": ("worm", {"blend": 100}),
    "axle": ("axle", {"blend": 100}),
    "seal": ("seal-drag", {"blend": 100}),
}
WOLFROM = {
    "z_1": 12,
    "z_2": 30,
    "z_3": -72,
    "z_4": 27,
    "z_5": -69,
    "eta_a": 0.99,
    "eta_b": 0.995,
    "eta_c": 0.995,
}
RPM = 30 / math.pi


@pytest.fixture(scope="module")
def codes():
    return {
        prefix: symgear.generate_code(gearbox, prefix=prefix, precision="float", **options)
        for prefix, (gearbox, options) in OPTIONS.items()
    }


@pytest.fixture(scope="module")
def program(codes, tool, tmp_path_factory):
    return Program(tool("gcc"), tmp_path_factory.mktemp("rules"), list(codes.values()))


@pytest.fixture(params=["c", "python", "numpy"])
def check(request, codes):
    """Runs calls in one language, C in float, and compares them with what they expect."""

    def in_one_language(prefix, *calls):
        if request.param == "c":
            return compare(calls, request.getfixturevalue("program").answers(prefix, calls), 1e-5)
        gearbox, options = OPTIONS[prefix]
        module = symgear.functions(gearbox, numpy=request.param == "numpy", **options)
        answers = numpy_answers if request.param == "numpy" else python_answers
        return compare(calls, answers(module, Header(codes[prefix]), calls))

    return in_one_language


def call(function, expected, state=0, cal=None, **arguments):
    if not isinstance(expected, str | dict):
        expected = {function: expected}
    return Call(function, state, arguments, cal or {}, expected)


@pytest.mark.parametrize(
    ("prefix", "calibration"),
    [
        ("wolfrom", {}),
        ("eccentric", {}),
        ("wolfrom_cal", WOLFROM),
        ("eccentric_cal", {"eta_a": 0.9915, "eta_b": 1}),
    ],
)
def test_float_stays_within_1e_5_of_every_exact_value(prefix, calibration, program):
    calls = engine_calls(symgear.load(OPTIONS[prefix][0]), program.headers[prefix], calibration)
    for each, answer in zip(calls, program.answers(prefix, calls), strict=True):
        if isinstance(each.expected, str):
            assert answer == each.expected
            continue
        exact = {name: float(each.expected[name]) for name in answer if each.expected[name] is not None}
        assert {name: answer[name] for name in exact} == pytest.approx(exact, rel=1e-5, abs=0)


def test_self_locking_standstill_and_zero_torque(check):
    check(
        "eccentric",
        call("efficiency", "SELF_LOCKED", n_in=100, T_in=-1),
        call("efficiency", "SELF_LOCKED", n_in=-100, T_in=1),
        call("efficiency", 1, n_in=0, T_in=-1),
        call("efficiency", 1, n_in=100, T_in=0),
        call("torque_ratio", -324, n_in=0, T_in=1),
        call("torque_ratio", -324, n_in=100, T_in=0),
    )


def test_inputs_that_are_not_finite(check):
    bad = (math.nan, math.inf, -math.inf, 1e30)
    check("wolfrom", *(call("torques", "NOT_FINITE", n_in=x, T_in=1) for x in bad))
    check("wolfrom", *(call("efficiency", "NOT_FINITE", n_in=1, T_in=x) for x in bad))


def test_a_wolfrom_with_equal_halves_is_singular(check):
    equal = WOLFROM | {"z_4": 30, "z_5": -72}
    functions = ("ratio", "torque_ratio", "efficiency", "torques")
    check("wolfrom_cal", *(call(function, "SINGULAR", cal=equal, n_in=100, T_in=1) for function in functions))


@pytest.mark.parametrize("wrong", [{"eta_a": 0}, {"eta_b": 1.01}, {"z_1": 0}, {"z_3": 72}, {"z_2": math.inf}])
def test_a_calibration_out_of_range(wrong, program):
    assert program.answers("wolfrom_cal", [call("ratio", "", cal=WOLFROM | wrong)]) == ["BAD_CALIBRATION"]
    module = symgear.functions("wolfrom", calibrate=list(wrong), functions="efficiency")
    with pytest.raises(module.GearboxError, match="BAD_CALIBRATION"):
        module.Calibration(**wrong)


def test_an_unknown_state(program):
    assert (
        program.answers("wolfrom", [call("ratio", "", state=k) for k in (-1, 1, 99)]) == ["UNKNOWN_STATE"] * 3
    )
    for numpy in (False, True):
        module = symgear.functions("worm", numpy=numpy)
        with pytest.raises(module.GearboxError, match="UNKNOWN_STATE"):
            module.ratio(0)


def test_a_freewheel_holds_only_under_load_and_at_rest(check):
    """i0 = -2 and η0 = 0.98: the ring takes 1.96 times the sun's torque."""
    idle = dict.fromkeys(["T_in", "T_out", "T_housing", "T_clutch_K", "T_brake_band", "T_freewheel_F"], 0)
    driving = idle | {"T_in": 100, "T_out": -296, "T_housing": 196, "T_freewheel_F": 196}
    braking = idle | {"T_in": -98, "T_out": 298, "T_housing": -200, "T_brake_band": 200}
    check(
        "freewheel",
        call("torques", driving, n_in=900, n_out=300, T_in=100),
        call("torques", driving, n_in=900, n_out=301, T_in=100),
        call("torques", idle, n_in=900, n_out=300, T_in=-100),
        call("torques", idle, n_in=900, n_out=500, T_in=100),
        call("torques", "FREEWHEELING", n_in=900, n_out=100, T_in=100),
        call("torques", braking, state=1, n_in=900, n_out=300, T_in=-98),
        call("efficiency", 2.96 / 3, n_in=900, T_in=100),
        call("efficiency", "FREEWHEELING", n_in=900, T_in=-100),
        call("efficiency", "FREEWHEELING", state=2, n_in=-900, T_in=-100),
        call("ratio", 3),
    )


def test_neutral_locked_and_redundant_states_agree_with_the_engine(check, codes):
    for prefix in ("clutches", "paths"):
        check(prefix, *engine_calls(OPTIONS[prefix][0], Header(codes[prefix])))


def test_a_held_port_keeps_its_own_torque():
    """i0 = -2 and η0 = 0.98 again."""
    part = {"sun": "in", "ring": "ring", "carrier": "out", "z_sun": 30, "z_ring": 60, "eta": 0.98}
    module = symgear.functions(
        symgear.Gearbox(input="in", output="out", ports=["ring"], hold=["ring"], sets={"A": part})
    )
    torques = module.torques(module.State.STATE_DEFAULT, 900, 100)._asdict()
    assert torques == pytest.approx({"T_in": 100, "T_out": -296, "T_ring": 196, "T_housing": 0})


def test_null_pointers_and_failures_leave_the_result_alone(codes, tool, tmp_path):
    symgear.write_code(codes["eccentric_cal"], tmp_path)
    (tmp_path / "main.c").write_text("""#include "eccentric_cal.h"
        int main(void) {
            const eccentric_cal_calibration_t cal = ECCENTRIC_CAL_DEFAULT_CALIBRATION;
            float eta = 7.0f;
            return eccentric_cal_efficiency(0, 0, 1.0f, 1.0f, &eta) != ECCENTRIC_CAL_NULL_POINTER
                || eccentric_cal_efficiency(&cal, 0, 1.0f, 1.0f, 0) != ECCENTRIC_CAL_NULL_POINTER
                || eccentric_cal_efficiency(&cal, 0, 1.0f, -1.0f, &eta) != ECCENTRIC_CAL_SELF_LOCKED
                || eta != 7.0f;
        }""")
    run(tool("gcc"), "main.c", "eccentric_cal.c", "-o", "main", cwd=tmp_path)
    run(tmp_path / "main")


def test_a_torque_that_statics_cannot_split_is_marked(codes):
    module = symgear.functions(OPTIONS["clutches"][0])
    torques = module.torques(module.State.STATE_BOTH, 100, -50, 10, 0)
    assert torques.T_out == pytest.approx(18) and math.isnan(torques.T_clutch_K)
    assert "return CLUTCHES_PARTIAL;" in codes["clutches"]["clutches.c"]
    assert any("'T_clutch_K' and 'T_clutch_L'" in note for note in codes["clutches"].notes)


def test_redundant_paths_with_different_losses_have_no_efficiency():
    gearbox = symgear.loads(TWO_PATHS)
    for options in (
        {"gearbox": gearbox.using(values={"eta_b": 0.8})},
        {"gearbox": gearbox, "calibrate": "eta_a"},
    ):
        assert not hasattr(symgear.functions(**options), "efficiency")
        with pytest.raises(symgear.SymgearError, match="share the load"):
            symgear.functions(**options, functions="efficiency")
    with pytest.raises(symgear.SymgearError, match="coincidence"):
        symgear.generate_code(gearbox, calibrate="z_1")


def test_drag_on_an_idling_shaft_is_not_guessed():
    text = TWO_CLUTCHES.replace('L = ["mid", "out"]', 'L = ["mid", "hub"]\nM = ["hub", "out"]')
    gearbox = symgear.loads(text + '[drags]\nd = { shafts = ["hub", "mid"], torque = 1 }')
    code = symgear.generate_code(gearbox, states=["one", "both"])
    assert "torques: Undefined in state 'one': drag 'd' acts on a shaft that idles." in code.notes


def test_a_power_split_with_its_input_at_rest_is_singular(check):
    check("prius", call("machines", "SINGULAR", n_engine=0, n_ring=500, T_ring=-10))


def test_blending_is_a_smooth_step_between_no_loss_and_full_loss(check):
    shares = {0: 0, 25: 5 / 32, 50: 1 / 2, 100: 1, 300: 1}
    check("worm", *(call("efficiency", 1 - 0.25 * h, n_worm=p * RPM, T_worm=1) for p, h in shares.items()))
    check("worm", *(call("efficiency", 1 - 0.32 * h, n_worm=p * RPM, T_worm=-1) for p, h in shares.items()))


@pytest.mark.parametrize(("name", "centre"), [("axle", [1000, 200]), ("seal-drag", [0])])
def test_blending_removes_the_jump_where_a_gear_or_drag_turns_round(name, centre):
    sweep = [*centre[:-1], centre[-1] + np.linspace(-200, 200, 40001)]
    sharp, smooth = (symgear.functions(name, numpy=True, blend=blend) for blend in (None, 100))
    before, after = (m.torques(m.State.STATE_DEFAULT, *sweep, 10)[1] for m in (sharp, smooth))
    assert np.abs(np.diff(after)).max() < 0.01 * np.abs(np.diff(before)).max()
    assert after[[0, -1]] == pytest.approx(before[[0, -1]], rel=1e-12)


def test_missing_values_stay_in_the_calibration_unless_they_cancel():
    generic = symgear.functions("generic-set")
    with pytest.raises(TypeError, match="i_12"):
        generic.Calibration()
    speeds = generic.speeds(generic.State.STATE_DEFAULT, 900, 0, cal=generic.Calibration(i_12=-2))
    assert speeds.n_s == pytest.approx(300)
    plain, full = (symgear.functions("ford-aod", calibrate=names) for names in (None, "z_?p"))
    assert not hasattr(plain, "Calibration") and "n_long" not in plain.Speeds._fields
    assert plain.EXACT_RATIOS[plain.State.STATE_1] == full.EXACT_RATIOS[full.State.STATE_1] == Fraction(12, 5)
    speeds = full.speeds(full.State.STATE_1, 240, cal=full.Calibration(z_sp=15, z_lp=18))
    assert (speeds.n_short, speeds.n_long) == pytest.approx((-480, 400))


def test_numpy_broadcasts_states_and_returns_arrays_of_its_own():
    module = symgear.functions("shiftable-spur", numpy=True)
    gears, n_in = list(module.State), np.array([[300.0], [600.0]])
    assert module.speeds(gears, n_in, 7).n_out == pytest.approx(np.array([[-100, -180, 7], [-200, -360, 7]]))
    assert module.ratio(gears) == pytest.approx([-3, -5 / 3, math.nan], nan_ok=True)
    speeds = module.speeds(gears[0], n_in, 0)
    assert not any(np.shares_memory(a, b) for k, a in enumerate(speeds) for b in (n_in, *speeds[:k]))
    assert module.torques(gears[0], [], [], []).T_out.shape == (0,)
