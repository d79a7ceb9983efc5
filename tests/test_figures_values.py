"""What the figures say, read back from the drawings and compared with hand calculations and the oracle."""

import math
from itertools import combinations, pairwise

import numpy as np
import pytest
from trains import random_drive

import symgear
from symgear.render.figures.drawing.scene import DASHED, HEAVY, PALE, Circle, Line
from symgear.render.figures.lever import find_levers
from symgear.render.figures.power_shares import power_flow
from symgear.render.figures.schematic import Schematic, circuit
from symgear.render.figures.subject import OmittedError
from symgear.render.figures.velocities import find_plan


def subject_of(gearbox, **choices):
    return symgear.figures(gearbox, **choices)._subject


def scene_of(gearbox, kind, **choices):
    return symgear.figures(gearbox, **choices)[kind]._scene


def texts(scene):
    return {"".join(run.text for run in text.runs): text.at for text in scene.texts}


def lines(scene, **style):
    marks = (mark for mark in scene.marks if isinstance(mark, Line))
    return [mark.points for mark in marks if all(getattr(mark, k) == v for k, v in style.items())]


def reader(scene, axis, first, second):
    """From a coordinate to a value, by two tick labels."""
    one, other = (texts(scene)[tick][axis] for tick in (first, second))
    low, high = (float(tick.replace("−", "-")) for tick in (first, second))
    return lambda point: low + (point[axis] - one) / (other - one) * (high - low)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("minus", [(-42 / 18, "carrier")]),
        ("double-pinion", [(78 / 30, "housing")]),
        ("wolfrom", [(-72 / 12, "arm"), (27 / 69 * 72 / 30, "out")]),
        ("ford-aod", [(72 / 30, "out"), (-72 / 36, "arm")]),
    ],
)
def test_three_shaft_sets_and_their_summing_shafts(name, expected):
    found = [(float(triple.i0), triple.summing) for triple in subject_of(name).triples]
    assert found == [(pytest.approx(i0), shaft) for i0, shaft in expected]


def test_wolf_marks_point_at_their_shafts():
    scene = scene_of(symgear.load("plus").using(input="arm", output="sun"), "wolf")
    circle = max((mark for mark in scene.marks if isinstance(mark, Circle)), key=lambda mark: mark.radius)
    inside = [ends for ends in lines(scene) if math.dist(ends[-1], circle.at) < circle.radius - 2]
    double = [
        p
        for p in lines(scene, fill=None)
        if len(p) == 4 and math.dist(p[0], circle.at) < 14 > math.dist(p[3], circle.at)
    ]
    # The carrier is the input, on the left. The larger sun sums, and is held below.
    assert [(round(p[0][0] - circle.at[0]), round(p[0][1] - circle.at[1])) for p in inside] == [(-13, 0)]
    assert [round(p[0][1] - circle.at[1]) for p in double] == [13]


@pytest.mark.parametrize("name", ["zf-8hp70", "ford-10r80", "two-mode", "double-compound-split"])
def test_wires_join_their_own_parts_and_only_cross_others(name):
    subject = subject_of(name)
    parts = circuit(subject.train, [(t.name, t.shafts) for t in subject.triples])
    wiring = Schematic(parts, subject.words)._wiring
    for net, tree in wiring.trees.items():
        ends = {cell for cell, neighbours in tree.items() if len(neighbours) == 1}
        assert ends == {wiring.centres[k] for k, part in enumerate(parts) if net in part.nets}
        assert sum(map(len, tree.values())) == 2 * (len(tree) - 1)
    for one, other in combinations(wiring.trees.values(), 2):
        for x, y in one.keys() & other.keys() - set(wiring.centres.values()):
            ways = {frozenset(one[x, y]), frozenset(other[x, y])}
            assert ways == {frozenset({(x - 1, y), (x + 1, y)}), frozenset({(x, y - 1), (x, y + 1)})}


def test_lever_lines_give_the_simpson_ratios():
    scene = scene_of("simpson", "lever")
    speed, place = reader(scene, 1, "−1", "0.5"), texts(scene)["out"][0]
    gears = [ends for ends in lines(scene, width=0.8, fill=None) if ends[1][0] - ends[0][0] > 100]
    at_output = sorted(np.interp(place, [a[0], b[0]], [speed(a), speed(b)]) for a, b in gears)
    assert at_output == pytest.approx([-1 / 2, 1 / 2.5, 1 / 1.5, 1], abs=0.01)


@pytest.mark.parametrize("seed", range(25))
def test_levers_and_plans_agree_with_the_oracle(seed):
    gearbox, machine = random_drive(seed, size=2 + seed % 4)
    subject, n = subject_of(gearbox), machine.speeds({"in": 1})
    for lever in find_levers(subject.triples):
        rows = [[1, float(place), n[shaft]] for shaft, place in lever.places.items()]
        assert np.linalg.matrix_rank(rows, 1e-7) == 2
    for unit in subject.units:
        try:
            plan, pitches = find_plan(subject, unit, subject.speeds(subject.state))
        except OmittedError:
            continue
        assert all(
            speed == pytest.approx(n.get(body, speed), abs=1e-7) for body, speed in plan.speeds.items()
        )
        for (a, b), radius in zip(plan.meshes, pitches, strict=True):
            assert plan.velocity(a.body, radius) == plan.velocity(b.body, radius)


def test_kutzbach_plan_of_the_wolfrom():
    subject = subject_of("wolfrom")
    plan, pitches = find_plan(subject, subject.units[0], subject.speeds(subject.state))
    assert (plan.axes, pitches) == ({"planet": 21}, [6, 36, 34.5])
    assert {"0.143", "0.0087", "planet: −0.2", "72", "69"} <= texts(scene_of("wolfrom", "kutzbach")).keys()


@pytest.mark.parametrize("seed", range(25))
def test_power_balances_on_every_shaft_and_loops_match_solve(seed):
    gearbox, _ = random_drive(seed, size=2 + seed % 4)
    efficiency = symgear.derive(gearbox)["default"].efficiency.exact
    if efficiency is None:
        assert "power" in symgear.figures(gearbox, kinds="power").omitted
        return
    flow = power_flow(subject_of(gearbox))
    for net in {net for _, net in flow.powers}:
        assert sum(power for (_, other), power in flow.powers.items() if other == net) == 0
    ports = {flow.parts[k].kind: power for (k, _), power in flow.powers.items()}
    assert (ports["input"], ports["output"]) == (-1, efficiency)
    assert bool(flow.loops()) == bool(flow.point.circulating)


def test_brandenbergers_example_has_his_efficiency():
    assert "84.9 %" in texts(scene_of("brandenberger", "power"))


def test_circulating_power_is_marked_and_runs_in_a_ring():
    # Without losses an input split sends 1 - i_m/i through its variator: at i = i_m/2, all the input power.
    prius = symgear.load("prius").using(values={"eta_split": 1, "eta_reduction": 1, "eta_variator": 1})
    scene = scene_of(prius, "power", speeds={"engine": 1300, "ring": 3600}, torques={"engine": 50})
    assert {"circulating power 100 %", "200 %"} <= texts(scene).keys()
    bands = lines(scene, grey=0.55)[:-1]
    assert len(bands) >= 4
    assert all(any(math.dist(one[-1], other[0]) < 27 for other in bands if other is not one) for one in bands)
    assert not lines(scene_of(prius, "power"), grey=0.55)


def test_drags_count_at_a_given_point():
    point = {"speeds": {"in": 1000}, "torques": {"in": 10}}
    expected = symgear.solve("seal-drag", **point).efficiency
    flow = power_flow(subject_of("seal-drag", **point))
    assert [p for (k, _), p in flow.powers.items() if flow.parts[k].kind == "output"] == [expected]
    assert expected < 0.9 and "Drags are left out" in symgear.figures("seal-drag")["power"].caption


def test_brandenberger_arrows_are_the_torques():
    scene = scene_of("minus", "brandenberger")
    heads = [points[0] for points in lines(scene, fill=0)][2:]
    shafts = [ends for ends in lines(scene, width=0.8) if ends[0][0] == ends[1][0]]
    lengths = [start[1] - tip[1] for (start, _), tip in zip(shafts, heads, strict=True)]
    assert lengths[0] > 0
    assert [length / lengths[0] for length in lengths] == pytest.approx([1, 42 / 18, -60 / 18])


def test_efficiency_of_a_plus_gear_and_its_self_locking_range():
    part = {"shafts": ["1", "housing"], "carrier": "s", "i0": 0.9, "eta": 0.95}
    gearbox = symgear.Gearbox(input="s", output="1", sets={"A": part})
    scene = scene_of(gearbox, "efficiency", parameter="i0_A", sweep=(0.8, 1.2))
    i0, eta = reader(scene, 0, "0.8", "1.2"), reader(scene, 1, "20", "60")
    forwards, backwards = (lines(scene, width=HEAVY, dash=dash)[0] for dash in ((), DASHED))
    assert len(forwards) > 10
    for one, other in zip(forwards, backwards, strict=True):
        assert eta(one) == pytest.approx(100 * (1 - i0(one)) / (1 - i0(one) * 0.95))
        assert eta(other) == pytest.approx(max(0, 100 * (1 - i0(other) / 0.95) / (1 - i0(other))), abs=1e-6)
    (shade,) = lines(scene, fill=PALE)
    assert (i0(shade[0]), i0(shade[1])) == pytest.approx((0.95, 1 / 0.95), abs=3e-4)


def test_a_narrow_locking_range_is_not_missed():
    part = {"shafts": ["1", "housing"], "carrier": "s", "i0": 0.9, "eta": 0.9999}
    gearbox = symgear.Gearbox(input="s", output="1", sets={"A": part})
    assert lines(scene_of(gearbox, "efficiency", parameter="i0_A", sweep=(0.3, 1.9)), fill=PALE)


def test_variator_power_of_the_prius():
    scene = scene_of("prius", "variator")
    ratio, share = reader(scene, 0, "0.4", "1.6"), reader(scene, 1, "20", "120")
    for grey, circulates in ((0.6, True), (0, False)):
        curve = lines(scene, width=HEAVY, grey=grey)[0][1:]
        assert len(curve) > 10
        for one, other in pairwise(curve):
            assert share(one) == pytest.approx(100 * abs(1 - 78 / 108 / ratio(one)), abs=1e-6)
            assert (ratio(one) + ratio(other) < 2 * 78 / 108) == circulates


@pytest.mark.parametrize("name", ["friction-planetary", "machine on the output"])
def test_no_power_comes_from_nowhere(name):
    if name == "friction-planetary":
        subject = subject_of(name, speeds={"sun": 3000}, torques={"sun": 0.05})
    else:
        part = {"sun": "s", "ring": "r", "carrier": "c", "z_sun": 30, "z_ring": 90, "eta": 0.98}
        variator = {"machines": ["s", "r"], "eta": 0.85}
        subject = subject_of(symgear.Gearbox(input="c", output="r", sets={"A": part}, variator=variator))
    flow = power_flow(subject)
    assert all(power for (k, _), power in flow.powers.items() if flow.parts[k].kind in ("drag", "variator"))
    for net in {net for _, net in flow.powers}:
        assert sum(power for (_, other), power in flow.powers.items() if other == net) == 0


def test_speeds_that_a_freewheel_forbids_are_not_drawn():
    gearbox = symgear.load("minus")
    gearbox = symgear.loads(symgear.dumps(gearbox) + '\n[freewheels]\nF = ["ring", "sun"]\n')
    allowed, forbidden = (symgear.figures(gearbox, speeds={"sun": 100, "ring": n}) for n in (50, 150))
    assert "kutzbach" in allowed
    assert all("freewheel" in forbidden.omitted[kind] for kind in ("lever", "kutzbach", "brandenberger"))
