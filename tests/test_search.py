"""The search against plain nested loops, with formulas and assembly rules written out by hand."""

from dataclasses import replace
from fractions import Fraction as F
from itertools import product
from math import gcd, pi, sin

import pytest
from trains import stages_in_series

import symgear
from symgear.analyses.search import ranking, walk

ALL = 100_000
RATIOS_8HP = dict(
    zip("R12345678", (-3.2968, 4.6957, 3.1304, 2.1039, 1.6667, 1.2845, 1, 0.8392, 0.6667), strict=True)
)


def counts(matches):
    return [tuple(match.teeth.values()) for match in matches]


def clear(span, planet, planets):
    return span * sin(pi / planets) > planet + 2 + 1e-9


def best_first(designs, targets, tolerance):
    """`designs` yields counts with their ratios."""
    found = []
    for teeth, *ratios in designs:
        error = max(abs(ratio / target - 1) for ratio, target in zip(ratios, targets, strict=True))
        if error <= tolerance:
            sizes = tuple(map(abs, teeth))
            found.append((error, max(sizes), sum(sizes), sizes, teeth))
    assert found, "the case shows nothing"
    return [entry[-1] for entry in sorted(found)]


def wolfroms(sizes, planets, mismatch, free_modules):
    for z1, z2, z3 in product(sizes, repeat=3):
        if (
            z3 <= z2
            or abs(z3 - z1 - 2 * z2) > mismatch
            or (z1 + z3) % planets
            or not clear(z1 + z2, z2, planets)
        ):
            continue
        for z4, z5 in product(sizes, repeat=2):
            if z5 <= z4 or not (free_modules or abs(z5 - z4 - z1 - z2) <= mismatch):
                continue
            spaced = (z1 * z4 + z2 * z5) % (planets * gcd(z2, z4)) == 0
            if spaced and clear(z5 - z4, z4, planets) and z2 * z5 != z3 * z4:
                yield (z1, z2, -z3, z4, -z5), F((z1 + z3) * z2 * z5, z1 * (z2 * z5 - z3 * z4))


@pytest.mark.parametrize(
    ("target", "percent", "planets", "mismatch", "free_modules"),
    [
        (30, 10, 3, 0, False),
        (-60, 5, 3, 2, False),
        (50, 0, 2, 3, True),
        (1000, 60, 4, 4, True),
        (-8, 60, 3, 1, True),
    ],
)
def test_wolfrom(target, percent, planets, mismatch, free_modules, monkeypatch):
    monkeypatch.setattr(walk, "_CHUNK", 700)
    options = {"planets": planets, "mismatch": mismatch, "free_modules": free_modules}
    found = symgear.search("wolfrom", target, tolerance=f"{percent}%", teeth=(7, 38), limit=ALL, **options)
    expected = best_first(wolfroms(range(7, 39), **options), [target], F(percent, 100))
    assert counts(found) == expected
    assert (found.total, found.exhaustive) == (len(expected), True)


def spur_stages(sizes):
    return (((a, b, c, d), F(b * d, a * c)) for a, b, c, d in product(sizes, repeat=4))


def test_ratios_exactly_on_the_border_are_in_and_those_just_beyond_are_out():
    def ratios(tolerance):
        found = symgear.search("two-stage-spur", "1.1", tolerance=tolerance, teeth="9:22", limit=ALL)
        return [match.ratios["default"] for match in found]

    inside = [ratio for _, ratio in spur_stages(range(9, 23)) if 1 <= ratio <= F(12, 10)]
    assert sorted(ratios("0.1")) == sorted(inside)
    assert sorted(ratios(F(1, 10) - F(1, 10**40))) == sorted(r for r in inside if r not in (1, F(12, 10)))
    assert {F(1), F(12, 10)} <= set(inside)


@pytest.mark.parametrize("rank", ["error", "size"])
def test_among_too_many_to_count_the_best_are_still_the_best(rank, monkeypatch):
    monkeypatch.setattr(ranking, "_MOST_COUNTED", 10)
    monkeypatch.setattr(walk, "_CHUNK", 50)
    found = symgear.search(
        "two-stage-spur", "3.1416", tolerance="8%", teeth=range(8, 26), rank=rank, limit=25
    )
    expected = best_first(spur_stages(range(8, 26)), [F("3.1416")], F(8, 100))
    if rank == "size":
        expected.sort(key=lambda teeth: (max(teeth), sum(teeth)))
    assert counts(found) == expected[:25]
    assert (found.total, found.exhaustive) == (None, True)


@pytest.mark.parametrize("rank", ["error", "size"])
def test_narrowing_with_several_targets_changes_nothing(rank, monkeypatch):
    options = {"tolerance": "0.2%", "rank": rank, "limit": 40}
    whole = symgear.search("zf-8hp70", RATIOS_8HP, **options)
    monkeypatch.setattr(ranking, "_MOST_COUNTED", 10)
    monkeypatch.setattr(walk, "_CHUNK", 500)
    narrowed = symgear.search("zf-8hp70", RATIOS_8HP, **options)
    assert (whole.total > 40, narrowed.total, counts(narrowed)) == (True, None, counts(whole))


def test_shared_parameters_with_a_target_for_each_gear():
    targets = {"1": F("2.46"), "2": F("1.46"), "3": 1, "R": F("-2.18")}
    designs = (
        ((s, r), 2 + F(s, r), 1 + F(s, r), 1, -F(r, s))
        for s, r in product(range(12, 121), repeat=2)
        if r - s >= 24 and (r - s) % 2 == 0 and (r + s) % 4 == 0 and clear((r + s) / 2, (r - s) / 2, 4)
    )
    found = symgear.search("simpson", targets, tolerance="2%", planets=4, limit=ALL)
    assert counts(found) == best_first(designs, targets.values(), F(2, 100))
    assert not symgear.search("simpson", {"1": 2.46, "3": 1.1})


def test_two_sets_searched_through_their_basic_ratios():
    gearbox = symgear.load("simpson")
    gearbox = replace(
        gearbox, sets={**gearbox.sets, "rear": replace(gearbox.sets["rear"], z_sun=30, z_ring=70)}
    )
    pairs = [(s, r) for s, r in product(range(6, 41), repeat=2) if r - s >= 11]
    designs = (((s, r, u, v), 1 + F(s, r) * (1 + F(v, u))) for (s, r), (u, v) in product(pairs, repeat=2))
    found = symgear.search(gearbox, {"1": 2.84}, tolerance="0.1%", teeth=(6, 40), mismatch=1, limit=ALL)
    assert counts(found) == best_first(designs, [F("2.84")], F(1, 1000))
    assert found[0].basic_ratios["i0_rear"] == -F(found[0].teeth["zr_rear"], found[0].teeth["zs_rear"])


def test_counts_defined_by_expressions_stay_whole_and_in_range():
    gearbox = symgear.loads("""
        input = "in"
        output = "out"
        [parameters]
        extra = 2
        zp = "(zr - zs - extra)/2"
        [sets]
        A = { sun = "in", ring = "housing", carrier = "out", z_sun = "zs", z_planet = "zp", z_ring = "zr" }
    """)
    designs = (
        ((int(p), r, s), 1 + F(r, s))
        for s, r in product(range(12, 121), repeat=2)
        if (p := F(r - s - 2, 2)).denominator == 1 and 20 <= p <= 30
    )
    found = symgear.search(gearbox, 4, tolerance="3%", ranges={"zp": (20, 30)}, mismatch=2, limit=ALL)
    assert list(found[0].teeth) == ["zp", "zr", "zs"]
    assert set(counts(found)) == set(best_first(designs, [4], F(3, 100)))
    assert not symgear.search(gearbox, 4, mismatch=1), "these sets always miss by two teeth"
    assert symgear.search(gearbox, 4, ranges={"extra": "-1:1"})[0].teeth["extra"] == 0


def test_a_basic_ratio_written_in_counts():
    found = symgear.search("strain-wave", -50, tolerance=0, teeth="60:220")
    assert counts(found) == [(100, 102), (150, 153), (200, 204)]


def test_counts_too_large_for_machine_integers():
    gearbox = stages_in_series(6)
    ranges = {f"z{kind}_{k}": (low, low + 2) for k in range(1, 7) for kind, low in (("s", 2999), ("r", 9001))}
    ranges |= {f"zs_{k}": 2999 + k for k in range(2, 7)}
    designs = []
    for teeth in product(*(range(r[0], r[1] + 1) if isinstance(r, tuple) else [r] for r in ranges.values())):
        ratio = F(1)
        for sun, ring in zip(teeth[::2], teeth[1::2], strict=True):
            ratio *= 1 + F(ring, sun)
        designs.append((teeth, ratio))
    found = symgear.search(gearbox, 4085, tolerance="0.01%", ranges=ranges, mismatch=1, limit=ALL)
    assert counts(found) == best_first(designs, [4085], F(1, 10000))


@pytest.mark.parametrize("tolerance", ["0.00005", "1%"])
def test_the_published_ratios_of_the_8hp_give_its_basic_ratios(tolerance):
    blank = symgear.load("zf-8hp70").using(values={f"z{k}_{n}": f"{k}{n}" for k in "sr" for n in range(1, 5)})
    best = symgear.search(blank, RATIOS_8HP, tolerance=tolerance)[0]
    assert list(best.basic_ratios.values()) == [F(-96, 48), F(-96, 48), F(-111, 69), F(-85, 23)]


def test_counts_that_no_target_depends_on_stay_as_they_are():
    found = symgear.search("zf-8hp70", {"1": 5}, tolerance=0)
    assert counts(found) == [(sun, 4 * sun) for sun in range(12, 31, 2)]
    assert "'zs_1'" in found.notes[0]
    assert found[0].gearbox.sets["3"].z_ring == 111


def test_the_given_counts_may_be_a_special_case():
    stalled = symgear.load("wolfrom").using(values={"z_4": 30, "z_5": -72})
    assert symgear.derive(stalled)["default"].kind == "output_held"
    assert counts(symgear.search(stalled, 100)) == counts(symgear.search("wolfrom", 100))


def test_counts_for_which_the_formula_holds_but_the_output_is_free_are_no_match():
    """With both suns locked together, a plus gear turns as a block unless its basic ratio is 1."""
    gearbox = symgear.loads("""
        input = "in"
        output = "out"
        parameters = { z_a = 20, z_b = 21, z_c = 20 }
        clutches = { K = ["mid", "second"] }
        states = { on = ["K"] }
        [sets]
        first = { shafts = ["in", "mid"], i0 = "z_a/z_c" }
        plus = { shafts = ["mid", "second"], carrier = "out", i0 = "z_a/z_b" }
    """)
    found = symgear.search(gearbox, 1, tolerance=0, teeth="20:22", ranges={"z_b": "20:22"})
    assert sorted(counts(found)) == [(a, b, a) for a in (20, 21, 22) for b in (20, 21, 22) if a != b]


@pytest.mark.parametrize(
    ("name", "ratio", "options"),
    [
        ("wolfrom", 100, {}),
        ("wolfrom", -80, {"planets": 5, "mismatch": 12, "free_modules": True}),
        ("plus", -3, {"planets": 4, "mismatch": 3}),
        ("stepped-planet", 12, {"rank": "size"}),
        ("double-pinion", -2, {"planets": 4}),
        ("acbar", 80, {"planets": 2}),
        ("ford-aod", {"1": 2.84, "2": 1.55, "4": 0.7}, {"planets": 3, "tolerance": "2%"}),
        ("zf-8hp70", RATIOS_8HP, {"planets": {"1": 4, "2": 3, "3": 5, "4": 4}}),
        ("freewheel-two-speed", {"low": 4}, {}),
    ],
)
def test_matches_assemble_and_derive_to_their_ratios(name, ratio, options):
    found = symgear.search(name, ratio, limit=3, **options)
    assert len(found) == 3
    for match in found:
        assert symgear.assemble(match.gearbox).assembles
        derivation = symgear.derive(match.gearbox)
        assert {state: derivation[state].ratio.exact for state in match.ratios} == match.ratios


def test_the_widest_rules_are_the_verdict_of_assemble():
    gearbox = symgear.load("minus").using(hold="ring")
    ranges = {"zs_A": 15, "zp_A": (18, 27), "zr_A": (56, 61)}
    found = symgear.search(gearbox, 5, tolerance=1, ranges=ranges, planets=4, mismatch=12, limit=ALL)
    gearbox = replace(gearbox, sets={"A": replace(gearbox.sets["A"], planets=4)})
    accepted = {
        (15, ring, planet)
        for ring, planet in product(range(56, 62), range(18, 28))
        if symgear.assemble(gearbox.using(values={"zs_A": 15, "zr_A": ring, "zp_A": planet})).assembles
    }
    assert set(counts(found)) == accepted != set()


def test_a_search_that_stops_early_has_tried_what_it_says(monkeypatch):
    monkeypatch.setattr(walk, "_CHUNK", 200)
    options = {"tolerance": "0.2%", "teeth": (10, 40), "limit": ALL}
    whole = symgear.search("two-stage-spur", 2, **options)
    monkeypatch.setattr(ranking, "_TRIES", 12_000)
    part = symgear.search("two-stage-spur", 2, **options)
    assert (part.exhaustive, part.total, "Not exhaustive" in repr(part)) == (False, None, True)
    reached, names = int(part.left_out.split()[2]), part.left_out.split("'")[1::2]
    covered = [match for match in whole if max(match.teeth[name] for name in names) < reached]
    assert set() < set(counts(covered)) <= set(counts(part)) < set(counts(whole))
    assert symgear.search("two-stage-spur", 2, effort=100, **options).exhaustive
    with pytest.raises(symgear.SymgearError, match="found no match, but left out"):
        symgear.search("two-stage-spur", "2.0001", tolerance=0, teeth=(10, 400))


def test_too_many_counts_are_refused():
    with pytest.raises(symgear.SymgearError, match="depend on 32 counts"):
        symgear.search(stages_in_series(16), 1000)


def test_progress_rises():
    shares = []
    symgear.search("two-stage-spur", 7, tolerance="0.1%", progress=shares.append)
    assert len(set(shares)) > 2 and shares == sorted(shares) and shares[-1] == 1
