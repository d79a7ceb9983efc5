"""The spacing rules, the nearest angles and the timing offsets against a tooth-by-tooth simulation."""

import random
from fractions import Fraction
from math import lcm

import numpy as np
import pytest
import sympy
from tooth_phases import LAYOUTS, Train, random_train, simple_set

import symgear
from symgear.analyses.assembly.rules import tooth_rules


def only_group(gearbox, **options):
    (group,) = symgear.assemble(gearbox, **options).groups.values()
    return group


def turns(answer):
    return Fraction(answer.value / 360).limit_denominator(10**6)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_equal_spacing_and_its_remedies_agree_with_the_simulation(layout):
    chance, seen = random.Random(layout), set()
    for trial in range(12):
        train, count = random_train(layout, chance), chance.randint(2, 6)
        while trial < 2 and not train.goes_in(Fraction(1, count)):
            train = random_train(layout, chance)
        spacing = only_group(train.gearbox(count)).spacing
        assert spacing.fits == all(train.goes_in(Fraction(k, count)) for k in range(count)), train
        seen.add(spacing.fits)
        for parts in range(1, 10):
            assert train.goes_in(Fraction(1, parts)) == (spacing.positions.value % parts == 0), train
        for k, angle in enumerate(spacing.nearest_angles):
            assert train.goes_in(turns(angle))
            assert abs(turns(angle) - Fraction(k, count)) <= Fraction(1, 2 * spacing.positions.value)
        timing_helps = not spacing.fits and all(c.holds or c.by_timing for c in spacing.conditions)
        assert bool(spacing.timing_offsets) == timing_helps
        for k in range(count * timing_helps):
            offsets = {gear: turns(row[k]) for gear, row in spacing.timing_offsets.items()}
            assert train.goes_in(Fraction(k, count), offsets), (train, count)
    assert seen == {True, False}


def test_timing_offsets_are_the_smallest_that_work():
    # 19·21 + 42·82 = 3843 = 21·183, and 4 does not divide 183.
    train = Train({"s": ("s", 19), "1": ("p", 42), "2": ("p", 21), "R": ("R", -82)}, (("s", "1"), ("2", "R")))
    spacing = only_group(train.gearbox(4)).spacing
    assert (spacing.fits, spacing.positions.value) == (False, 183)
    sizes = [abs(turns(offset)) * lcm(42, 21) for offset in spacing.timing_offsets["2"]]
    assert sizes == [0, Fraction(1, 4), Fraction(1, 2), Fraction(1, 4)]


def test_nearest_angles_of_a_simple_set_assemble_when_given_back():
    group = only_group(simple_set(20, 15, 50, 4))
    angles = [angle.value for angle in group.spacing.nearest_angles]
    assert angles == pytest.approx([0, 18 * 360 / 70, 180, 53 * 360 / 70])
    assert group.spacing.equal_counts == (1, 2, 5)
    assert only_group(simple_set(20, 15, 50, 4), angles=[round(angle, 2) for angle in angles]).assembles
    assert only_group(simple_set(20, 15, 50, 4), angles=[0, 92.5, 180, 272.5]).assembles is False


def test_a_double_set_needs_the_difference():
    for count in range(2, 6):
        gearbox = simple_set(30, 14, 78, count, kind="double")
        assert only_group(gearbox).spacing.fits == ((78 - 30) % count == 0)


def test_a_bevel_differential_needs_the_sum_of_its_side_gears():
    def differential(count):
        return symgear.Gearbox(
            input="cage",
            output="left",
            ports=["right"],
            planets={"spider": {"carrier": "cage", "count": count}},
            gears={
                "l": {"shaft": "left", "z": 16},
                "r": {"shaft": "right", "z": 16},
                "s": {"shaft": "spider", "z": 10},
            },
            meshes={"a": {"gears": ["l", "s"]}, "b": {"gears": ["s", "r"], "same_direction": True}},
        )

    assert [only_group(differential(count)).assembles for count in (2, 3, 4)] == [None, False, None]


@pytest.mark.parametrize("layout", ["simple", "wolfrom", "two rings", "double pinion", "ravigneaux"])
def test_rules_on_integer_arrays_give_the_verdict_of_assemble(layout):
    chance = random.Random(1)
    trains = [random_train(layout, chance) for _ in range(25)]
    (rules,) = tooth_rules(trains[0].gearbox())
    symbols = [sympy.Symbol(f"z_{gear}") for gear in trains[0].gears]
    arrays = [np.array([train.gears[gear][1] for train in trains]) for gear in trains[0].gears]
    holds = np.ones(len(trains), dtype=bool)
    for condition in rules.conditions(2):
        holds &= sympy.lambdify(symbols, condition, "numpy")(*arrays)
    assert list(holds) == [only_group(train.gearbox(2)).assembles is not False for train in trains]
    assert holds.any() and not holds.all()
