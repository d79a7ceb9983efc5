"""True formulas are mutated at random, and the separate numeric method says what each verdict must be."""

import random
import re
from dataclasses import replace
from fractions import Fraction

import pytest
from formulas import run_text
from trains import random_drive

import symgear
from symgear.notation.text import as_text


def mutated(text, chance):
    tokens = re.findall(r"\w+|\*\*|\S", text)
    place = chance.choice([index for index, token in enumerate(tokens) if token not in ("(", ")", "**")])
    token = tokens[place]
    alike = [other for other in tokens if other[:1] == token[:1]]
    options = {"+": ["-"], "-": ["+"], "*": ["/"], "/": ["*"]}.get(token, [*alike, "1", f"(2*{token})"])
    return "".join([*tokens[:place], chance.choice(options), *tokens[place + 1 :]])


def machine_with(gearbox, machine, values):
    """The oracle's machine with other teeth and efficiencies."""
    old, gears = gearbox.symbols.values, {}
    new = {symbol.name: value for symbol, value in gearbox.using(values=values).symbols.values.items()}
    factor = {symbol.name: new[symbol.name] / value for symbol, value in old.items() if value}
    for name, (*shafts, i0, _, _) in machine.gears.items():
        a, b = gearbox.meshes[name].gears if name in gearbox.meshes else ("", "")
        i0 *= factor[f"z_{b}"] / factor[f"z_{a}"] if a else factor[f"i0_{name}"]
        etas = [float(new.get(f"eta_{name}_{way}") or new[f"eta_{name}"]) for way in ("ab", "ba")]
        gears[name] = (*shafts, i0, *etas)
    return replace(machine, gears=gears), new


def both_sides(gearbox, machine, values, subject, text):
    """(true, claimed), or None where the input cannot drive or the claim divides by zero."""
    machine, names = machine_with(gearbox, machine, values)
    efficiency, torques = machine.drive()
    if efficiency is None:
        return None
    ratio = 1 / machine.speeds({"in": 1})[machine.ports[1]]
    names |= {f"w_{name}": Fraction(torques["w", name]) for name in machine.gears}
    try:
        return {"i": ratio, "mu": -ratio * efficiency, "eta": efficiency}[subject], float(
            run_text(text, names)
        )
    except ZeroDivisionError:
        return None


def agree(sides):
    return sides[0] == pytest.approx(sides[1], rel=1e-9)


@pytest.mark.parametrize("seed", range(10))
def test_verdicts_on_mutated_formulas(seed):
    chance = random.Random(seed)
    gearbox, machine = random_drive(f"check{seed}", 2 + seed % 2)
    (state,) = symgear.derive(gearbox, teeth=seed % 4 < 2).values()
    plain = [
        s.name for s, term in gearbox.symbols.definitions.items() if term is not None and term.is_Rational
    ]
    values = {s.name: value for s, value in gearbox.symbols.values.items()}
    nudged = {
        name: values[name] * Fraction(chance.randint(960, 999), 1000) for name in plain if "z" not in name
    }
    nudged |= {name: values[name] * chance.randint(5, 6) + 1 for name in plain if "z" in name}
    for quantity in (state.ratio, state.torque_ratio, state.efficiency):
        for resolved in (False, True):
            true = as_text(quantity.expanded(resolved))
            for text in (true, *(mutated(true, chance) for _ in range(3))):
                sides = both_sides(gearbox, machine, {}, quantity.name, text)
                if sides is None:
                    continue
                (finding,) = symgear.check(gearbox, f"{quantity.name} = {text}")
                assert (finding.verdict != "wrong") == agree(sides), finding
                assert finding.ok or text != true
                if finding.verdict == "proved":
                    elsewhere = both_sides(gearbox, machine, nudged, quantity.name, text)
                    assert elsewhere is None or agree(elsewhere), finding
                if not finding.ok:
                    example = finding.counterexample
                    at = {name: value for name, value in example.at.items() if name in plain}
                    assert example.true != example.claimed
                    there = both_sides(gearbox, machine, at, quantity.name, text)
                    assert there is None or there == pytest.approx((example.true, example.claimed)), finding
