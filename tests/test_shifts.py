from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import pytest
from formulas import json_value, same
from sympy import symbols
from trains import random_train, stages_in_series

import symgear

PUBLISHED_8HP = {
    "R": ("ABD", -3.2968),
    "1": ("ABC", 4.6957),
    "2": ("ABE", 3.1304),
    "3": ("BCE", 2.1039),
    "4": ("BDE", 1.6667),
    "5": ("BCD", 1.2845),
    "6": ("CDE", 1.0),
    "7": ("ACD", 0.8392),
    "8": ("ADE", 0.6667),
}


def without_states(name):
    return replace(symgear.load(name), states={})


def test_the_8hp_has_nine_gears_and_one_locked_triple():
    found = symgear.shifts(without_states("zf-8hp70"), engaged=3)
    assert len(found.combinations) == 10
    assert [(str(c), c.kind) for c in found.combinations if c.kind != "drive"] == [("A+C+E", "locked")]
    table = [(row.name, ("".join(row.combination.engaged), round(row.ratio.value, 4))) for row in found.table]
    assert table == list(PUBLISHED_8HP.items())


def test_every_8hp_shift_swaps_one_element_and_so_does_eight_to_two():
    table = symgear.shifts("zf-8hp70").table
    assert [row.swap for row in table] == [
        None,
        *map(tuple, ["DC", "CE", "AC", "CD", "EC", "BE", "EA", "CE"]),
    ]
    assert table[-1].reaches == ("R", "2", "4", "6", "7")
    assert [row.step is None for row in table[:3]] == [True, True, False]
    assert table[2].step.exact == Fraction(108, 72)


def test_duplicates_are_merged_and_the_one_with_single_swaps_is_shown():
    row = symgear.shifts(without_states("ford-aod")).table[3]
    assert (row.name, row.ratio.exact, str(row.combination)) == ("3", 1, "direct+forward")
    assert set(map(str, row.duplicates)) == {"direct+reverse", "forward+reverse", "direct+forward+reverse"}


def test_a_state_of_the_gearbox_is_shown_even_where_it_takes_two_swaps(cli):
    gearbox = symgear.load("ford-aod")
    gearbox = replace(gearbox, states={**gearbox.states, "3": ["direct", "reverse"]})
    row = symgear.shifts(gearbox).table[3]
    assert (row.combination.named, row.swap) == (("3",), None)
    symgear.save(gearbox, "aod.toml")
    assert "3 . x . . x - R 4" in " ".join(cli("shifts", "aod.toml").out.split())


def test_gears_that_are_equal_only_by_their_numbers_stay_apart():
    gearbox = symgear.load("shiftable-spur").using(values={"z_3": 15})
    first, second = symgear.shifts(gearbox).table
    assert (first.ratio.exact, second.ratio.exact, second.step.exact) == (-3, -3, 1)
    shared = gearbox.using(values={"z_2": "a", "z_3": "a", "z_4": "b", "z_5": "b"})
    assert [len(row.duplicates) for row in symgear.shifts(shared).table] == [2]


def test_ratios_without_values_are_not_put_in_an_order():
    table = symgear.shifts(symgear.load("simpson").using(values={"zr": "unknown"})).table
    assert [row.name for row in table] == ["1", "?1", "?2", "?3"]
    assert all(row.step is None for row in table)


def test_a_freewheel_counts_as_an_element():
    low, high = symgear.shifts("freewheel-two-speed").table
    assert (low.combination.engaged, low.combination.freewheels, low.ratio.exact) == ((), ("F",), 3)
    assert high.swap == ("F", "K")


def test_closing_one_clutch_is_one_swap_however_many_freewheels_change_over():
    hub = symgear.Gearbox(
        input="in",
        output="shell",
        sets={"A": {"sun": "housing", "ring": "ring", "carrier": "cage", "z_sun": 20, "z_ring": 60}},
        clutches={"to_ring": ["in", "ring"], "to_cage": ["in", "cage"], "pawls_in": ["ring", "pawls"]},
        freewheels={"high": ["pawls", "shell"], "low": ["cage", "shell"]},
        states={"1": ["to_ring"], "2": ["to_ring", "pawls_in"], "3": ["to_cage", "pawls_in"]},
    )
    assert [(row.swap, row.via, row.reaches) for row in symgear.shifts(hub).table] == [
        (None, None, ("2",)),
        (("low", "pawls_in"), None, ("1", "3")),
        (("to_ring", "to_cage"), None, ("2",)),
    ]


def dual_clutch(count, named):
    """The synchronisers sort before the clutches, so that no order of names picks the right swap."""
    halves = {n: 2 - n % 2 for n in range(1, count + 1)}
    return symgear.Gearbox(
        input="in",
        output="out",
        sets={f"g{n}": {"shafts": [f"h{half}", f"w{n}"], "i0": n - 9} for n, half in halves.items()},
        clutches={"K1": ["in", "h1"], "K2": ["in", "h2"]} | {f"D{n}": [f"w{n}", "out"] for n in halves},
        states={str(n): [f"K{half}", f"D{n}"] for n, half in halves.items() if named},
    )


@pytest.mark.parametrize("named", [True, False])
@pytest.mark.parametrize("count", [2, 4])
def test_a_dual_clutch_swaps_its_clutches_after_preselection(count, named):
    table = symgear.shifts(dual_clutch(count, named)).table
    assert [str(row.combination) for row in table] == ["D1+K1", "D2+K2", "D3+K1", "D4+K2"][:count]
    assert [row.swap for row in table] == [None, ("K1", "K2"), ("K2", "K1"), ("K1", "K2")][:count]
    assert list(map(str, table[1].via)) == ["D1+D2+K1", "D1+D2+K2"]


def test_long_lists_are_shortened_unless_all_are_asked_for(cli):
    symgear.save(dual_clutch(4, True), "dual.toml")
    short, full = cli("shifts", "dual.toml").out, cli("shifts", "dual.toml", "--all").out
    assert "K1 > K2 *" in short
    assert "1 to 2: D1+D2+K1 > D1+D2+K2" in short
    assert ("more; --all lists them" in short, "D1+D2+D3+D4+K1+K2" in short) == (True, False)
    assert ("more; --all lists them" in full, "D1+D2+D3+D4+K1+K2" in full) == (False, True)
    via = cli("shifts", "dual.toml", "--json").json["table"][1]["via"]
    assert via == [["D1", "D2", "K1"], ["D1", "D2", "K2"]]


@pytest.mark.parametrize("seed", range(12))
def test_random_trains_agree_with_the_numeric_method(seed):
    keys, machine = random_train(seed, links=4)
    found = symgear.shifts(symgear.Gearbox(**keys))
    assert {c.engaged for c in found.combinations} == {
        subset for size in range(5) for subset in combinations(sorted(machine.links), size)
    }
    rows = {c.engaged: row for row in found.table for c in (row.combination, *row.duplicates)}
    for combination in found.combinations:
        engaged = replace(machine, links={name: machine.links[name] for name in combination.engaged})
        assert combination.kind == engaged.kind()
        assert (combination.engaged in rows) == (combination.kind == "drive")
        if combination.kind == "drive":
            expected = 1 / engaged.speeds({"in": 1})[machine.ports[1]]
            assert rows[combination.engaged].ratio.value == pytest.approx(expected)


def test_the_wolfrom_gives_the_eight_trains_of_robier_table_3_5():
    z1, z2, z3, z4, z5 = symbols("z_1:6")
    simple, stepped = z3 / z1, z2 * z5 / (z1 * z4)  # sun to each ring with the carrier held; rings negative
    expected = {
        ("in", "out", "gear 3"): (1 - simple) / (1 - simple / stepped),
        ("in", "out", "arm"): stepped,
        ("in", "gear 3", "out"): (1 - stepped) / (1 - stepped / simple),
        ("in", "gear 3", "arm"): simple,
        ("in", "arm", "gear 3"): 1 - simple,
        ("in", "arm", "out"): 1 - stepped,
        ("arm", "out", "gear 3"): 1 / (1 - simple / stepped),
        ("arm", "gear 3", "out"): 1 / (1 - stepped / simple),
    }
    choices = {(c.input, c.output, *c.held): c for c in symgear.shifts("wolfrom", teeth=True).choices}
    assert len(choices) == 4 * 3 * 2
    for members, formula in expected.items():
        assert same(choices[members].ratio.expanded(), formula), members
    assert [members for members, choice in choices.items() if choice.given] == [("in", "out", "gear 3")]


@pytest.mark.parametrize("held", [None, "ring", "housing", "star"])
def test_a_simple_set_has_six_choices_however_it_is_held(held):
    gearbox = symgear.load("minus")
    if held == "ring":
        gearbox = gearbox.using(hold="ring")
    elif held == "housing":
        gearbox = replace(gearbox, ports=(), sets={"A": replace(gearbox.sets["A"], ring="housing")})
    elif held == "star":
        gears = {"s": ("sun", 18), "p": ("planet", 12), "r": ("ring", -42)}
        gearbox = symgear.Gearbox(
            input="sun",
            output="ring",
            planets={"planet": {"carrier": "housing"}},
            gears={name: {"shaft": shaft, "z": z} for name, (shaft, z) in gears.items()},
            meshes={"a": {"gears": ["s", "p"], "carrier": "housing"}, "b": {"gears": ["p", "r"]}},
        )
    choices = symgear.shifts(gearbox).choices
    ratios = {Fraction(-42, 18), Fraction(60, 18), Fraction(60, 42)}
    assert {choice.ratio.exact for choice in choices} == ratios | {1 / ratio for ratio in ratios}
    assert sum(choice.given for choice in choices) == (held is not None)


def test_fixed_axes_need_nothing_held():
    choices = {(c.input, c.output, c.held): c.ratio.exact for c in symgear.shifts("two-stage-spur").choices}
    assert len(choices) == 6
    assert choices["lay", "out", ()] == Fraction(-61, 19)


def test_rings_in_one_casing_are_released_together():
    gearbox = stages_in_series(2)
    choices = {(c.input, c.output, *c.held): c.ratio.exact for c in symgear.shifts(gearbox).choices}
    assert choices["s0", "1.ring+2.ring", "s2"] == 1 - (1 + Fraction(80, 21)) * (1 + Fraction(80, 22))


def test_json_formulas_give_their_values(cli):
    data = cli("shifts", "zf-8hp70", "--json", "--teeth").json
    assert (data["elements"], len(data["combinations"]), data["choices"]) == (list("ABCDE"), 32, [])
    for row in data["table"]:
        assert round(float(json_value(data, row["ratio"])), 4) == PUBLISHED_8HP[row["name"]][1]
    assert data["table"][2]["swap"] == {"opens": "C", "closes": "E"}
    data = cli("shifts", "wolfrom", "--json").json
    assert [json_value(data, choice["ratio"]) for choice in data["choices"] if choice["given"]] == [115]


def test_a_choice_that_cannot_be_driven_is_marked(cli):
    assert "out in gear 1 drive 0.00308642 1/324 self-locking" in " ".join(
        cli("shifts", "eccentric-324").out.split()
    )


def test_results_display():
    found = symgear.shifts("simpson")
    assert "1 (B2+K1): i = " in repr(found)
    assert "B2+K1" in found._repr_latex_()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(("zf-8hp70", "--engaged", 6), "from 0 to 5"), (("wolfrom", "--engaged", 1), "no clutches or brakes")],
)
def test_bad_options(cli, arguments, message):
    outcome = cli("shifts", *arguments)
    assert (outcome.code, outcome.out) == (2, "")
    assert message in outcome.err


def test_too_many_are_refused():
    gearbox = replace(without_states("minus"), brakes={f"B{number}": "ring" for number in range(13)})
    with pytest.raises(symgear.SymgearError, match="--engaged"):
        symgear.shifts(gearbox)
    assert len(symgear.shifts(gearbox, engaged=1).table[0].duplicates) == 12
    with pytest.raises(symgear.SymgearError, match="more than 1000 choices"):
        symgear.shifts(stages_in_series(12))
