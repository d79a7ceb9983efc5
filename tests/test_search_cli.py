import csv
import io
from fractions import Fraction
from pathlib import Path

import pytest
from formulas import run_text

import symgear

EXACT = {"z_1": 12, "z_2": 48, "z_3": -108, "z_4": 40, "z_5": -100}  # (1 + 9)/(1 - 108·40/(48·100)) = 100


def test_json_has_formula_and_values(cli):
    data = cli("search", "wolfrom", "--ratio", 100, "--json").json
    best = data["matches"][0]
    assert (best["teeth"], best["exact_ratios"], best["error"], best["size"]) == (
        EXACT,
        {"default": "100"},
        0,
        108,
    )
    assert (data["exhaustive"], data["left_out"], data["ranges"]["z_3"]) == (True, None, [-120, -12])
    for match in data["matches"]:
        teeth = {name: Fraction(count) for name, count in match["teeth"].items()}
        assert run_text(data["formulas"]["default"]["formula"], teeth) == Fraction(
            match["exact_ratios"]["default"]
        )


def test_csv_and_gearbox_file(cli):
    outcome = cli(
        "search", "wolfrom", "--ratio", 100, "--planets", 2, "--csv", "-", "-o", "a.toml", "--pick", 2
    )
    second = list(csv.DictReader(io.StringIO(outcome.out)))[1]
    assert "Exhaustive" in outcome.err
    written = symgear.load("a.toml")
    assert (written.gears["5"].z, written.planets["planet"].count) == (int(second["z_5"]), 2)
    state = symgear.derive(written)["default"]
    assert (state.ratio.value, state.efficiency.value) == pytest.approx(
        (float(second["ratio"]), float(second["efficiency"]))
    )


def test_set_and_keep_fix_counts(cli):
    arguments = ("--ratio", 115, "--set", "z_1=12", "--keep", "z_2", "--range", "z_5=60:80", "--json")
    assert [m["teeth"] for m in cli("search", "wolfrom", *arguments).json["matches"]] == [
        {"z_1": 12, "z_2": 30, "z_3": -72, "z_4": 27, "z_5": -69}
    ]


def test_a_count_set_to_an_expression_follows_it_and_is_shown(cli):
    arguments = ("--ratio", 100, "--tolerance", 0, "--set", "z_2=zp", "--set", "z_4=zp - 8", "--json")
    (match,) = cli("search", "wolfrom", *arguments).json["matches"]
    assert match["teeth"] == {("zp" if name == "z_2" else name): count for name, count in EXACT.items()}


def test_a_state_is_named_with_its_ratio_or_by_itself(cli):
    one, other = (
        cli("search", "simpson", *a) for a in (("--ratio", "R=-2.2"), ("--ratio", -2.2, "--state", "R"))
    )
    assert one == other and one.code == 0


def test_no_match_is_exit_1_and_writes_nothing(cli):
    outcome = cli("search", "minus", "--hold", "ring", "--ratio", 50, "-o", "out.toml", "--csv", "out.csv")
    assert (outcome.code, list(Path().iterdir())) == (1, [])
    assert "Exhaustive: nothing" in outcome.out


def test_the_searched_file_is_not_overwritten(cli):
    cli("new", "mine", "--from", "wolfrom")
    before = Path("mine.toml").read_text()
    assert cli("search", "mine.toml", "--ratio", 100, "-o", "./mine.toml").code == 2
    assert Path("mine.toml").read_text() == before


def test_results_display():
    found = symgear.search("wolfrom", 100, limit=2)
    assert "z_4 = 40, z_5 = -100: i = 100" in repr(found)
    assert "= -108" in found._repr_latex_() and "= -108" in found[0]._repr_latex_()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("wolfrom --ratio 0", "not a ratio"),
        ("wolfrom --ratio 100 --ratio 90", "twice without a name"),
        ("wolfrom --ratio 100 --tolerance tight", "not a tolerance"),
        ("wolfrom --ratio 100 --tolerance 100%", "not smaller than the ratio"),
        ("wolfrom --ratio 100 --range 0:50", "includes zero teeth"),
        ("wolfrom --ratio 100 --range 12-50", "cannot read the range"),
        ("wolfrom --ratio 100 --range 12:50000", "to 10000"),
        ("wolfrom --ratio 100 --range z1=12:50", "Did you mean 'z_1'"),
        ("wolfrom --ratio 100 --range eta_a=1:2", "enters no tooth count"),
        ("wolfrom --ratio 100 --planets 0", "number of planets"),
        ("wolfrom --ratio 100 --planets planets=3", "Did you mean 'planet'"),
        ("wolfrom --ratio 100 --mismatch 13", "from 0 to 12"),
        ("wolfrom --ratio 100 --min-efficiency 90", "Write 0.9 or 90%"),
        ("wolfrom --ratio 100 --back-drivable --self-locking", "both"),
        ("wolfrom --ratio 100 --rank cost", "Choose from"),
        ("wolfrom --ratio 100 --limit 0", "the limit"),
        ("wolfrom --ratio 100 --pick 2", "Give -o"),
        ("wolfrom --ratio 100 --tolerance 0 -o a.toml --pick 9", "no match 9"),
        ("simpson --ratio 2.5", "--ratio '1=2.5'"),
        ("simpson --ratio N=2.5", "is neutral"),
        ("simpson --ratio 3=1", "no tooth count changes"),
        ("minus --ratio 4", "--hold"),
        ("zf-8hp70 --ratio 1=4 --range zp_4=20:30", "add z_planet"),
        ("two-stage-spur --ratio 4 --planets 3", "no planets"),
        ("friction-planetary --ratio 5", "slips"),
        ("generic-set --ratio 5 --hold 2 --input 1 --output s", "needs a value"),
    ],
)
def test_bad_input(cli, arguments, message):
    outcome = cli("search", *arguments.split())
    assert (outcome.code, outcome.out) == (2, "")
    assert message in outcome.err


@pytest.mark.parametrize(("text", "ratio"), [("81:1", 81), ("-4,5 : 1", -4.5), ("1:4", 0.25)])
def test_a_ratio_may_have_a_colon(text, ratio):
    assert symgear.search("wolfrom", text, teeth=(12, 40)).targets["default"].ratio == ratio


@pytest.mark.parametrize("text", ["80:90", "1:0", "81:", "1:2:3"])
def test_what_may_be_a_range_is_no_ratio(text):
    with pytest.raises(symgear.SymgearError, match="is not a ratio"):
        symgear.search("wolfrom", text)


@pytest.mark.parametrize(
    ("arguments", "note"),
    [
        (
            ("simpson", "--ratio", "R=2.2"),
            "'R' is always negative: the output turns against the input. Ask for -2.2.",
        ),
        (
            ("two-stage-spur", "--ratio", "-9"),
            "is always positive: the output turns with the input. Ask for 9.",
        ),
        (("simpson", "--ratio", "1=2.5", "--ratio", "3=0.9"), "'3' is 1 for all tooth counts."),
    ],
)
def test_a_target_out_of_reach_is_explained(cli, arguments, note):
    outcome = cli("search", *arguments)
    assert outcome.code == 1
    assert note in outcome.out


def test_a_ratio_of_either_sign_is_not_said_to_have_one():
    assert symgear.search("wolfrom", -100)


def test_matches_that_differ_only_in_an_idler_are_pointed_out():
    gearbox = symgear.Gearbox(
        input="sun",
        output="ring",
        hold=["arm"],
        planets={name: {"carrier": "arm"} for name in "pq"},
        gears={
            name: {"shaft": name, "z": z} for name, z in {"sun": 30, "p": 20, "q": 20, "ring": -90}.items()
        },
        meshes={"a": {"gears": ["sun", "p"]}, "b": {"gears": ["p", "q"]}, "c": {"gears": ["q", "ring"]}},
    )
    matches = symgear.search(gearbox, 3, keep=["z_sun", "z_q"], limit=3)
    assert "These 3 matches are one design but for 'z_p'" in matches.notes[0]
    assert f"--range z_p={matches[0].teeth['z_p']}." in matches.notes[0]
    pinned = symgear.search(gearbox, 3, keep=["z_q"], ranges={"z_p": 20}, limit=3)
    assert len(pinned) == 3
    assert not any("but for" in note for note in pinned.notes)


def test_counts_may_be_named_like_the_functions_of_the_clearance_rule():
    def ratios(sun):
        part = {"sun": "in", "ring": "housing", "carrier": "out", "z_sun": sun, "z_planet": 30, "z_ring": 80}
        gearbox = symgear.Gearbox(input="in", output="out", parameters={sun: 20}, sets={"A": part})
        return [[*match.teeth.values()] for match in symgear.search(gearbox, 5, planets=4)]

    assert ratios("sqrt") == ratios("x1") == ratios("z_s") != []
