import random

import numpy as np
import pytest
from tooth_phases import random_train, simple_set

import symgear


def phasing(gearbox, **options):
    (group,) = symgear.excitation(gearbox, **options).groups.values()
    return group.phasing


def test_a_simple_set_by_hand():
    # The carrier turns at 1000·18/60 = 300 rpm, so the sun rolls at 700 rpm.
    state = symgear.excitation(simple_set(18, 12, 42, 3), speeds={"sun": 1000}).states["default"]
    assert [(f.hertz.value, f.order) for f in state.meshes.values()] == [(210, 12.6)] * 2
    assert {shaft: f.hertz.value for shaft, f in state.planet_pass["A"].items()} == {"sun": 35, "housing": 15}


def test_any_shaft_may_give_the_speed():
    state = symgear.excitation(simple_set(18, 12, 42, 3), speeds={"arm": "5 rev/s"}).states["default"]
    assert state.meshes["A.sun"].hertz.value == 210


def test_every_state_agrees_with_the_operating_point():
    gearbox = symgear.load("zf-8hp70")
    for name, state in symgear.excitation(gearbox, speeds={"in": 2000}).states.items():
        speeds = symgear.solve(gearbox, state=name, speeds={"in": 2000}, torques={"in": 1}).speeds
        for set_name, part in gearbox.sets.items():
            expected = part.z_ring * abs(speeds[part.ring] - speeds[part.carrier]) / 60
            assert state.meshes[f"{set_name}.sun"].hertz.value == pytest.approx(float(expected))


def test_meshes_on_fixed_axes():
    meshes = symgear.excitation("two-stage-spur", speeds={"in": 600}).states["default"].meshes
    assert [f.hertz.value for f in meshes.values()] == pytest.approx([170, 190 * 17 / 53])


def test_unknown_idlers_do_not_matter():
    meshes = symgear.excitation("ford-aod", speeds={"in": 1200}, states=["1"]).states["1"].meshes
    assert [f.hertz.value for f in meshes.values()] == [600] * 4


def test_a_differential_needs_two_speeds():
    one = symgear.excitation("minus", speeds={"sun": 1000}).states["default"]
    assert one.meshes["A.sun"].hertz.value is None and "also need a speed" in one.notes[0]
    two = symgear.excitation("minus", speeds={"sun": 1000, "ring": 0}).states["default"]
    assert two.meshes["A.sun"].hertz.value == 210


def test_states_that_cannot_run_at_the_speed_say_so():
    states = symgear.excitation("simpson", speeds={"in": 1000}).states
    assert "comes to 0" in states["tie-up"].notes[0] and states["N"].meshes["front.sun"].hertz.value is None
    assert states["3"].meshes["front.sun"].hertz.value == 0
    with pytest.raises(symgear.SymgearError, match="comes to 300"):
        symgear.excitation(simple_set(18, 12, 42, 3), speeds={"sun": 1000, "arm": 1})


@pytest.mark.parametrize(
    ("sun", "count", "sequence", "second"),
    [
        (36, 3, "symmetric", 0),
        (36, 4, "symmetric", 0),
        (34, 4, "half-symmetric", 0.5),
        (37, 3, "sequential", 1 / 3),
        (35, 4, "sequential", 0.75),
        (38, 5, "star", 0.6),
        (37, 5, "star", 0.4),
        (39, 7, "star", 4 / 7),
        (37, 7, "asymmetric", 2 / 7),
    ],
)
def test_neubauers_classes(sun, count, sequence, second):
    for mesh in phasing(simple_set(sun, None, 840 - sun, count)).meshes.values():
        assert (mesh.sequence, mesh.phases[1].value) == (sequence, pytest.approx(second))


def test_given_angles():
    mesh = phasing(simple_set(18, 12, 42), angles=[0, 84, 180, 264]).meshes["A.sun"]
    assert mesh.sequence == "asymmetric"
    assert [phase.value for phase in mesh.phases] == pytest.approx([0, 0.2, 0, 0.2])


def test_phases_follow_the_nearest_angles_where_equal_spacing_fails():
    result = phasing(simple_set(20, 15, 50, 4))
    assert result.angles[1] == pytest.approx(18 * 360 / 70) and "nearest angles" in result.notes[0]


@pytest.mark.parametrize("layout", ["simple", "double pinion", "ravigneaux", "wolfrom", "two suns"])
def test_harmonics_against_summed_pulses(layout):
    """Turns each central gear past the planets, with a pulse for each tooth, and takes the spectra."""
    chance, seen = random.Random(layout), set()
    for trial in range(12):
        train, count = random_train(layout, chance), chance.randint(2, 7)
        given = [0, *sorted(chance.sample(range(20, 340), count - 1))] if trial % 2 else None
        result = phasing(train.gearbox(count), angles=given, harmonics=5)
        angles = np.radians(result.angles)[:, None]
        for name, mesh in result.meshes.items():
            (teeth,) = (abs(train.gears[gear][1]) for gear in name if not gear.isdigit())
            cycle = np.linspace(0, 2 * np.pi, 256, endpoint=False)
            pulses = sum(np.cos(h * (cycle - teeth * angles) + h**2) for h in range(1, 6))
            torque = np.abs(np.fft.fft(pulses.sum(axis=0))) / (128 * count)
            force = np.abs(np.fft.fft((pulses * np.exp(1j * angles)).sum(axis=0))) / (256 * count)
            for harmonic in mesh.harmonics:
                twist, push = torque[harmonic.order], force[harmonic.order] + force[-harmonic.order]
                assert (harmonic.torsion, harmonic.translation) == pytest.approx((twist, push), abs=1e-9)
                assert (harmonic.excites in ("torsion", "both")) == (twist > 1e-9)
                assert (harmonic.excites in ("translation", "both")) == (push > 1e-9)
                seen.add(harmonic.excites)
    assert "both" in seen and len(seen) > 2


def test_the_rule_for_five_planets():
    harmonics = phasing(simple_set(38, None, 82, 5), harmonics=5).meshes["A.sun"].harmonics
    assert [h.excites for h in harmonics] == ["nothing", "translation", "translation", "nothing", "torsion"]


def test_command_line(cli):
    outcome = cli("excitation", "minus", "--speed", "sun=1000", "--speed", "ring=0", "--planets", "4")
    assert "mesh 'A.sun': 210 Hz" in outcome.out and "half-symmetric" in outcome.out
    assert "Without teeth" in cli("excitation", "friction-planetary").out
    assert cli("excitation", "minus", "--speed", "moon=1").code == 2
    assert cli("excitation", "minus", "--harmonics", "0").code == 2
    assert r"\text{Hz}" in symgear.excitation("minus")._repr_latex_()
