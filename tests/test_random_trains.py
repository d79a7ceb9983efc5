"""Seeded random trains against the numeric method in oracle.py."""

import random

import pytest
from formulas import value_of
from trains import random_drive, random_train

import symgear

approx = lambda value: pytest.approx(value, rel=1e-7, abs=1e-7)  # noqa: E731


@pytest.mark.parametrize("seed", range(12))
def test_kind_and_freedom(seed):
    for trial in range(20):
        keys, machine = random_train((seed, trial), 1 + trial % 4, ports=trial % 3, links=(seed + trial) % 4)
        state = symgear.derive(symgear.Gearbox(**keys))["default"]
        assert state.kind == machine.kind(), keys
        assert state.dof.kinematic == len(machine.motions()["housing"])
        assert repr(state)


@pytest.mark.parametrize("seed", range(90))
def test_drive(seed):
    gearbox, machine = random_drive(seed, 1 + seed % 6)
    derivation = symgear.derive(gearbox, teeth=seed % 2 == 1)
    state, speeds = derivation["default"], machine.speeds({"in": 1})
    assert value_of(state.ratio, derivation) == approx(1 / speeds[gearbox.output])
    for shaft, speed in state.speeds.items():
        if speed is not None:
            assert value_of(speed, derivation, n_in=1) == approx(speeds[shaft])
    (forward, torques), (backward, _) = machine.drive(), machine.drive(backwards=True)
    assert state.self_locking is (backward is None)
    for quantity, expected in ((state.efficiency, forward), (state.efficiency_back, backward)):
        assert quantity.value == (expected and approx(expected))
        if expected:
            assert 0 < quantity.exact <= 1
            assert value_of(quantity, derivation) == approx(expected)
    if forward:
        found = dict(state.torques) | {(name,): torque for name, torque in state.shift_torques.items()}
        found |= {(name, s): t for name, members in state.gear_torques.items() for s, t in members.items()}
        for key, torque in found.items():
            assert value_of(torque, derivation, T_in=1) == approx(torques[key]), key
        assert sum(torque.per["T_in"].exact for torque in state.torques.values() if torque.per) == 0


@pytest.mark.parametrize("seed", range(60))
def test_operating_point_with_drag(seed):
    chance = random.Random(seed)
    keys, machine = random_train(seed, 2 + seed % 4, ports=1 + seed % 2)
    drags = [
        (*chance.sample(machine.shafts, 2), chance.randint(0, 9), chance.randint(0, 5) / 1000)
        for _ in range(seed % 3)
    ]
    keys["drags"] = {
        f"d{k}": {"shafts": [a, b], "torque": t, "viscous": v} for k, (a, b, t, v) in enumerate(drags)
    }
    derivation = symgear.derive(symgear.Gearbox(**keys))
    state = derivation["default"]
    assert state.kind == machine.kind()
    given = {port: chance.randint(-3000, 3000) for port in state.free_speeds}
    given |= {port: 500 for port in machine.ports if port in state.idle}
    loads = {port: chance.randint(-100, 100) or 1 for port in state.free_torques}
    loads |= {port: 0 for port in machine.ports[2:] if state.kind == "drive" and port not in given}
    speeds = machine.speeds(given)
    expected = machine.equilibria(speeds, loads, drags)
    if not expected:
        with pytest.raises(symgear.SymgearError, match="no equilibrium"):
            symgear.solve(derivation.gearbox, speeds=given, torques=loads)
        return
    point = symgear.solve(derivation.gearbox, speeds=given, torques=loads)
    best = machine.best(speeds, loads, drags)
    assert point.equilibria == len(expected)
    assert {port: float(torque) for port, torque in point.torques.items()} == approx(
        {p: best[p] for p in point.torques}
    )
    assert sum(point.torques.values()) == 0
    gears = {**point.sets, **point.meshes}
    assert {name: gear.w for name, gear in gears.items()} == {name: best["w", name] for name in gears}
    assert sum(part.loss for part in (*gears.values(), *point.drags.values())) == approx(point.loss)
    assert point.efficiency is None or 0 <= point.efficiency <= 1
    if state.kind == "differential":
        free = {f"n_{port}": speed for port, speed in given.items()} | {f"T_{p}": t for p, t in loads.items()}
        free |= {f"w_{name}": gear.w for name, gear in gears.items()}
        free |= {f"w_{name}": (drag.slip > 0) - (drag.slip < 0) for name, drag in point.drags.items()}
        for port in machine.ports:
            assert value_of(state.speeds[port], derivation, **free) == approx(speeds[port])
            assert value_of(state.torques[port], derivation, **free) == approx(best[port])


@pytest.mark.parametrize("seed", range(20))
def test_without_losses_the_efficiency_is_one(seed):
    gearbox, _ = random_drive(seed, 2 + seed % 4)
    ideal = {symbol.name: 1 for symbol in symgear.derive(gearbox).parameters if symbol.name.startswith("eta")}
    state = symgear.derive(gearbox.using(values=ideal))["default"]
    assert (state.efficiency.exact, state.efficiency_back.exact) == (1, 1)
    assert state.torque_ratio.exact == -state.ratio.exact


@pytest.mark.parametrize("seed", range(30))
def test_renaming_and_reordering_change_nothing(seed):
    chance = random.Random(seed)
    keys, machine = random_train(seed, 2 + seed % 4, links=1 + seed % 5 // 4)
    names = [*machine.shafts[1:], *(name for table in ("sets", "gears", "meshes") for name in keys[table])]
    renamed = {name: f"Ü {number}-x" for number, name in enumerate(chance.sample(names, len(names)))}

    def shuffled(item):
        if isinstance(item, dict):
            return {
                shuffled(key): shuffled(entry) for key, entry in chance.sample(list(item.items()), len(item))
            }
        return [shuffled(entry) for entry in item] if isinstance(item, list) else renamed.get(item, item)

    def summary(description):
        state = symgear.derive(symgear.Gearbox(**description))["default"]
        return state.kind, state.dof, state.self_locking, [result.exact for result in state.main_results()]

    assert summary(shuffled(keys)) == summary(keys)


@pytest.mark.parametrize("seed", range(25))
def test_directions_without_numbers_hold_for_any_numbers(seed):
    """A w that is stated for a file without teeth and efficiencies must be that of the real numbers."""
    gearbox, machine = random_drive(seed, 1 + seed % 3)
    values = symgear.derive(gearbox).parameters
    blank = {
        s.name: f"x_{s.name}" for s, value in values.items() if s.name.startswith("z") and (value or 0) > 0
    }
    state = symgear.derive(gearbox.using(values=blank))["default"]
    _, torques = machine.drive()
    for symbol, w in state.torque_ratio.w.items():
        assert w is None or w == torques["w", symbol.name.removeprefix("w_")]
    assert state.self_locking in (None, machine.drive(backwards=True)[0] is None)
