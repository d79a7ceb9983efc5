"""Published formulas as identities. Müller's worksheets are quoted from Stangl (2007), appendix C."""

from fractions import Fraction
from itertools import permutations

import pytest
from formulas import same
from sympy import Rational, Symbol, symbols

import symgear
from symgear.analyses.steps.worksheet import ratio_conversions

i, k, e12, e21 = symbols("i_12 k_1_2 eta_12 eta_21")
GENERIC = symgear.load("generic-set")


def two_shaft(source, sink):
    (held,) = {"1", "2", "s"} - {source, sink}
    return symgear.derive(GENERIC.using(input=source, output=sink, hold=held))["default"]


def test_stangl_2_24_to_2_27():
    state = symgear.derive(GENERIC)["default"]
    t1, t2, ts = (state.torques[shaft].formula for shaft in "12s")
    lossy = i * Symbol("eta_A") ** Symbol("w_A")
    assert same(t2 / t1, -lossy)
    assert same(t1 + t2 + ts, 0)
    assert same(ts / t1, lossy - 1)
    assert same(ts / t2, 1 / lossy - 1)
    assert [state.torques["2"].expanded().subs("w_A", w) / t1 for w in (1, -1, 0)] == [-i * e12, -i / e21, -i]


def test_stangl_3_11_and_3_17():
    z1, z2, z3, z4, z5, eta_a, eta_b, eta_c = symbols("z_1:6 eta_a eta_b eta_c")
    state = symgear.derive("wolfrom")["default"]
    i13, i53 = z3 / z1, z4 * z3 / (z5 * z2)
    assert same(state.ratio.expanded(), (1 - i13) / (1 - i53))
    assert same(
        state.torque_ratio.expanded(resolved=True), -(1 - i13 * eta_a * eta_b) / (1 - i53 * eta_c * eta_b)
    )


def test_brandenberger_efficiency():
    a, b, c, d, e, f, g, h, n1, n2, n3, n4 = symbols("z_a:h eta_1:5")
    x, y = b * d / (a * c), f * h / (e * g)
    published = (x + y * (1 - x)) / (x * n1 * n2 + y / (n3 * n4) * (1 - x * n1 * n2))
    assert same(symgear.derive("brandenberger")["default"].efficiency.expanded(resolved=True), published)


@pytest.mark.parametrize(
    ("name", "dof"),
    [
        ("minus", (2, 1)),
        ("four-shaft-3-1", (3, 1)),
        ("four-shaft-2-2", (2, 2)),
        ("ravigneaux-wolfrom", (2, 3)),
    ],
)
def test_stangl_degrees_of_freedom(name, dof):
    assert symgear.derive(name)["default"].dof == dof


RATIO_TABLE = {  # worksheet 1 B: each row in terms of i12, i21, i1s, is1, i2s, is2
    "12": lambda a, b, c, d, e, f: (a, 1 / b, 1 - c, 1 - 1 / d, 1 / (1 - e), f / (f - 1)),
    "21": lambda a, b, c, d, e, f: (1 / a, b, 1 / (1 - c), d / (d - 1), 1 - e, 1 - 1 / f),
    "1s": lambda a, b, c, d, e, f: (1 - a, 1 - 1 / b, c, 1 / d, e / (e - 1), 1 / (1 - f)),
    "s1": lambda a, b, c, d, e, f: (1 / (1 - a), b / (b - 1), 1 / c, d, 1 - 1 / e, 1 - f),
    "2s": lambda a, b, c, d, e, f: (1 - 1 / a, 1 - b, c / (c - 1), 1 / (1 - d), e, 1 / f),
    "s2": lambda a, b, c, d, e, f: (a / (a - 1), 1 / (1 - b), 1 - 1 / c, 1 - d, 1 / e, f),
}
FREE_RATIO_TABLE = {  # worksheet 1 C: each row in terms of k12, k1s and k2s
    "12": lambda a, c, e: (a, c * i / (c - 1 + i), (1 - i * (1 - e)) / e),
    "21": lambda a, c, e: (1 / a, (c - 1 + i) / (c * i), e / (1 - i * (1 - e))),
    "1s": lambda a, c, e: ((1 - i) / (1 - i / a), c, 1 - i * (1 - e)),
    "s1": lambda a, c, e: ((1 - i / a) / (1 - i), 1 / c, 1 / (1 - i * (1 - e))),
    "2s": lambda a, c, e: ((1 - i) / (a - i), (c - 1 + i) / i, e),
    "s2": lambda a, c, e: ((a - i) / (1 - i), i / (c - 1 + i), 1 / e),
}


def test_mueller_ratio_tables():
    ratios = {pair: two_shaft(*pair).ratio.formula for pair in RATIO_TABLE}
    for pair, row in RATIO_TABLE.items():
        assert all(same(entry, ratios[pair]) for entry in row(*ratios.values()))
    speeds = symgear.derive(GENERIC)["default"].speeds
    free = {a + b: speeds[a].formula / speeds[b].formula for a, b in permutations("12s", 2)}
    for pair, row in FREE_RATIO_TABLE.items():
        assert all(same(entry, free[pair]) for entry in row(free["12"], free["1s"], free["2s"]))


def test_the_conversion_table_of_the_sheet_is_muellers():
    names = [Symbol(f"i_{pair.replace('s', '3')}") for pair in RATIO_TABLE]
    table = ratio_conversions()
    for wanted, row in zip(names, RATIO_TABLE.values(), strict=True):
        assert all(same(table[wanted][known], entry) for known, entry in zip(names, row(*names), strict=True))


def regime_at(regimes, inputs, **values):
    point = {e12: Rational(98, 100), e21: Rational(97, 100)} | {
        Symbol(n): Rational(v) for n, v in values.items()
    }
    (regime,) = [
        r for r in regimes if set(r.inputs) == set(inputs) and all(c.subs(point) for c in r.conditions)
    ]
    return regime


TWO_SHAFT = {  # worksheet 2 C, for i12 < 0, 0 < i12 < 1 and i12 > 1
    "1s": [((i * e12 - 1) / (i - 1), 1), ((i / e21 - 1) / (i - 1), -1), ((i * e12 - 1) / (i - 1), 1)],
    "s1": [((i - 1) / (i / e21 - 1), -1), ((i - 1) / (i * e12 - 1), 1), ((i - 1) / (i / e21 - 1), -1)],
    "2s": [((i - e21) / (i - 1), -1), ((i - e21) / (i - 1), -1), ((i - 1 / e12) / (i - 1), 1)],
    "s2": [((i - 1) / (i - 1 / e12), 1), ((i - 1) / (i - 1 / e12), 1), ((i - 1) / (i - e21), -1)],
}


@pytest.mark.parametrize("pair", TWO_SHAFT)
def test_mueller_twelve_two_shaft_efficiencies(pair):
    regimes = symgear.regimes(two_shaft(*pair))
    for value, (efficiency, w) in zip((-3, 0.5, 3), TWO_SHAFT[pair], strict=True):
        regime = regime_at(regimes, pair[0], i_12=value)
        assert same(regime.efficiency, efficiency)
        assert regime.w == {Symbol("w_A"): w}


CASES = {  # worksheet 3 B: the ports that drive, w, and the efficiency
    "A": ("1", 1, (k - i + i * e12 * (1 - k)) / (k * (1 - i))),
    "B": ("2s", -1, k * e21 * (1 - i) / (e21 * (k - i) + i * (1 - k))),
    "C": ("2", -1, (k - i + e21 * (1 - k)) / (1 - i)),
    "D": ("1s", 1, e12 * (1 - i) / (e12 * (k - i) + 1 - k)),
    "E": ("s", 1, (k - i * e12) * (1 - i) / ((k - i) * (1 - i * e12))),
    "F": ("12", -1, (k - i) * (e21 - i) / ((k * e21 - i) * (1 - i))),
    "G": ("s", -1, (k * e21 - i) * (1 - i) / ((k - i) * (e21 - i))),
    "H": ("12", 1, (k - i) * (1 - i * e12) / ((k - i * e12) * (1 - i))),
    "I": ("1", -1, (e21 * (k - i) + i * (1 - k)) / (k * e21 * (1 - i))),
    "K": ("2s", 1, k * (1 - i) / (k - i + i * e12 * (1 - k))),
    "L": ("2", 1, (e12 * (k - i) + 1 - k) / (e12 * (1 - i))),
    "M": ("1s", -1, (1 - i) / (k - i + e21 * (1 - k))),
}
RANGES = {  # worksheet 3 A: for one i12 of each kind, the limits of k12 and the two cases between them
    -3: [(-50, -3, "AB"), (-3, 0, "CD"), (0, 1, "EF"), (1, 50, "GH")],
    0.5: [(-50, 0, "EF"), (0, 0.5, "CD"), (0.5, 1, "AB"), (1, 50, "IK")],
    3: [(-50, 0, "GH"), (0, 1, "LM"), (1, 3, "CD"), (3, 50, "AB")],
}


def test_mueller_twelve_three_shaft_ranges_and_cases_a_to_m():
    regimes = symgear.regimes(symgear.derive(GENERIC)["default"])
    assert all(regime.decided for regime in regimes)
    used = set()
    for value, ranges in RANGES.items():
        for low, high, cases in ranges:
            for case in cases:
                inputs, w, efficiency = CASES[case]
                near_low, near_high = (
                    regime_at(regimes, inputs, i_12=value, k_1_2=x) for x in (low + 1e-6, high - 1e-6)
                )
                assert near_low is near_high
                assert same(near_low.efficiency, efficiency)
                assert near_low.w == {Symbol("w_A"): w}
                used.add(id(near_low))
    assert len(used) == 24
    # Müller leaves out the self-locking band, so every other regime must lie within it.
    for regime in (regime for regime in regimes if id(regime) not in used):
        for value, ranges in RANGES.items():
            for low, high, _ in ranges:
                point = {i: value, k: (low + high) / 2, e12: 0.98, e21: 0.97}
                assert not all(condition.subs(point) for condition in regime.conditions)


def test_self_locking_limit_of_a_plus_gear():
    (conditions,) = symgear.regimes(two_shaft("s", "1")).self_locking
    assert {(condition.gts - condition.lts).expand() for condition in conditions} == {i - e21, 1 - i * e12}


def test_robier_slip():
    state = symgear.derive("friction-planetary")["default"]
    s1, s2, sun, ring = symbols("s_1 s_2 d_sun d_ring")
    q, size = (1 - s1) * (1 - s2), ring / sun
    assert same(state.ratio.expanded(resolved=True), 1 + size / q)
    slip = state.total_slip.expanded(resolved=True)
    assert same(slip, 1 - (1 + size) / (1 + size / q))
    assert same(slip.subs(ring, sun), 1 - 2 * q / (1 + q))  # his equation 3.9
    assert state.efficiency.exact == 1 - state.total_slip.exact
    # Backwards the sun lags: n_sun = n_arm (1 + k q).
    assert state.efficiency_back.exact == (1 + Fraction(9, 2) * Fraction("0.9702")) / Fraction(11, 2)
