"""Generated C, Python and NumPy against symgear.solve, in all quadrants of speed and torque."""

import random
from fractions import Fraction

import pytest
from code_harness import Header, Program, compare, engine_calls, numpy_answers, python_answers
from trains import random_drive, random_train

import symgear
from symgear.files.catalogue import builtin_paths

WITH_FREEWHEELS = ["freewheel-two-speed"]  # see test_code_rules.py
BUILTINS = [name for name in builtin_paths() if name not in WITH_FREEWHEELS]
GENERIC = {"i_12": Fraction(9, 8), "eta_12": Fraction(13, 16), "eta_21": Fraction(7, 8)}
# Each far enough from the file's values to change power directions, or to lock or free the train.
CALIBRATIONS = {
    "direction-flip": [
        {"eta_A": 1, "eta_B": 1},
        {"eta_A": 0.97, "eta_B": 0.97},
        {"eta_A": 0.8, "eta_B": 0.99},
    ],
    "zf-8hp70": [{"eta_0": 0.93}, {"eta_0": 0.3}],
    "eccentric-324": [{"eta_a": 0.9995, "z_1": 19}, {"eta_a": 0.95, "z_1": 20}],
    "wolfrom": [{"eta_b": 0.8, "z_4": 29, "z_5": -71}, {"eta_b": 0.99, "z_4": 33, "z_5": -75}],
    "prius": [{"eta_variator": 0.6, "i0_split": -1.5}],
    "seal-drag": [{"Td_seal": 90, "eta_a": 0.5}],
    "friction-planetary": [{"s_1": 0.1, "Td_bearings": 5, "eta_2": 0.9}],
    "generic-set": [GENERIC | {"i_12": -2}, GENERIC | {"i_12": 0.95}],
    "worm": [{"eta_a_ab": 0.4, "eta_a_ba": 0.1}],
}


def _with_drags(seed):
    chance = random.Random(seed)
    keys, _ = random_train(seed, size=3, ports=seed % 2)
    shafts = chance.sample([keys["input"], keys["output"]], 2)
    drags = {"seal": {"shafts": [shafts[0], "housing"], "torque": 20}}
    drags["oil"] = {"shafts": shafts, "torque": 3, "viscous": 0.01}
    return symgear.Gearbox(**keys, drags=drags)


def _lossy(gearbox, seed):
    chance = random.Random(seed)
    names = [symbol.name for symbol in gearbox.symbols.values if symbol.name.startswith("eta")]
    return [{name: chance.choice((1, 0.97, 0.85, 0.6)) for name in names} for _ in range(2)]


def _cases():
    """By name: a gearbox, and the calibrations to try."""
    cases = {name: (symgear.load(name), [GENERIC if name == "generic-set" else {}]) for name in BUILTINS}
    cases |= {f"{name}-calibrated": (symgear.load(name), each) for name, each in CALIBRATIONS.items()}
    for seed in range(4):
        drive = random_drive(seed, size=4)[0]
        cases[f"drive-{seed}"] = (drive, [{}])
        cases[f"drive-{seed}-calibrated"] = (drive, _lossy(drive, seed))
        cases[f"train-{seed}"] = (
            symgear.Gearbox(**random_train(seed, 4, ports=1 + seed % 2, links=seed)[0]),
            [{}],
        )
        cases[f"drags-{seed}"] = (_with_drags(seed), [{}])
    return cases


CASES = _cases()


def _prefix(name):
    return "g_" + name.replace("-", "_")


@pytest.fixture(scope="module")
def codes():
    return {
        name: symgear.generate_code(gearbox, "c", prefix=_prefix(name), calibrate=list(calibrations[0]))
        for name, (gearbox, calibrations) in CASES.items()
    }


@pytest.fixture(scope="module")
def program(codes, tool, tmp_path_factory):
    return Program(tool("gcc"), tmp_path_factory.mktemp("c"), list(codes.values()))


@pytest.fixture(scope="module", params=CASES)
def case(request, codes):
    gearbox, calibrations = CASES[request.param]
    header = Header(codes[request.param])
    return request.param, header, [engine_calls(gearbox, header, each) for each in calibrations]


def test_c_agrees_with_the_engine(case, program):
    name, _, batches = case
    for calls in batches:
        compare(calls, program.answers(_prefix(name), calls))


@pytest.mark.parametrize("numpy", [False, True], ids=["python", "numpy"])
def test_python_agrees_with_the_engine(case, numpy):
    name, header, batches = case
    gearbox, calibrations = CASES[name]
    module = symgear.functions(gearbox, numpy=numpy, calibrate=list(calibrations[0]))
    for calls in batches:
        compare(calls, (numpy_answers if numpy else python_answers)(module, header, calls))
