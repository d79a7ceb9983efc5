"""data/expected.json was computed with exact fractions by trying every power direction."""

import json
from fractions import Fraction
from pathlib import Path

import pytest
from formulas import json_value

EXPECTED = json.loads((Path(__file__).parent / "data" / "expected.json").read_text())


@pytest.mark.parametrize("teeth", [[], ["--teeth"]])
@pytest.mark.parametrize("name", EXPECTED["states"])
def test_states(cli, name, teeth):
    data = cli("derive", name, "--json", *teeth).json
    assert list(data["states"]) == list(EXPECTED["states"][name])
    for state, expected in EXPECTED["states"][name].items():
        found = data["states"][state]
        assert found["kind"] == expected["kind"]
        if found["kind"] != "drive":
            assert found["ratio"] is None
            continue
        assert found["ratio"]["exact"] == expected["ratio"]
        assert found["self_locking"] is expected["self_locking"]
        ratio = float(Fraction(expected["ratio"]))
        values = {"ratio": ratio, "torque_ratio": -ratio * expected["efficiency"]}
        values |= {key: expected[key] for key in ("efficiency", "efficiency_back") if key in expected}
        for key, value in values.items():
            assert found[key]["value"] == pytest.approx(value, rel=1e-9)
            for text in ("formula", "resolved"):
                assert json_value(data, found[key], text) == Fraction(found[key]["exact"])
        if expected["self_locking"]:
            assert found["efficiency_back"]["value"] is None


@pytest.mark.parametrize("point", EXPECTED["points"], ids=lambda point: point["gearbox"])
def test_points(cli, point):
    flags = [f"--{key}={shaft}={value}" for key in ("speed", "torque") for shaft, value in point[key].items()]
    found = cli("solve", point["gearbox"], "--json", *flags).json
    for key in ("speeds", "torques", "efficiency"):
        assert found[key] == pytest.approx(point[key], abs=1e-9)
    parts = [part["loss"] for table in ("sets", "meshes", "drags") for part in found[table].values()]
    assert sum(parts) == pytest.approx(found["loss"], abs=1e-9)
    assert sum(found["powers"].values()) == pytest.approx(found["loss"], abs=1e-9)
