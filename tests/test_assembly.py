import math
import random
from itertools import combinations

import pytest
import sympy
from tooth_phases import Train, simple_set

import symgear
from symgear.files.catalogue import builtin_paths

FUNCTIONS = {name: getattr(math, name) for name in ["sin", "cos", "tan", "asin", "acos", "floor", "pi"]}
FUNCTIONS |= {"frac": lambda x: x % 1, "gcd": lambda a, b: math.gcd(round(a), round(b))}


def group_of(gearbox, **options):
    (group,) = symgear.assemble(gearbox, **options).groups.values()
    return group


@pytest.mark.parametrize(
    ("teeth", "mismatch"),
    [((169, 29, 227, 12), 0), ((54, 29, 114, 7), 2), ((152, 24, 200, 11), 0), ((55, 28, 113, 7), 2)],
)
def test_wagners_built_sets_assemble(teeth, mismatch):
    group = group_of(simple_set(*teeth))
    assert group.assembles is True
    assert group.concentricity["A.ring"].mismatch.value == mismatch
    assert (group.concentricity["A.sun"].profile_shift is not None) == bool(mismatch)


def test_formulas_of_a_simple_set():
    zs, zp, zr, count = sympy.symbols("zs_A zp_A zr_A N")
    group = group_of(simple_set(18, 12, 42, 3))
    assert group.concentricity["A.ring"].mismatch.formula == zr - zs - 2 * zp
    assert group.spacing.conditions[0].quotient.formula == (zs + zr) / count
    assert group.clearances[0].gap.formula == (zs + zp) * sympy.sin(sympy.pi / count) - zp - 2


def backlash(z1, z2, shifts, distance, alpha):
    """From the tooth thicknesses on the working circles, in modules. Internal teeth are negative."""
    working = math.acos(abs(z1 + z2) * math.cos(alpha) / (2 * distance))
    lost = (math.tan(working) - working) - (math.tan(alpha) - alpha)
    return math.pi - sum(math.pi / 2 + 2 * x * math.tan(alpha) - z * lost for z, x in ((z1, shifts), (z2, 0)))


@pytest.mark.parametrize(
    ("ring", "mesh", "pair", "distance"), [(114, "A.sun", 54, 42.5), (109, "A.ring", -109, 41.5)]
)
@pytest.mark.parametrize("degrees", [20, 25])
def test_the_profile_shift_leaves_no_backlash(ring, mesh, pair, distance, degrees):
    shift = group_of(simple_set(54, 29, ring, 1), pressure_angle=degrees).concentricity[mesh].profile_shift
    assert backlash(29, pair, shift.value, distance, math.radians(degrees)) == pytest.approx(0, abs=1e-12)
    assert math.copysign(1, shift.value) == math.copysign(1, pair)


def stepped(modules, ring=72):
    teeth = {"s": ("s", 18), "1": ("p", 42), "2": ("p", 24), "R": ("R", -ring)}
    return Train(teeth, (("s", "1"), ("2", "R"))).gearbox(1, modules)


def test_a_module_ratio_makes_steps_concentric():
    # 18 + 42 = 60 and 64 - 24 = 40.
    free = group_of(stepped([None, None], ring=64))
    assert free.assembles and free.concentricity["2R"].module_ratio.value == 1.5
    assert free.concentricity["2R"].profile_shift is None
    matched = group_of(stepped([2, 3], ring=64)).concentricity
    assert (matched["2R"].mismatch.value, matched["2R"].distance.value, matched["s1"].distance.value) == (
        0,
        60,
        60,
    )
    assert group_of(stepped([2, 2], ring=64)).assembles is False


def test_profile_shift_with_two_modules():
    # 60 mm against 2.6·48/2 = 62.4 mm.
    shift = group_of(stepped([2, 2.6])).concentricity["s1"].profile_shift
    assert backlash(18, 42, shift.value, 62.4 / 2, math.radians(20)) == pytest.approx(0, abs=1e-12)


def test_all_meshes_of_a_wolfrom_open_to_one_distance():
    meshes = group_of(symgear.load("wolfrom").using(values={"z_4": 30, "z_5": -75})).concentricity
    assert meshes["c"].profile_shift is None
    for mesh, other in (("a", 12), ("b", -72)):
        play = backlash(30, other, meshes[mesh].profile_shift.value, 22.5, math.radians(20))
        assert play == pytest.approx(0, abs=1e-12)


def test_a_planet_that_cannot_touch_both_is_refused():
    assert "miss each other by 60 teeth" in group_of(simple_set(20, 10, 100, 3)).problems[0]
    assert "no room" in group_of(simple_set(2, 6, 5, 1)).problems[0]


def test_one_gear_cannot_have_two_modules():
    text = builtin_paths()["wolfrom"].read_text()
    text = text.replace('"2"], eta', '"2"], module = 1, eta').replace('"3"], eta', '"3"], module = 2, eta')
    assert any("differ in module" in problem for problem in symgear.assemble(symgear.loads(text)).problems)


def least_gap(circles, count):
    """Draws every copy of (distance, angle, tip radius), and measures between different copies."""
    drawn = [
        (k, distance * math.cos(a := angle + 2 * math.pi * k / count), distance * math.sin(a), tip)
        for k in range(count)
        for distance, angle, tip in circles
    ]
    return min(math.dist(a[1:3], b[1:3]) - a[3] - b[3] for a, b in combinations(drawn, 2) if a[0] != b[0])


def test_clearance_of_simple_sets_against_drawn_circles():
    chance = random.Random(3)
    for _ in range(30):
        sun, planet, count = chance.randint(10, 90), chance.randint(10, 50), chance.randint(2, 9)
        circles = [((sun + planet) / 2, 0, planet / 2 + 1)]
        group = group_of(simple_set(sun, planet, sun + 2 * planet, count, module=2.5))
        assert group.clearances[0].gap.value == pytest.approx(2.5 * least_gap(circles, count))
        most = group.most_planets.value
        assert least_gap(circles, most) > 0 >= least_gap(circles, most + 1) - 1e-9


def test_clearance_of_planet_pairs_against_drawn_circles():
    chance = random.Random(4)
    for _ in range(15):
        sun, inner, outer = chance.randint(30, 60), chance.randint(14, 22), chance.randint(14, 22)
        ring, count = sun + 2 * max(inner, outer) + chance.randint(6, 20), chance.randint(2, 6)
        first, second = (sun + inner) / 2, (ring - outer) / 2
        low, high = 0, math.pi
        for _ in range(60):
            angle = (low + high) / 2
            apart = math.dist((first, 0), (second * math.cos(angle), second * math.sin(angle)))
            low, high = (angle, high) if apart < (inner + outer) / 2 else (low, angle)
        circles = [(first, 0, inner / 2 + 1), (second, angle, outer / 2 + 1)]
        teeth = {"s": ("s", sun), "1": ("p", inner), "4": ("q", outer), "R": ("R", -ring)}
        group = group_of(Train(teeth, (("s", "1"), ("1", "4"), ("4", "R"))).gearbox(count))
        assert min(gap.gap.value for gap in group.clearances[:3]) == pytest.approx(least_gap(circles, count))
        most = group.most_planets.value
        assert least_gap(circles, most) > 0 > least_gap(circles, most + 1)


def test_tips_that_just_touch_do_not_fit():
    # (22 + 18)·sin 30° = 18 + 2.
    group = group_of(simple_set(22, 18, 62, 6))
    assert (group.spacing.fits, group.assembles, group.most_planets.value) == (True, False, 5)


def test_given_angles_decide_the_clearance():
    group = group_of(simple_set(18, 12, 42, 3), angles=[0, 48, 180])
    assert group.spacing.fits and group.assembles is False
    assert group.clearances[0].gap.value == pytest.approx(30 * math.sin(math.radians(24)) - 14)


def test_eccentric_discs_stack():
    assert group_of("cycloid", planets=2).assembles is True


def test_outer_planets_of_a_double_set():
    # They must reach, 30 + 2·14 + 2 z ≥ 78, and clear the sun, 78 - 2 z - 2 > 30 + 2.
    assert group_of(simple_set(30, 14, 78, 2, kind="double")).outer_teeth == tuple(range(10, 22))
    assert "runs into 'A.ring'" in " ".join(group_of(simple_set(30, 24, 78, 2, kind="double")).problems)


def test_planets_that_cannot_reach_each_other():
    def pair(ring):
        teeth = {"s": ("s", 30), "1": ("p", 12), "4": ("q", 12), "R": ("R", -ring)}
        return group_of(Train(teeth, (("s", "1"), ("1", "4"), ("4", "R"))).gearbox(2))

    shift = pair(80).concentricity["14"].profile_shift
    assert backlash(12, 12, shift.value, 13, math.radians(20)) == pytest.approx(0, abs=1e-12)
    assert [pair(ring).assembles for ring in (78, 80, 100)] == [True, True, False]


def test_hunting_teeth():
    hunting = symgear.assemble(simple_set(55, 28, 112, 1)).hunting
    assert [(mesh.common_factor.value, mesh.hunts) for mesh in hunting.values()] == [(1, True), (28, False)]
    assert symgear.assemble("shiftable-spur").hunting["b"].common_factor.value == 9


def test_what_is_missing_is_named_and_the_rest_judged():
    assert group_of(simple_set(20, None, 50)).assembles is None
    assert group_of(simple_set(20, None, 50)).spacing.equal_counts == (1, 2, 5)
    assert group_of(simple_set(20, None, 50, 3)).assembles is False
    assert "z_lp" in " ".join(symgear.assemble("ford-aod", planets=3).unjudged)
    assert symgear.assemble("ford-aod", planets=4).assembles is False
    assert symgear.assemble("strain-wave").assembles is None


def test_one_machine_cannot_reach_both_sides_of_a_loop():
    assert {"clutch 'K1'", "clutch 'K2'"} <= {
        *symgear.assemble("extended-compound-split").nesting.connections
    }


@pytest.mark.parametrize("name", [name for name in builtin_paths() if name != "extended-compound-split"])
def test_the_other_built_in_gearboxes_are_accepted(name, cli):
    outcome = cli("assemble", name)
    assert outcome.code == 0, outcome.out + outcome.err
    assert "No shaft or shift element has to cross another." in outcome.out


def clutched(pairs, **keys):
    clutches = {f"K{a}{b}": [a, b] for a, b in pairs}
    return symgear.Gearbox(input="a", output="b", clutches=clutches, **keys)


def test_nesting_names_a_smallest_conflict():
    # Four shafts that all leave the housing and are all clutched to each other are Kuratowski's K5.
    pairs = list(combinations("abcd", 2))
    result = symgear.assemble(clutched(pairs, ports=["c", "d"]))
    assert result.assembles is False
    assert set(result.nesting.shafts) == {*"abcd", "housing"} and len(result.nesting.connections) == 10
    assert "clutch 'Kcd'" in result.problems[0]
    assert symgear.assemble(clutched(pairs, ports=["c"])).nesting.nests


def test_a_clutch_cannot_bridge_a_carrier_that_is_closed_on_both_sides():
    # Sun and ring meet only round an open side of the carrier, but B closes one side and C the other.
    keys = {
        "input": "sun",
        "output": "ring",
        "ports": ["shaft"],
        "sets": {"A": {"sun": "sun", "ring": "ring", "carrier": "arm", "z_sun": 18, "z_ring": 42}},
        "brakes": {"B": "arm"},
    }
    clutches = {"C": ["shaft", "arm"], "D": ["shaft", "sun"], "E": ["shaft", "ring"]}
    assert symgear.assemble(symgear.Gearbox(**keys, clutches=clutches)).nesting.nests
    crossing = symgear.assemble(symgear.Gearbox(**keys, clutches=clutches | {"K": ["sun", "ring"]})).nesting
    assert not crossing.nests and {"clutch 'K'", "brake 'B'", "'sun' in set 'A'"} <= {*crossing.connections}


def answers(data, known):
    if isinstance(data, dict):
        known = known | data.get("symbols", {})
        if "formula" in data:
            yield data, known
        data = list(data.values())
    for entry in data if isinstance(data, list) else ():
        yield from answers(entry, known)


@pytest.mark.parametrize(
    "command",
    [
        "assemble ravigneaux-wolfrom --set z_step_ring=95",
        "assemble double-pinion --planets 5",
        "assemble stepped-planet --planets 2 --set z_sun=19",
        "assemble prius --angles 0,100,200",
        "excitation zf-8hp70 --speed in=2000 --planets 4",
        "excitation prius --speed engine=2000 --speed ring=900 --planets 5",
        "load-sharing minus --planets 5 --torque sun=90 --module 2 --stiffness 300 --error 2=-90 --sun 80",
    ],
)
def test_every_json_formula_gives_its_value(command, cli):
    data, checked = cli(*command.split(), "--json").json, 0
    for answer, known in answers(data, data["parameters"] | FUNCTIONS):
        if answer["value"] is not None:
            for name, text in answer["where"]:
                known = known | {name: eval(text, dict(known))}
            assert eval(answer["formula"], dict(known)) == pytest.approx(answer["value"], abs=1e-9), answer
            checked += 1
    assert checked > 5


def test_exit_codes(cli):
    assert cli("assemble", "minus", "--set", "zr_A=45").code == 0
    refused = cli("assemble", "minus", "--set", "zr_A=43")
    assert refused.code == 1 and "nearest angles that work: 0, 118.0328, 241.9672 deg" in refused.out


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--planets 0", "whole number from 1 to 100"),
        ("--planets 2.5", "whole number"),
        ("--planets many", "must be a number"),
        ("--planets B=3", "no set by teeth or planet 'B'"),
        ("--planets 3 --planets A=4", "once without a name"),
        ("--planets 3 --angles 0,180", "one angle for each planet"),
        ("--angles 0,360", "same angle"),
        ("--angles ,", "number of angles"),
        ("--pressure-angle 90", "from 1 to 45"),
    ],
)
def test_bad_options(options, message, cli):
    outcome = cli("assemble", "minus", *options.split())
    assert outcome.code == 2 and message in outcome.err


def test_results_show_in_a_notebook():
    assert r"\gcd" in symgear.assemble("wolfrom")._repr_latex_()
    assert "Wolfrom: assembles" in repr(symgear.assemble("wolfrom"))


def ravigneaux(planets=("short", "long"), ring=85, internal=True):
    """With a ring of 85 teeth, the long planet misses by 85 - 38 - 2·23 = 1 tooth."""
    gears = {"S": ("in", 31), "B": ("big", 38), "Ps": ("short", 22), "Pl": ("long", 23)}
    return symgear.Gearbox(
        input="in",
        output="out",
        hold=["big"],
        planets={name: {"carrier": "arm", "count": 3} for name in planets},
        gears={name: {"shaft": shaft, "z": z} for name, (shaft, z) in gears.items()}
        | {"R": {"shaft": "out", "z": ring, "internal": internal}},
        meshes={
            f"{a}-{b}": {"gears": [a, b]} for a, b in [("S", "Ps"), ("Ps", "Pl"), ("B", "Pl"), ("Pl", "R")]
        },
    )


@pytest.mark.parametrize(
    ("changes", "question"),
    [
        ({"internal": False}, "Is the gear 'R' a ring?"),
        ({"planets": ["long"]}, "Is the shaft 'short' a planet?"),
        ({"planets": ["short"]}, "Is the shaft 'long' a planet?"),
        ({"ring": 130, "internal": False}, ""),
        ({"ring": 130}, ""),
        ({}, ""),
    ],
)
def test_an_oversight_is_asked_about_only_if_it_explains_the_mismatch(changes, question):
    text = repr(symgear.assemble(ravigneaux(**changes)))
    assert question in text
    assert text.count("?") == bool(question)


def test_one_tooth_is_singular():
    mismatch = group_of(ravigneaux()).concentricity["Pl-R"].mismatch
    assert repr(mismatch).endswith("= 1 tooth")
    assert "tooth" in mismatch._repr_latex_()
