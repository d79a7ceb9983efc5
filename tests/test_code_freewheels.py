"""Freewheels and their sensors in generated code, on a three-speed hub with i0 = -3 and η0 = 0.96."""

import pytest

import symgear

HUB = symgear.Gearbox(
    input="sprocket",
    output="shell",
    sets={"A": {"sun": "housing", "ring": "ring", "carrier": "cage", "z_sun": 20, "z_ring": 60, "eta": 0.96}},
    clutches={"to_ring": ["sprocket", "ring"], "to_cage": ["sprocket", "cage"], "in": ["ring", "pawls"]},
    freewheels={"high": ["pawls", "shell"], "low": ["cage", "shell"]},
    states={"1": ["to_ring"], "2": ["to_ring", "in"], "3": ["to_cage", "in"]},
)
PORTS = ["sprocket", "shell"]


def test_speeds_reports_an_overtaken_freewheel_and_torques_refuses_it():
    hub = symgear.functions(HUB)
    assert hub.speeds(hub.State.STATE_3, 300, 150, 0).slip_high == pytest.approx(250)
    with pytest.raises(hub.GearboxError) as failure:
        hub.torques(hub.State.STATE_3, 300, 150, 0, 20)
    assert failure.value.status is hub.Status.FREEWHEELING


def test_coasting_succeeds_without_torque_as_the_code_says():
    hub = symgear.functions(HUB)
    assert set(hub.torques(hub.State.STATE_3, 100, 137, 0, 20)) == {0}
    assert "finds no support comes back as 0" in " ".join(hub.__doc__.split())


@pytest.mark.parametrize(
    ("state", "n_shell", "t_shell"),
    [("1", 225, -132), ("1", 260, 0), ("2", 300, -100), ("3", 400, -100 * 2.88 / 3.88), ("3", 450, 0)],
)
def test_torques_need_no_sensor_on_a_shaft_that_idles_before_a_freewheel(state, n_shell, t_shell):
    hub = symgear.functions(HUB, functions="torques", sensors=PORTS)
    assert hub.torques(hub.State[f"STATE_{state}"], 300, n_shell, 100).T_shell == pytest.approx(t_shell)


def test_a_shaft_between_two_freewheels_needs_its_sensor():
    series = symgear.Gearbox(
        input="in",
        output="out",
        gears={"1": {"shaft": "in", "z": 20}, "2": {"shaft": "lay", "z": 40}},
        meshes={"a": {"gears": ["1", "2"]}},
        freewheels={"F": ["lay", "mid"], "G": ["mid", "out"]},
    )
    with pytest.raises(
        symgear.SymgearError, match=r"Add a sensor on 'mid' with --sensor, .*--function ratio"
    ):
        symgear.generate_code(series, functions="torques", sensors=["in", "out"])


def test_the_refusal_names_the_ways_out():
    with pytest.raises(symgear.SymgearError, match=r"keep to '2' and '3' with --state, .*--function torques"):
        symgear.generate_code(HUB, sensors=PORTS)
