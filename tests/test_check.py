"""Verdicts, diagnoses and derivations. Expected values are worked out by hand or published."""

from fractions import Fraction
from pathlib import Path

import pytest
import sympy
from trains import coupled_sets, stages_in_series

import symgear

CLAIMS = Path(__file__).parent / "data" / "claims"
HELD = symgear.load("minus").using(hold="ring")  # sun 18, planet 12, ring 42; eta 0.98 and 0.97
BARE = symgear.Gearbox(
    input="s",
    output="c",
    sets={"A": {"sun": "s", "ring": "housing", "carrier": "c", "z_sun": "S", "z_ring": "R"}},
)
EQUAL_MODULES = "eta = (z_sun*z_small + z_large*z_ring*eta_a*eta_b)/((z_sun + z_large)*(z_small + z_large))"


def last(gearbox, *claims, **options):
    return symgear.check(gearbox, *claims, **options)[-1]


def slips(finding):
    return [slip.slip for slip in finding.diagnosis]


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ("i = 1 + zr_A/zs_A", "proved"),
        ("i = 1 - i0_A", "proved"),
        ("mu = -i*eta", "proved"),
        ("mu = i0_A*eta_A^w_A - 1", "proved"),
        ("n_sun - n_carrier = i0_A (n_ring - n_carrier)", "proved"),
        ("T_sun + T_ring + T_carrier = 0", "proved"),
        ("eta_back = (1 - i0_A)/(1 - i0_A*eta_A^w_A)", "proved"),
        ("eta = (1 - i0_A*eta_A_ab)/(1 - i0_A)", "conditional"),
        ("eta_back = (1 - i0_A)/(1 - i0_A/eta_A_ba)", "conditional"),
        ("i = 2 (zs_A + zp_A)/zs_A", "conditional"),
        ("w_A = 1", "conditional"),
        ("i = 10/3", "rounded"),
        ("i = 3.33", "rounded"),
        ("i = 1 + 42/18 = 3.333", "rounded"),
        ("i ≈ 3", "rounded"),
        ("eta = 98.6 %", "rounded"),
        ("eta = (1 + 2.333*0.98)/3.333", "rounded"),
        ("n_planet_A = -0.75 n_sun", "rounded"),
        ("zs_A = 18", "rounded"),
        ("i = 1 + zr_A/18", "coincidence"),
        ("i = 5 zp_A/zs_A", "coincidence"),
        ("i - 5 zp_A/zs_A = 0", "coincidence"),
        ("i = 3.34", "wrong"),
        ("i = 3.3330", "wrong"),
        ("i = 3", "wrong"),
        ("eta = 1", "wrong"),
        ("eta = 0.98*0.98", "wrong"),
        ("w_A = -1", "wrong"),
        ("eta*eta_back = 1", "wrong"),
        ("i = 1 + zr_A/zs_A + 1e-40*zs_A/7", "wrong"),
        ("i = 1 + zr_A/zs_A = 3.4", "wrong"),
        ("n_carrier = 0", "wrong"),
    ],
)
def test_verdicts_for_a_simple_set(claim, verdict):
    assert last(HELD, claim).verdict == verdict


@pytest.mark.parametrize(
    ("gearbox", "claim", "slip"),
    [
        (HELD, "i = zs_A/(zs_A + zr_A)", "upside_down"),
        (HELD, "i = 0.3", "upside_down"),
        (HELD, "mu = 1 - i0_A*eta_A^w_A", "sign_dropped"),
        (HELD, "i = 1 - zr_A/zs_A", "ring_sign"),
        (HELD, "i = zr_A/zs_A", "carrier_forgotten"),
        (HELD, "n_planet_A = -zs_A/zp_A*(n_sun - n_carrier)", "absolute_for_relative"),
        ("minus", "n_sun - n_carrier = i0_A*n_ring", "absolute_for_relative"),
        (HELD, "i = -zr_A/zs_A", "members_swapped"),
        ("wolfrom", "i = (1 - z_2*z_5/(z_4*z_1))/(1 - z_2*z_5/(z_3*z_4))", "members_swapped"),
        ("two-stage-spur", "i = -z_2/z_1", "stage_left_out"),
        (stages_in_series(3), "i = (1 - i0_1)(1 - i0_3)", "stage_left_out"),
        ("wolfrom", "i = (1 - z_3/z_1)/(1 - z_3 z_2/(z_4 z_5))", "counts_swapped"),
        (HELD, "eta = (1 - i0_A/eta_A_ba)/(1 - i0_A)", "w_reversed"),
        (HELD, "eta = (1 - i0_A*eta_A^(-w_A))/(1 - i0_A)", "w_reversed"),
        ("wolfrom", "eta = eta_a eta_b eta_c", "efficiencies_multiplied"),
        ("wolfrom", "eta = 0.980", "efficiencies_multiplied"),
        (HELD, "eta = (1 - i0_A)/(1 - i0_A/eta_A_ba)", "backward_efficiency"),
        ("worm", "eta = 0.68", "backward_efficiency"),
        (HELD, "eta = (1 + i0_A*eta_A_ab)/(1 - i0_A)", "not_one_without_losses"),
        (HELD, "mu = -i", "losses_left_out"),
        ("minus", "i = 1 + zr_A/zs_A", "other_state"),
        ("two-stage-spur", "i = z_2 z_4/z_1 z_3", "brackets_missing"),
    ],
)
def test_known_slips_are_named(gearbox, claim, slip):
    finding = last(gearbox, claim)
    assert (finding.verdict, slips(finding)[:1]) == ("wrong", [slip])


def test_a_slip_is_found_whatever_the_form_of_the_claim():
    assert slips(last(HELD, "n_carrier (zr_A + zs_A) - n_carrier zs_A = n_sun zs_A")) == ["carrier_forgotten"]
    assert slips(last(HELD, "i = 7 zs_A + zp_A^2")) == []


def test_the_ratio_of_another_gear_is_recognised():
    assert "state '1'" in str(last("zf-8hp70", "i = 4.696", state="2").diagnosis)


def test_published_carrier_forgotten():
    finding = last(HELD.using(values={"zs_A": 9, "zp_A": 31, "zr_A": 72}), "i = 72/31*31/9")
    assert (finding.verdict, finding.here.true, finding.here.claimed) == ("wrong", 9, 8)
    assert slips(finding) == ["carrier_forgotten"]


def test_published_compound_cycloid():
    finding = last("compound-cycloid", "i = 56")
    assert (finding.verdict, finding.here.true, slips(finding)) == ("wrong", 64, ["steps_multiplied"])
    assert last("compound-cycloid", "i = 64:1").verdict == "rounded"


def test_published_planet_speed():
    gears = {
        "s": {"shaft": "sun", "z": 18},
        "p": {"shaft": "planet", "z": 12},
        "r": {"shaft": "housing", "z": -42},
    }
    meshes = {"a": {"gears": ["s", "p"]}, "b": {"gears": ["p", "r"]}}
    by_meshes = symgear.Gearbox(
        input="sun", output="arm", planets={"planet": {"carrier": "arm"}}, gears=gears, meshes=meshes
    )
    for gearbox in (HELD, by_meshes):
        finding = last(gearbox, "n_planet/n_sun = -1.2")
        assert (finding.here.true, slips(finding)) == (Fraction(-3, 4), ["absolute_for_relative"])


def test_published_stepped_planet_needs_equal_modules():
    fitting = last("stepped-planet", EQUAL_MODULES)
    assert fitting.verdict == "conditional"
    assert "equal modules" in fitting.conditions[0]
    other = last(symgear.load("stepped-planet").using(values={"z_ring": 80}), EQUAL_MODULES)
    assert (other.verdict, slips(other)[0]) == ("wrong", "unmet_condition")


def test_published_third_gear_of_the_8hp():
    assert last("zf-8hp70", "eta = 0.9896", state="3").verdict == "wrong"
    assert last("zf-8hp70", "eta = 0.9879", state="3").verdict == "rounded"


def test_published_misprint_before_stangls_equation_2_31():
    names = ["k_{12} = n_1/n_2", r"k_{21} = \frac{1}{k_{12}}", "k_{s1} = n_s/n_1"]
    finding = last("generic-set", names, r"k_{s1} = \frac{1 - i_{12}k_{12}}{1 - i_{12}}")
    assert (finding.verdict, finding.correction) == ("wrong", "k_s1 = (1 - i_12*k_21)/(1 - i_12)")
    assert finding.diagnosis[0].text == "k_21 belongs where k_12 stands."
    result = last(
        "generic-set",
        names,
        r"\eta = \frac{k_{12} - i_{12} + i_{12}\eta_A^{w_A}(1 - k_{12})}{k_{12}(1 - i_{12})}",
    )
    assert (result.verdict, result.conditions) == ("conditional", ("power enters at '1'",))


def test_stangls_wolfrom_derivation_passes():
    findings = symgear.check_file("wolfrom", CLAIMS / "stangl-wolfrom.tex")
    assert [f.line for f in findings if f.verdict == "proved"] == [9, 10, 14, 15, 17, 19, 20, 21, 24, 29, 29]
    assert [f.line for f in findings if f.verdict != "proved"] == [34, 36]
    assert findings.ok
    assert not findings.skipped


def test_the_counterexample_is_small_and_true():
    example = last(HELD, "i = 1 + zr_A/18").counterexample
    sun, ring = example.at["zs_A"], example.at["zr_A"]
    assert {sun.denominator, ring.denominator} == {1}
    assert 0 < sun < ring < 10
    assert (example.true, example.claimed) == (1 + ring / sun, 1 + ring / 18)


@pytest.mark.parametrize(
    ("claims", "correction"),
    [
        (["i = R/S"], "i = 1 + R/S"),
        (["i = -i0_A"], "i = 1 - i0_A"),
        (["k = R/S", "i = 2 k + 5"], "i = 1 + k"),
        (["k = R/S", "n_carrier = n_sun/k"], "n_carrier = n_sun/(1 + k)"),
    ],
)
def test_the_right_formula_is_in_the_users_symbols(claims, correction):
    assert last(HELD, claims, let={"S": "zs_A", "R": "zr_A"}).correction == correction


def test_let_can_swap_two_names():
    assert last("two-stage-spur", "i = z_1 z_4/(z_2 z_3)", let=["z_1=z_2", "z_2=z_1"]).verdict == "proved"


def test_inherited_errors_are_told_from_new_ones():
    findings = symgear.check(
        HELD,
        """k = zr_A/zs_A
        n_ring = 0
        i = 2 + k
        n_carrier = n_sun/(2 + k)
        i = 4.333
        n_sun - n_carrier = k n_carrier
        mu = -(2 + k) eta
        n_planet_A = 7 n_carrier
        n_planet_A = 7 n_sun/i""",
    )
    story = [(f.line, f.ok, f.inherited_from) for f in findings]
    assert story == [
        (2, True, None),
        (3, False, None),
        (4, False, 3),
        (5, False, 3),
        (6, True, None),
        (7, False, 3),
        (8, False, None),
        (9, False, 8),
    ]
    assert findings.first_wrong.line == 3
    assert not findings


def test_a_wrong_willis_equation_is_inherited_through_a_whole_train():
    findings = symgear.check(
        stages_in_series(2),
        "n_s0 - n_s1 = -3 i0_1 n_s1",
        "i = (1 - 3 i0_1)(1 - i0_2)",
        "i = (1 - 3 i0_1)(2 - i0_2)",
    )
    assert [finding.inherited_from for finding in findings] == [None, 1, None]


def test_an_operating_point_can_be_given():
    findings = symgear.check(
        HELD, "n_sun = 1000 rpm", "T_sun = 30", "n_carrier = 300", "T_carrier = -98.6", "n_sun = 5"
    )
    assert [finding.verdict for finding in findings] == ["rounded", "rounded", "wrong"]


def test_in_a_differential_the_regime_is_a_condition():
    assert last("minus", "T_sun : T_ring : T_carrier = 1 : -i0 η₀^w : i0 η₀^w - 1").verdict == "proved"
    assert last("minus", "T_ring = -i0_A/eta_A_ba*T_sun").conditions == ("w_A = -1",)
    assert last("minus", "T_ring = -i0_A*eta_A_ba*T_sun").verdict == "wrong"
    assert last("minus", "n_ring = -0.4286 n_sun + 1.429 n_carrier").verdict == "rounded"
    assert last("minus", "n_ring = -0.43 n_sun + 1.4294 n_carrier").verdict == "wrong"


def test_missing_values():
    assert last(BARE, "i = 1 + R/S").verdict == "proved"
    assert last(BARE, "mu = -i").conditions == ("eta_A = 1 (it has no value)",)
    assert last(BARE, "eta = eta_A").verdict == "wrong"
    assert last(BARE, "i = R/S").counterexample.at.keys() == {"R", "S"}
    with pytest.raises(symgear.SymgearError, match="without a value for 'S' and 'R'"):
        symgear.check(BARE, "i = 4")


def test_a_state_that_is_no_drive_has_speeds_but_no_ratio():
    equal_halves = symgear.load("wolfrom").using(values={"z_4": 30, "z_5": -72})
    assert last(equal_halves, "n_out = 0").verdict == "rounded"
    with pytest.raises(symgear.SymgearError, match=r"no drive \(output_held\)"):
        symgear.check(equal_halves, "i = 115")


def test_drag_counts_in_torques_but_not_in_mu():
    # Teeth 20 and 40, eta 0.9, and a seal that takes 1 N·m from the input.
    claims = ("T_out = 1.8 (T_in - 1)", "T_out = 1.8 T_in - 1.9", "mu = 1.8", "mu = T_out/T_in")
    verdicts = [finding.verdict for finding in symgear.check("seal-drag", claims)]
    assert verdicts == ["rounded", "wrong", "rounded", "conditional"]
    assert slips(last("seal-drag", "T_out = 1.8 T_in")) == ["losses_left_out"]


def test_no_power_comes_back_through_a_self_locking_gearbox():
    assert last("compound-cycloid", "eta_back = 0").verdict == "conditional"
    assert last("wolfrom", "eta_back = 0").verdict == "wrong"


def test_an_identity_that_divides_by_zero_here_says_so():
    assert "divides by zero" in last(HELD, "i = (1 - i0_A)(zs_A - 18)/(zs_A - 18)").notes[0]


def test_a_parameter_named_eta_is_not_the_result():
    gearbox = symgear.load("minus").using(hold="ring", values={"eta_A_ab": "eta", "eta_A_ba": "eta"})
    assert last(gearbox, "eta = (1 - i0_A*eta^w_A)/(1 - i0_A)").verdict == "proved"
    assert last(gearbox, "eta = eta").verdict == "wrong"


def test_a_long_train_is_decided():
    factors = [f"(1 - i0_{k})" for k in range(1, 71)]
    assert last(stages_in_series(20), "i = " + "".join(factors[:20])).notes == ()
    right, wrong = symgear.check(
        stages_in_series(70), "i = " + "".join(factors), "i = " + "".join(factors[1:])
    )
    assert (right.verdict, wrong.verdict) == ("proved", "wrong")
    assert "random points" in right.notes[0]


def test_a_large_coupled_train_is_decided():
    findings = symgear.check(coupled_sets(25), "mu = -i*eta", "mu = -i*eta*eta_7")
    assert [finding.verdict for finding in findings] == ["proved", "wrong"]


def test_sympy_equations():
    i, ring, sun = sympy.symbols("i zr_A zs_A")
    findings = symgear.check(HELD, sympy.Eq(i, 1 + ring / sun), sympy.Eq(i, 3.333), sympy.Eq(i, ring / sun))
    assert [finding.verdict for finding in findings] == ["proved", "rounded", "wrong"]
    assert last(HELD, "i = 1 + k", let={"k": ring / sun}).verdict == "proved"
    for bad in (ring / sun, sympy.Eq(i, sympy.sin(ring)), sympy.Eq(i, ring**10**9), sympy.Eq(i, i), None):
        with pytest.raises(symgear.SymgearError):
            symgear.check(HELD, bad)


def test_names_stay_text_in_a_notebook():
    gearbox = symgear.Gearbox(
        input="<s>",
        output="c",
        sets={
            "A": {"shafts": ["<s>", "housing"], "carrier": "<b>", "i0": -2},
            "B": {"shafts": ["<b>", "c"], "i0": 2},
        },
    )
    page = symgear.check(gearbox, "i = -i0_A i0_B")._repr_html_()
    assert "&lt;b&gt;" in page


def test_command_line(cli, tmp_path):
    options = ("check", "minus", "--hold", "ring")
    assert cli(*options, "--set", "zs_A=9", "--set", "zr_A=72", "i = 9").code == 0
    assert cli(*options, "i = 1 + zr_A/18").code == 1
    assert cli("check", "zf-8hp70", "i = 1").code == 2
    (tmp_path / "mine.txt").write_text("k = R/S\n\ni = k\ni = 2.33\n")
    outcome = cli(*options, "--let", "S=zs_A", "--let", "R=zr_A", "mine.txt", "--json")
    assert (outcome.code, outcome.json["ok"], outcome.json["first_wrong"]) == (1, False, 3)
    first, second = outcome.json["claims"]
    assert (first["source"], first["line"], first["read"], first["verdict"]) == (
        "mine.txt",
        3,
        "i = k",
        "wrong",
    )
    assert (first["diagnosis"][0]["slip"], first["here"]["exact"]["true"]) == ("carrier_forgotten", "10/3")
    assert second["inherited_from"] == 3
    assert "The first wrong step is line 3." in cli(*options, "--let", "S=zs_A, R=zr_A", "mine.txt").out
