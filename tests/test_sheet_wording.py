"""A sheet calls things what they are, says each once and leaves no question open."""

import re
from pathlib import Path

import pytest

import symgear

DATA = Path(__file__).parent / "data" / "drawn"


def markdown(gearbox, **options):
    source = DATA / gearbox if str(gearbox).endswith(".toml") else gearbox
    return str(symgear.sheet(source, format="markdown", figures=False, **options))


def row(sheet, title):
    (line,) = (line for line in sheet.splitlines() if line.startswith(f"| {title} |"))
    return [cell.strip() for cell in line.split("|")[2:-1]]


def test_symbols_within_a_basic_ratio_are_no_basic_ratios():
    sheet = markdown("cycloid.toml")
    assert "z_{3} = 39" in row(sheet, "Teeth")[0] and "| Basic ratios |" not in sheet
    part = {"shafts": ["a", "housing"], "carrier": "c", "i0": "-2*k", "eta": "1 - loss"}
    sheet = markdown(
        symgear.Gearbox(input="a", output="c", sets={"A": part}, parameters={"k": 2, "loss": 0.02})
    )
    assert all(value in row(sheet, "Parameters")[0] for value in ("k = 2", "= 0.02"))


def test_a_german_sheet_says_nothing_twice_or_in_english():
    sheet = markdown("german.toml", language="de")
    assert "### <em>1. Gang</em> (" in sheet and "### <em>Leerlauf</em>\n" in sheet
    assert r"= -\frac{53}{19} = -2{,}7895" in sheet and r"\frac{53}{19} = -\frac{53}{19}" not in sheet
    steps = markdown("german.toml", language="de", steps=True)
    assert not re.search("drag|housing|Gang <em>", sheet + steps) and "Schlepp}" in sheet


def test_every_gear_has_its_exact_ratio():
    sheet = markdown("lepelletier.toml")
    assert "$`211140 / 90241`$" in row(sheet, "<em>2</em>")
    assert "### State <em>2</em>" in sheet


@pytest.mark.parametrize("steps", [False, True])
@pytest.mark.parametrize(("values", "verdict"), [({}, "it is not"), ({"eta_b": 0.9}, "it is")])
def test_a_locking_condition_comes_with_its_verdict(values, verdict, steps):
    sheet = markdown(symgear.load("wolfrom").using(values=values), steps=steps)
    assert re.search(rf"Self-locking if [^;]*; with the given values {verdict}\.", sheet)


def test_planet_passes_stand_beside_the_mesh_frequencies():
    """Three planets on a carrier that turns at 71/108 of the ring, with the sun held."""
    sheet = markdown("lepelletier.toml", steps=True)
    assert set(row(sheet, "planets <em>P</em> past housing")) == {f"{3 * 71 / 108:.2f}"}
    assert set(row(sheet, "planets <em>P</em> past <em>in</em>")) == {f"{3 * 37 / 108:.2f}"}
    assert "Planet-pass frequencies in Hz" in markdown("minus", steps=True)
