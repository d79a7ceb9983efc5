"""The search's efficiencies and filters against `derive`, candidate by candidate."""

import random
from dataclasses import replace
from fractions import Fraction as F
from itertools import product

import pytest
from trains import random_drive

import symgear

ALL = 100_000
FLIPPING = """
    input = "in"
    output = "out"
    parameters = { z_a = 103, z_b = 108 }
    [sets]
    A = { shafts = ["in", "out"], carrier = "link", i0 = "z_a/100", eta = 0.97 }
    B = { shafts = ["link", "housing"], carrier = "out", i0 = "z_b/100", eta = [0.97, 0.95] }
"""


def derived(gearbox, ranges):
    """Counts -> (ratio, efficiency, efficiency back, directions) of every drive, with 0 for locking."""
    results = {}
    for teeth in product(*(range(low, high + 1) for low, high in ranges.values())):
        state = symgear.derive(gearbox.using(values=dict(zip(ranges, teeth, strict=True))))["default"]
        if state.kind == "drive":
            losses = state.efficiency.exact or 0, state.efficiency_back.exact or 0
            results[teeth] = (state.ratio.exact, *losses, tuple(state.efficiency.w.values()))
    return results


def searched(gearbox, ranges, **options):
    """Nearly any ratio of either sign."""
    fixed = [symbol.name for symbol in gearbox.symbols.definitions]
    options = {"tolerance": 10**7 - F(1, 10**7), "ranges": ranges, "keep": fixed, "limit": ALL, **options}
    found = (
        symgear.search(gearbox, way * 10**7, mismatch=12, free_modules=True, **options) for way in (1, -1)
    )
    return {tuple(match.teeth[name] for name in ranges): match for each in found for match in each}


def assert_same_losses(found, expected):
    for teeth, match in found.items():
        assert match.ratios["default"] == expected[teeth][0]
        losses = match.efficiency["default"], match.efficiency_back["default"]
        assert losses == pytest.approx(tuple(map(float, expected[teeth][1:3])), abs=1e-8), teeth


@pytest.fixture(scope="module", params=["flipping", "wolfrom", "eta in teeth"])
def case(request):
    if request.param == "flipping":
        gearbox, ranges = symgear.loads(FLIPPING), {"z_a": (95, 105), "z_b": (96, 108)}
    elif request.param == "wolfrom":
        gearbox = replace(symgear.load("wolfrom"), planets={"planet": {"carrier": "arm"}})
        ranges = {"z_4": (27, 32), "z_5": (-76, -67)}
    else:
        gearbox = symgear.load("eccentric-324").using(values={"z_2": "zd", "eta_a": "1 - 0.4/zd"})
        ranges = {"zd": (14, 18), "z_3": (12, 17), "z_4": (18, 19)}
    return gearbox, ranges, derived(gearbox, ranges)


def test_every_candidate_has_the_efficiencies_of_derive(case):
    gearbox, ranges, expected = case
    found = searched(gearbox, ranges)
    assert found.keys() == expected.keys()
    assert_same_losses(found, expected)
    assert len({result[3] for result in expected.values()}) > 1, "the directions change with the counts"


def test_self_locking_and_back_drivable(case):
    gearbox, ranges, expected = case
    locking = {teeth for teeth, (_, forward, back, _) in expected.items() if forward and not back}
    free = {teeth for teeth, (_, forward, back, _) in expected.items() if forward and back}
    assert searched(gearbox, ranges, self_locking=True).keys() == locking
    assert locking or gearbox.sets, "only the coupled sets never lock backwards alone"
    assert searched(gearbox, ranges, back_drivable=True).keys() == free != set()


def test_the_least_efficiency_is_exact_at_its_border(case):
    gearbox, ranges, expected = case
    border = sorted(result[1] for result in expected.values())[len(expected) // 2]
    for least in (border, border + F(1, 10**25)):
        efficient = {teeth for teeth, result in expected.items() if result[1] >= least}
        assert searched(gearbox, ranges, min_efficiency=least).keys() == efficient


def test_ranking_by_efficiency(case):
    gearbox, ranges, expected = case
    found = searched(gearbox, ranges, rank="efficiency", limit=5)
    for way in (1, -1):
        best = sorted((result[1] for result in expected.values() if way * result[0] > 0), reverse=True)[:5]
        assert [expected[teeth][1] for teeth in found if way * expected[teeth][0] > 0] == best


@pytest.mark.parametrize("seed", range(10))
def test_random_trains(seed):
    """Every basic ratio and mesh keeps its loss, and three of them get a count to vary."""
    gearbox, machine = random_drive(seed, size=4)
    sets = {
        name: {"shafts": [a, b], "carrier": c, "i0": f"{round(i0 * 20) or 1}/z{name}", "eta": etas}
        for name, (a, b, c, i0, *etas) in machine.gears.items()
    }
    parameters = {f"z{name}": 20 for name in sets}
    gearbox = replace(gearbox, sets=sets, parameters=parameters, gears={}, meshes={}, planets={})
    ranges = dict.fromkeys(random.Random(seed).sample(sorted(parameters), 3), (19, 21))
    expected, found = derived(gearbox, ranges), searched(gearbox, ranges, rank="efficiency")
    assert found.keys() == expected.keys()
    assert_same_losses(found, expected)


def test_a_freewheel_that_lets_go_is_neither_back_drivable_nor_self_locking():
    options = {"tolerance": 0, "teeth": (12, 60)}
    assert symgear.search("freewheel-two-speed", {"low-braking": 4}, back_drivable=True, **options)
    assert not symgear.search("freewheel-two-speed", {"low": 4}, back_drivable=True, **options)
    assert not symgear.search("freewheel-two-speed", {"low": 4}, self_locking=True, **options)


def test_efficiencies_without_values():
    gearbox = symgear.load("wolfrom").using(values={"eta_b": "unknown"})
    assert symgear.search(gearbox, 100)[0].efficiency == {"default": None}
    with pytest.raises(symgear.SymgearError, match="needs a value for 'unknown'"):
        symgear.search(gearbox, 100, min_efficiency=0.8)
