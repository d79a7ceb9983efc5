"""The pencil steps, against hand derivations and the numeric method in oracle.py."""

from fractions import Fraction

import pytest
from sympy import Rational, Symbol, simplify, symbols
from trains import coupled_sets, machine_of_sets, random_drive

import symgear
from symgear.analyses.steps.directions import backward_torque_ratio, reversed_efficiency, rolling_powers
from symgear.analyses.steps.elimination import lossy_ratios, speed_steps, torque_steps
from symgear.analyses.steps.worksheet import is_lone_set, speed_ratios, two_shafts_running
from symgear.base.arithmetic import evaluate


def only_state(gearbox):
    return symgear.derive(gearbox)["default"]


def holds_at(steps, values):
    """Asserts every line of every step for the oracle's numbers."""
    values = dict(values)
    for symbol, term in steps.where:
        values[symbol] = evaluate(term, values)
    for step in steps.steps:
        pairs = [step.given, step.collected, (step.unknown, step.result)]
        pairs += [(step.unknown, step.rearranged)] * (step.rearranged is not None)
        for left, right in filter(None, pairs):
            sides = [float(evaluate(side, values)) for side in (left, right)]
            assert sides[0] == pytest.approx(sides[1], rel=1e-6, abs=1e-6), step


def given_numbers(gearbox):
    return {symbol: value for symbol, value in gearbox.symbols.values.items() if value is not None}


def test_wolfrom_takes_two_steps_as_by_hand():
    n_in, first, second = symbols("n_in i0_1_3 i0_5_3")
    arm, out = speed_steps(only_state("wolfrom").workings).steps
    assert (arm.unknown.name, arm.result) == ("n_arm", n_in / (1 - first))
    assert (out.unknown.name, out.result, out.uses) == ("n_out", n_in * (1 - second) / (1 - first), (0,))


def test_sets_that_do_not_lead_to_the_output_are_left_out():
    steps = speed_steps(symgear.derive("zf-8hp70")["1"].workings).steps
    assert [step.source.relations[0].name for step in steps] == ["1", "4"]


def test_a_loop_is_closed_by_collecting_terms():
    *carried, last = speed_steps(symgear.derive("zf-8hp70")["5"].workings).steps
    assert all(step.result.has(Symbol("n_out")) for step in carried)
    assert last.unknown.name == "n_out" and last.collected is not None


@pytest.mark.parametrize("seed", range(30))
def test_every_line_holds_for_the_oracles_speeds_and_torques(seed):
    gearbox, machine = random_drive(seed, 1 + seed % 6)
    state, names = symgear.derive(gearbox, teeth=seed % 3 == 0)["default"], gearbox.symbols
    speeds = machine.speeds({"in": 1})
    steps = speed_steps(state.workings)
    holds_at(steps, given_numbers(gearbox) | {names.speed[s]: Fraction(speeds[s]) for s in gearbox.shafts})
    for number, step in enumerate(steps.steps):
        assert all(earlier < number for earlier in step.uses)
    efficiency, torques = machine.drive()
    if efficiency is None:
        return
    train, values = state.workings.train, given_numbers(gearbox)
    values |= {names.torque[port]: Fraction(torques[port]) for port in machine.ports}
    for relation, (symbol, _) in lossy_ratios(train, teeth=False).items():
        *_, i0, forward, backward = machine.gears[relation.name]
        values[symbol] = Fraction(i0 * {1: forward, 0: 1, -1: 1 / backward}[torques["w", relation.name]])
        values[relation.load] = Fraction(torques[relation.name, relation.a])
    steps = torque_steps(state.workings)
    holds_at(steps, values)
    solved = {step.unknown: step.result for step in steps.steps}
    assert solved[names.torque[gearbox.output]].free_symbols.isdisjoint(r.load for r in train.relations)
    for power in rolling_powers(state, backwards=False):
        r = power.relation
        rolling = torques[r.name, r.a] * (speeds[r.a] - speeds[r.c])
        assert float(power.power) == pytest.approx(rolling, abs=1e-6)


def test_a_train_too_large_for_cancelled_formulas():
    gearbox = coupled_sets(12, pattern="any")
    speeds = machine_of_sets(gearbox).speeds({gearbox.input: 1})
    values = {gearbox.symbols.speed[shaft]: Fraction(speeds[shaft]) for shaft in gearbox.shafts}
    steps = speed_steps(only_state(gearbox).workings)
    assert steps.steps
    holds_at(steps, given_numbers(gearbox) | values)


def test_rolling_power_of_a_minus_gear_with_its_ring_held():
    state = only_state(symgear.load("minus").using(hold="ring"))
    (forward,), (backward,) = (rolling_powers(state, backwards) for backwards in (False, True))
    # The carrier turns at 18/(18 + 42) of the sun's speed.
    assert (forward.speed, forward.torque, forward.w) == (Fraction(7, 10), 1, 1)
    assert (backward.power, backward.w) == (Fraction(-7, 10), -1)


def test_the_backward_torque_ratio_does_not_take_up_slip():
    assert backward_torque_ratio(only_state("friction-planetary")).exact == -(1 + Fraction(36, 8))


def test_self_locking_shows_as_a_negative_efficiency():
    assert reversed_efficiency(only_state("wolfrom")) is None
    trial = reversed_efficiency(only_state(symgear.load("wolfrom").using(values={"eta_b": 0.9})))
    second = 72 * 27 / (30 * 69)
    assert trial.value == pytest.approx(7 / (1 - second) * (1 - second / 0.9 / 0.995) / (1 + 6 / 0.99 / 0.9))


def test_muellers_ratios():
    """Arbeitsblatt 1, as Stangl reprints it."""
    derivation, (i, k) = symgear.derive("generic-set"), symbols("i_12 k")
    printed = {"12": i, "21": 1 / i, "1s": 1 - i, "s1": 1 / (1 - i), "2s": 1 - 1 / i, "s2": i / (i - 1)}
    cases = two_shafts_running(derivation)
    assert {source + sink for source, sink, _ in cases} == printed.keys()
    for (source, sink, _), state in cases.items():
        assert simplify(state.ratio.expanded() - printed[source + sink]) == 0
    (_, k_s1), (_, k_s2) = speed_ratios(derivation["default"], k)
    assert simplify(k_s1 - (Rational(1) - i / k) / (1 - i)) == simplify(k_s2 - (k - i) / (1 - i)) == 0


def test_only_one_free_set_gets_the_worksheet():
    lone = {b.name for b in symgear.builtins() if is_lone_set(symgear.derive(b.name))}
    assert lone == {"generic-set", "minus"}
