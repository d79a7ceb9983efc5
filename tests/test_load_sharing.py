import random
from itertools import combinations

import numpy as np
import pytest
import sympy
from tooth_phases import simple_set

import symgear

SET = simple_set(60, 20, 100, module=2)
N, k, k_s, e, F = sympy.symbols("N k k_s e_1 F")


def share(count, errors, sun="fixed", **more):
    return symgear.load_sharing(SET, planets=count, force=3000, stiffness=100, errors=errors, sun=sun, **more)


@pytest.mark.parametrize("count", range(3, 9))
def test_one_error(count):
    fixed, floating = share(count, {1: 6}).k_gamma, share(count, {1: 6}, "floating").k_gamma
    assert sympy.expand(fixed.formula - (1 + (1 - 1 / N) * k * e / F)) == 0
    assert sympy.expand(floating.formula - (1 + (1 - 3 / N) * k * e / F)) == 0
    assert (fixed.value, floating.value) == pytest.approx(
        (1 + 0.2 * (1 - 1 / count), 1 + 0.2 * (1 - 3 / count))
    )


def test_a_sprung_sun_lies_between():
    formula = share(5, {1: 6}, 250).k_gamma.formula
    assert sympy.simplify(formula.subs(k_s, 0) - (1 + (1 - 3 / N) * k * e / F)) == 0
    assert sympy.simplify(sympy.limit(formula, k_s, sympy.oo) - (1 + (1 - 1 / N) * k * e / F)) == 0


def test_three_planets_and_a_floating_sun_share_evenly():
    forces = share(3, {1: 400, 2: -70}, "floating").forces
    assert [force.value for force in forces] == pytest.approx([3000] * 3)


def test_lift_off_by_hand():
    late = share(4, {2: -100})
    assert (late.lifted, late.k_gamma.value) == ((2,), pytest.approx(4 / 3))
    early = share(4, {1: 500}, "floating")
    assert early.lifted == (2, 4) and [force.value for force in early.forces] == pytest.approx(
        [6000, 0, 6000, 0]
    )
    assert share(4, {1: 500}).k_gamma.value == 4


def least_energy(angles, errors, support, total, stiffness):
    """Tries every set of planets in contact, and keeps the forces of least complementary energy."""
    lines = np.array([np.cos(angles + 1.2), np.sin(angles + 1.2)])
    compliance = np.eye(len(angles)) / stiffness + (lines.T @ lines / support if support else 0)
    sums = np.vstack([np.ones(len(angles)), *(lines if support == 0 else [])])
    wanted, best = np.array([total, 0, 0])[: len(sums)], (np.inf, None)
    for size in range(1, len(angles) + 1):
        for chosen in map(list, combinations(range(len(angles)), size)):
            rows = sums[:, chosen]
            matrix = np.block(
                [[compliance[np.ix_(chosen, chosen)], rows.T], [rows, np.zeros((len(rows),) * 2)]]
            )
            forces = np.zeros(len(angles))
            forces[chosen] = np.linalg.lstsq(matrix, [*errors[chosen], *wanted], rcond=1e-11)[0][:size]
            if forces.min() > -1e-6 and np.allclose(sums @ forces, wanted, atol=1e-5):
                best = min(
                    best, (forces @ compliance @ forces / 2 - errors @ forces, forces), key=lambda b: b[0]
                )
    return best[1]


@pytest.mark.parametrize("support", [None, 0, 5, 300])
def test_against_least_energy(support):
    chance, lifted = random.Random(support or 1), set()
    for trial in range(25):
        count = chance.randint(2 + trial % 2, 7)
        angles = (
            [round(360 * i / count + chance.uniform(-12, 12)) for i in range(count)] if trial % 2 else None
        )
        size = chance.choice([5, 60, 600])
        errors = [chance.randint(-size, size) for _ in range(count)]
        result = share(
            count, dict(enumerate(errors, 1)), "fixed" if support is None else support, angles=angles
        )
        expected = least_energy(np.radians(result.angles), np.array(errors), support, 3000 * count, 100)
        assert [force.value for force in result.forces] == pytest.approx(list(expected), abs=1e-3)
        assert result.k_gamma.value == pytest.approx(expected.max() / 3000)
        lifted.add(len(result.lifted))
    assert {0, 1, 2} <= lifted


@pytest.mark.parametrize("torque", [120, {"sun": -120}, {"housing": "0.2 kNm"}, {"arm": 320}])
def test_the_mean_force_from_any_member(torque):
    # 120 N·m on a 60 mm radius is 2000 N at the sun's teeth, and twice that on the four pins together.
    assert symgear.load_sharing(SET, planets=4, torque=torque, stiffness=100).mean_force.value == 1000


@pytest.mark.parametrize(
    ("name", "carrier", "radius"),
    [("stepped-planet", 10, 0.030), ("double-pinion", 1.6, 0.025), ("plus", 15 / 7, 0.027)],
)
def test_the_mean_force_of_other_groups(name, carrier, radius):
    result = symgear.load_sharing(name, torque=1, module=1, stiffness=100)
    assert result.mean_force.value == pytest.approx(carrier / radius / 3)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("minus --stiffness 1", "give the load once"),
        ("minus --stiffness 1 --torque 5", "needs the module"),
        ("minus --stiffness 1 --torque 0 --module 1", "no load"),
        ("minus --stiffness 1 --torque moon=1 --module 1", "no member"),
        ("minus --stiffness 0 --force 1", "above 0"),
        ("minus --stiffness 1 --force 1 --error 4=1", "from 1 to 3"),
        ("minus --stiffness 1 --force 1 --error 1=1e9", "million"),
        ("minus --stiffness 1 --force 1 --sun loose", "fixed, floating or"),
        ("minus --stiffness 1 --force 1 --sun floating --angles 0,60,120", "one side"),
        ("zf-8hp70 --stiffness 1 --force 1", "--group"),
        ("zf-8hp70 --stiffness 1 --force 1 --group 1", "--planets"),
        ("wolfrom --stiffness 1 --force 1", "one load path"),
        ("worm --stiffness 1 --force 1", "nothing shares"),
    ],
)
def test_bad_input(options, message, cli):
    outcome = cli("load-sharing", *options.split())
    assert outcome.code == 2 and message in outcome.err


def test_output(cli):
    out = cli(
        "load-sharing",
        *["minus", "--planets", "4", "--force", "3000", "--stiffness", "100", "--error", "2=-100"],
    ).out
    assert "1.33333" in out and "lifts off" in out
    assert r"\gamma" in share(4, {1: 5})._repr_latex_()


def test_a_whole_factor_is_printed_once(cli):
    """Two of four planets lift off, so the others carry twice the mean."""
    symgear.save(SET, "set.toml")
    options = ("--planets", 4, "--force", 100, "--stiffness", 100, "--error", "1=20", "--sun", "floating")
    assert "  K_gamma = 2" in cli("load-sharing", "set.toml", *options).out.splitlines()
