"""Power splits against Wagner (2018) and against the numeric method."""

import csv
import io
from fractions import Fraction

import pytest
from formulas import same, value_of
from oracle import Machine
from sympy import Symbol, symbols

import symgear

i = Symbol("i")


def only(name):
    (split,) = symgear.split(name).values()
    return split


def test_input_and_output_split():
    for name, kind, published in (
        ("input-split", "input split", lambda u, u_m: 1 - u / u_m),
        ("output-split", "output split", lambda u, u_m: 1 - u_m / u),
    ):
        split = only(name)
        (point,) = split.mechanical_points.values()
        assert (split.kind, point.exact) == (kind, Fraction(3, 2))
        assert same(split.variator_power.expanded(), published(1 / i, 1 / point.formula))
    assert only("input-split").circulating == ((None, Fraction(3, 2)),)
    assert only("output-split").circulating == ((None, 0), (Fraction(3, 2), None))


def test_compound_split():
    split, (n1, n2) = only("compound-split"), symbols("i0_1 i0_2")
    assert same(split.variator_power.expanded(), (n2 - i) * (n1 - i) / (i * (n1 - n2)))
    assert same(split.peak.ratio_formula.expanded() ** 2, n1 * n2)
    assert round(100 * split.peak.power, 1) == 13.9
    assert round(1200 / split.peak.ratio) == 265
    assert value_of(split.peak.power_formula, symgear.derive("compound-split")) == pytest.approx(
        split.peak.power
    )
    assert max(abs(point.ideal_power) for point in split.sweep() if not point.circulating) == pytest.approx(
        0.139, abs=1e-3
    )


def test_double_and_extended_compound_split():
    def peaks(name):
        return [100 * split.peak.power for split in symgear.split(name).values()]

    assert peaks("double-compound-split") == pytest.approx([7.0, 7.0], abs=0.05)
    # His ratios are rounded to three decimals; the exact spread gives 4.66 %.
    assert peaks("double-compound-split-4") == pytest.approx([4.66, 9.3, 4.66], abs=0.03)
    step = 1.75 ** (1 / 3)
    exact = symgear.load("double-compound-split-4").using(
        values={"i0_2": 1.852 * step, "i0_4": 1.852 * step**2}
    )
    assert [round(peak, 1) for peak in peaks(exact)] == [4.7, 9.3, 4.7]
    splits = symgear.split("extended-compound-split").values()
    assert {round(p.value, 3) for split in splits for p in split.mechanical_points.values()} == {
        3.427,
        4.546,
        6.001,
    }


@pytest.mark.parametrize("ratio", [-2, 0.5, 1, 3])
def test_prius_with_losses_against_the_numeric_method(ratio):
    gears = {
        "split": ("mg1", "ring", "engine", -78 / 30, 0.98, 0.98),
        "reduction": ("mg2", "ring", "housing", -58 / 22, 0.98, 0.98),
    }
    machine, split = Machine(["engine", "ring", "mg1", "mg2"], gears), only("prius")
    point = split.at(ratio)
    speeds = machine.speeds({"engine": 1, "ring": 1 / ratio})
    torques = machine.best(speeds, {"engine": 1, "ring": -point.efficiency * ratio})
    powers = sorted(torques[shaft] * speeds[shaft] for shaft in ("mg1", "mg2"))
    assert powers[1] == pytest.approx(-0.85 * powers[0])
    assert point.torques == pytest.approx((torques["mg1"], torques["mg2"]))
    assert point.speeds == pytest.approx((speeds["mg1"], speeds["mg2"]))
    directions = {f"w_{name}": torques["w", name] for name in gears} | {
        "w_variator": 1 if point.power > 0 else -1
    }
    assert value_of(split.efficiency, symgear.derive("prius"), i=ratio, **directions) == pytest.approx(
        point.efficiency
    )
    assert point.circulating == (ratio < 78 / 108)


@pytest.mark.parametrize("name", [b.name for b in symgear.builtins() if symgear.load(b.name).variator])
def test_lossless_formulas_agree_with_an_operating_point(name):
    derivation = symgear.derive(name)
    gearbox = derivation.gearbox
    ideal = gearbox.using(values={s.name: 1 for s in derivation.parameters if s.name.startswith("eta")})
    for state, split in symgear.split(gearbox).items():
        point = symgear.solve(
            ideal, state=state, speeds={gearbox.input: 7, gearbox.output: 3}, torques={gearbox.input: 1}
        )
        free = {"i": Fraction(7, 3), f"n_{gearbox.input}": 7, f"T_{gearbox.input}": 1}
        for machine in split.machines:
            assert value_of(split.speeds[machine], derivation, **free) == pytest.approx(point.speeds[machine])
            assert value_of(split.torques[machine], derivation, **free) == pytest.approx(
                point.torques[machine]
            )
        power = point.variator.power / point.powers[gearbox.input]
        assert value_of(split.variator_power, derivation, **free) == pytest.approx(power)


def test_a_machine_directly_on_the_output():
    part = {"sun": "a", "ring": "in", "carrier": "out", "z_sun": 36, "z_ring": 72, "eta": 1}
    gearbox = symgear.Gearbox(
        input="in", output="out", sets={"A": part}, variator={"machines": ["a", "out"], "eta": 0.8}
    )
    point = only(gearbox).at(3)
    assert (point.ideal_power, point.efficiency) == pytest.approx((0.5, 0.5 + 0.5 * 0.8))


def test_inverse_gives_wagners_equation_6_16():
    (design,) = symgear.ratios_for_points("extended-compound-split", ["1200/350", "1200/264", 6])
    assert design.met
    n1, u1, u2, u3 = symbols("i0_1 U_1:4")
    formulas = {
        s.name: f.subs({u1: Fraction(24, 7), u2: Fraction(1200, 264), u3: 6})
        for s, f in design.formulas.items()
    }
    assert same(formulas["i0_2"], (450 - 56 * n1) / 43)
    assert same(formulas["i0_3"], 24 / (7 * n1))
    assert same(formulas["i0_4"], -129 / (28 * n1 - 225))


def test_points_that_depend_on_each_other(cli):
    arguments = ("split", "double-compound-split-4", "--point", 3, "--point", 4, "--point", 4.5, "--point")
    assert cli(*arguments, 6).code == 0
    assert cli(*arguments, 9).code == 1
    assert "has 4 mechanical points" in cli(*arguments[:-1]).err


def test_sweep_as_csv_and_plot(cli, tmp_path):
    (tmp_path / "g.toml").write_text(symgear.dumps(symgear.load("prius")) + '\n[states]\n"=1+1" = []\n')
    rows = list(csv.DictReader(io.StringIO(cli("split", "g.toml", "--sweep", "1:4:3").out)))
    assert [(row["state"], float(row["ratio"])) for row in rows] == [("'=1+1", 1), ("'=1+1", 2), ("'=1+1", 4)]
    assert float(rows[1]["ideal_variator_power"]) == pytest.approx(1 - 78 / 108 / 2)
    assert cli("split", "g.toml", "--plot", "p.svg", "--csv", "s.csv").code == 0
    assert "<svg" in (tmp_path / "p.svg").read_text()
    assert cli("split", "g.toml", "--plot", "p.gif", "--csv", "t.csv").code == 2
    assert not (tmp_path / "t.csv").exists()
    assert "no variator" in cli("split", "wolfrom").err
