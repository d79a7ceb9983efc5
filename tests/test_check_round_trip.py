"""Whatever symgear prints, as text or as LaTeX, `check` reads back as the same symbols and accepts."""

from itertools import pairwise

import pytest
from sympy import Eq, Symbol
from trains import coupled_sets

import symgear
from symgear.files.catalogue import builtin_paths
from symgear.notation.latex import as_latex, symbol_name
from symgear.notation.text import as_text

BUILTINS = list(builtin_paths())


def some_states(gearbox):
    """The first, a middle one and the last keep the automatics quick."""
    names = list(gearbox.states)
    return list(dict.fromkeys([names[0], names[len(names) // 2], names[-1]]))


def quantities(state):
    tables = [
        state.speeds,
        state.slip_speeds,
        state.torques,
        state.shift_torques,
        *state.gear_torques.values(),
    ]
    details = [quantity for table in tables for quantity in table.values()]
    details += [speed for pair in state.planet_speeds.values() for speed in pair]
    return [*state.main_results(), *filter(None, details)]


def printed_lines(state, teeth, printer):
    lines = [
        e.formula for e in (*state.equations.speed_equations(teeth), *state.equations.torque_equations(teeth))
    ]
    for quantity in quantities(state):
        lines.append(Eq(Symbol(quantity.name), quantity.formula, evaluate=False))
        lines += [Eq(symbol, term, evaluate=False) for symbol, term in quantity.where]
    return [printer(line) for line in lines]


@pytest.mark.parametrize("teeth", [False, True], ids=["ratios", "teeth"])
@pytest.mark.parametrize("name", BUILTINS)
def test_formulas_are_read_alike_from_text_and_latex_and_proved(name, teeth):
    gearbox = symgear.load(name)
    for state in symgear.derive(gearbox, teeth=teeth, states=some_states(gearbox)[teeth::2] or None).values():
        text, latex = (printed_lines(state, teeth, printer) for printer in (as_text, as_latex))
        typed, pasted = (symgear.check(gearbox, lines, state=state.name) for lines in (text, latex))
        assert len(typed) + len(typed.definitions) == len(text)
        assert [f.verdict for f in typed] == [f.verdict for f in pasted]
        assert [sorted(filter(str.isalnum, f.read)) for f in typed] == [
            sorted(filter(str.isalnum, f.read)) for f in pasted
        ]
        assert all(aside.text.startswith("t_") for aside in typed.definitions)
        assert not [f for f in typed if "random" in str(f.notes)]
        # That a drive's further port carries no torque is a choice, not a result.
        assert all(f.verdict == "proved" or "carries no torque" in f.conditions[0] for f in typed)


@pytest.mark.parametrize("name", BUILTINS)
def test_notebook_rows_with_values_and_directions_pass(name):
    gearbox = symgear.load(name)
    for state in symgear.derive(gearbox, states=some_states(gearbox)).values():
        if state.main_results():
            rows = [row for result in state.main_results() for row in result.latex_rows()]
            findings = symgear.check(
                gearbox, "\\begin{align}\n" + " \\\\\n".join(rows) + "\\end{align}", state=state.name
            )
            assert findings.ok, findings
            assert len(findings) + len(findings.definitions) >= len(rows)
            assert not findings.skipped


@pytest.mark.parametrize("name", BUILTINS)
def test_the_output_of_derive_passes(name, cli, tmp_path):
    state = next(iter(symgear.load(name).states))
    printed = cli("derive", name, "--state", state, "--all", "--equations").out
    lines = [line for line in printed.split("\nSymbols\n")[1].splitlines() if " = " in line]
    (tmp_path / "printed.txt").write_text("\n".join(lines), encoding="utf-8")
    outcome = cli("check", name, "printed.txt", "--state", state, "--json")
    assert outcome.code == 0, outcome.err or [claim for claim in outcome.json["claims"] if not claim["ok"]]
    judged = {entry["line"] for entry in (*outcome.json["claims"], *outcome.json["definitions"])}
    assert judged == set(range(1, len(lines) + 1))


@pytest.mark.parametrize("name", ["minus", "wolfrom", "plus"])
def test_the_efficiency_of_every_regime_is_conditional(name):
    (state,) = symgear.derive(name).values()
    regimes = symgear.regimes(state)
    terms = [f"{symbol} = {as_text(term)}" for symbol, term in regimes.where]
    claims = [
        f"{'eta_back' if regime.inputs == (symgear.load(name).output,) and state.kind == 'drive' else 'eta'}"
        f" = {as_text(regime.efficiency)}"
        for regime in regimes
        if regime.outputs and (regime.applies or state.kind == "differential")
    ]
    findings = symgear.check(name, terms, claims)
    assert [finding.verdict for finding in findings[-len(claims) :]] == ["conditional"] * len(claims)


def test_awkward_names_come_back():
    names = ["Ü1", "sun gear", "in", "α", "a_b", "x__y", "齿"]
    gears = {name: {"shaft": f"{name} shaft", "z": 20 + index} for index, name in enumerate(names)}
    meshes = {a: {"gears": [a, b], "eta": 0.99} for a, b in pairwise(names)}
    gearbox = symgear.Gearbox(input="Ü1 shaft", output="齿 shaft", gears=gears, meshes=meshes)
    for symbol in (*gearbox.symbols.definitions, *gearbox.symbols.speed.values()):
        (finding,) = symgear.check(gearbox, f"2 {symbol_name(symbol.name)} = 2*{symbol}")
        assert (finding.verdict, finding.read) == ("proved", f"2*{symbol} = 2*{symbol}")


@pytest.mark.parametrize("terms_first", [False, True])
def test_named_terms_begin_anew_with_each_formula(terms_first):
    gearbox = coupled_sets(7)
    (state,) = symgear.derive(gearbox).values()
    lines = []
    for quantity in state.main_results():
        assert quantity.where
        terms = [f"{as_latex(symbol)} = {as_latex(term)}" for symbol, term in quantity.where]
        result = f"{symbol_name(quantity.name)} = {as_latex(quantity.formula)}"
        lines += [*terms, result] if terms_first else [result, *terms]
    assert [finding.verdict for finding in symgear.check(gearbox, lines)] == ["proved"] * 4


@pytest.mark.parametrize(("name", "held"), [("minus", "ring"), ("simpson", "out")])
def test_held_shafts(name, held):
    gearbox = symgear.load(name).using(hold=held)
    state = next(iter(symgear.derive(gearbox).values()))
    findings = symgear.check(gearbox, printed_lines(state, False, as_latex), state=state.name)
    assert {finding.verdict for finding in findings} == {"proved"}
