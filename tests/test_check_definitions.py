"""Errors that begin in a definition, and the wording of corrections. Expected values are found by hand."""

import pytest

import symgear

HELD = symgear.load("minus").using(hold="ring")  # i = 1 + 42/18
TWO_STAGES = symgear.Gearbox(
    input="in",
    output="out",
    sets={"A": {"sun": "in", "ring": "housing", "carrier": "mid", "z_sun": 21, "z_ring": 81}},
    gears={"1": {"shaft": "mid", "z": 19}, "2": {"shaft": "out", "z": 53}},
    meshes={"a": {"gears": ["1", "2"]}},
)


@pytest.mark.parametrize(
    ("first", "second", "last", "line", "right"),
    [
        ("zr_A/zs_A", "-z_2/z_1", "n_mid = n_in/p", 1, "p = 1 + zr_A/zs_A"),
        ("1 + zr_A/zs_A", "-z_1/z_2", "n_out = n_mid/q", 2, "q = -z_2/z_1"),
    ],
)
def test_the_one_definition_that_mends_every_claim_is_blamed(first, second, last, line, right):
    findings = symgear.check(TWO_STAGES, f"p = {first}", f"q = {second}", "r = p q = -13.55", "i = r", last)
    assert [(f.verdict, f.inherited_from, f.correction) for f in findings] == [("wrong", line, right)] * 3
    assert f"the definition in claim {line}. Only carried on in claims 3, 4, 5." in findings.summary
    assert findings[0].notes == ("This rests on your definitions of p (claim 1), q (claim 2), r (claim 3).",)


def test_a_single_error_is_not_blamed_on_a_definition():
    (finding,) = symgear.check(HELD, "k = zr_A/zs_A", "i = k")
    assert (finding.inherited_from, finding.correction) == (None, "i = 1 + k")
    assert finding.notes[-1] == "Defining k = 1 + zr_A/zs_A instead (claim 1) would mend this."


def test_a_change_that_breaks_a_right_claim_is_not_offered():
    findings = symgear.check(HELD, "k = zr_A/zs_A", "i0_A = -k", "i = k")
    assert findings[1].notes == ("This rests on your definition of k (claim 1).",)


@pytest.mark.parametrize("definition", ["zr_A/zs_A", "n_sun/2", "zs_A"])
def test_a_definition_is_not_presented_as_what_is_right(definition):
    (finding,) = symgear.check(HELD, "k = 3.33", let={"k": definition})
    assert (finding.verdict, finding.correction) == ("wrong", None)


@pytest.mark.parametrize(
    ("claim", "right"),
    [
        ("n_sun/n_carrier - 1 = -zr_A/zs_A", "n_sun/n_carrier - 1 = zr_A/zs_A"),
        ("n_sun/n_carrier = -zr_A/zs_A + 1", "n_sun/n_carrier = zr_A/zs_A + 1"),
    ],
)
def test_turning_a_sign_leaves_no_double_minus(claim, right):
    assert symgear.check(HELD, claim)[0].correction == right


@pytest.mark.parametrize("state", [None, "1", "2"])
@pytest.mark.parametrize("claim", ["i_1 = 4.696", "n_in/n_out = i_{1}"])
def test_the_ratio_of_a_state_as_tables_name_it_gets_advice(state, claim):
    with pytest.raises(symgear.SymgearError, match="use --state 1 and write i"):
        symgear.check("zf-8hp70", claim, state=state)
