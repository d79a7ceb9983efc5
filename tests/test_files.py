"""Gearbox files: as people save them, with faults, and past the limits."""

import dataclasses
import json
import pickle
import random
import re
import tomllib
from fractions import Fraction
from pathlib import Path

import jsonschema
import pytest

import symgear
from symgear import Gear, Gearbox, GearboxError, Mesh, SymgearError
from symgear.files import catalogue
from symgear.model import parts

BUILTINS = [builtin.name for builtin in symgear.builtins()]
CLEAN = """\
name = "Getriebe für Ü1"
input = "in"
output = "out"

[parameters]
eta_0 = 0.98

[sets]
"Ü1" = { sun = "in", ring = "ring", carrier = "carrier", z_sun = 48, z_ring = 96, eta = "eta_0" }

[gears]
1 = { shaft = "carrier", z = 20 }
2 = { shaft = "out", z = -50, internal = true }

[meshes]
a = { gears = ["1", "2"], eta = 0.99 }

[clutches]
K = ["in", "ring"]

[brakes]
B = "ring"

[states]
low = ["B"]
both = ["K", "B"]
"""


def changed(*pairs):
    text = CLEAN
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert old in text
        text = text.replace(old, new, 1)
    return text


def test_the_clean_file():
    assert symgear.derive(symgear.loads(CLEAN))["low"].ratio.exact == Fraction(15, 2)


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(tmp_path, encoding, newline):
    (tmp_path / "g.toml").write_bytes(CLEAN.replace("\n", newline).encode(encoding))
    assert symgear.load(tmp_path / "g.toml") == symgear.loads(CLEAN)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("[sets]", "[ Sets ]"),
        ("input", "INPUT"),
        ("z_sun", "Z_Sun"),
        ('"Ü1" =', "Ü1 ="),
        ('ring = "ring"', 'ring = " ring "'),
        ("z_sun = 48", 'z_sun = " 48"'),
        ("z_sun = 48", "z_sun = 48.0"),
        ("z_sun = 48", "z_sun\u00a0=\u00a048"),
        ("0.98", '"0,98"'),
        ("0.98", '"98 %"'),
        ("0.98", '"49/50"'),
        ("-50", "−50"),
        ("-50", '"–50"'),
        ("true", "True"),
        ("name =", "```toml\nname ="),
        ('["K", "B"]', '"K+B"'),
        ('["K", "B"]', '["K, B"]'),
        ('["B"]', '"B"'),
        ('["1", "2"]', "[1, 2]"),
        ('output = "out"', "output = „out“"),
        ("name =", "format = 1\nname ="),
    ],
)
def test_harmless_spellings(old, new):
    assert symgear.loads(changed(old, new)) == symgear.loads(CLEAN)


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        ("z = 20 }", "z = 20", 12, "not valid TOML"),
        ("0.98", "0,98", 6, "Write decimals with a point"),
        ('B = "ring"', "B = ring", 22, "Put names and arithmetic in quotes"),
        ("z_ring = 96, ", "\nz_ring = 96, ", 9, "must open and close on one line"),
        ("low =", "1. Gang =", 25, "Put the name in quotes"),
        ('B = "ring"', 'B = ["ring", "housing"]', 22, "Write only that shaft"),
        ("z_sun", "z_son", 9, "sets.Ü1.z_son: unknown key. Did you mean 'z_sun'"),
        ("[brakes]", "[breaks]", 21, "Did you mean 'brakes'"),
        (", z_ring = 96", "", 9, "z_ring: this key is missing"),
        ("z = 20", "z = 0", 12, "gears.1.z: a gear cannot have zero teeth"),
        ("z_sun = 48", "z_sun = 0", 9, "zero teeth"),
        ("z = 20", "z = 20.5", 12, "whole number"),
        ("z = 20", "z = true", 12, "expected a number"),
        ("z = 20", "z = inf", 12, "not a finite number"),
        ("z = 20", "z = 1e999999", 12, "at most 60 digits"),
        ("z = 20", 'z = "1,200"', 12, "ambiguous. Write 1.200 or 1200"),
        ("z = 20", 'z = "20 +"', 12, "ends too early"),
        ("z = 20", "z = \"__import__('os')\"", 12, "cannot read"),
        ("z = 20", 'z = "9**9**9"', 12, "powers must be whole numbers"),
        ("z = 20", 'z = "((x+1)^60+1)^60"', 12, "powers must be whole numbers"),
        ("z = 20", 'z = "' + "-(" * 60 + "1" + ")" * 60 + '"', 12, "nested 40 deep"),
        ("z = 20", 'z = "1/(eta_0 - 0.98)"', 12, "divides by zero"),
        ("z = 20", "z = 20, internal = true", 16, "both internal"),
        ("z = 20", "z = 70", 16, "smaller than the gear inside it"),
        ("z_ring = 96", "z_ring = 30", 9, "Are they swapped"),
        ("0.98", "98", 6, "Write 0.98 for 98 %"),
        ("0.99", "0", 16, "above 0 and at most 1"),
        ("0.99", "[0,99]", 16, "reads as two efficiencies, 0 and 99. Write 0.99"),
        ("0.99", "[0.9, 1.1]", 16, "at most 1"),
        ("0.98", '"a"\na = "b + 1"\nb = "a"', 7, "in a circle: a -> b -> a"),
        ('eta = "eta_0"', 'eta = "eta0"', 9, "'eta0' has no value. Did you mean 'eta_0'"),
        ('"1", "2"', '"1", "22"', 16, "no gear '22'. Did you mean '2'"),
        ('low = ["B"]', 'low = ["b"]', 25, "no clutch or brake 'b'. Did you mean 'B'"),
        ('B = "ring"', 'B = "rnig"', 22, "'rnig' touches no set, mesh or clutch. Did you mean 'ring'"),
        ('output = "out"', 'output = "owt"', 3, "touches no set"),
        ('output = "out"', 'output = "in"', 3, "the same shaft"),
        ('ring = "ring"', 'ring = "Housing"', 9, 'Write "housing"'),
        ('ring = "ring"', 'ring = "ground"', 9, 'Write "housing"'),
        ('ring = "ring"', 'ring = "Ring"', 9, "differ only in case"),
        ('ring = "ring"', 'ring = "in"', 9, "two members of this set"),
        ('shaft = "carrier"', 'shaft = "carier"', 12, "Did you mean 'carrier'"),
        ('shaft = "carrier"', 'shaft = "housing"', 16, "cannot turn"),
        ("[gears]", '[planets]\nout = { carrier = "out" }\n[gears]', 12, "rides on itself"),
        ('B = "ring"', 'K = "ring"\nB = "ring"', 22, r"\[clutches\] has this name too"),
        ("name =", "format = 2\nname =", 1, "Upgrade symgear"),
    ],
)
def test_faults_name_the_file_the_line_and_the_fix(cli, old, new, line, message):
    Path("g.toml").write_text(changed(old, new), encoding="utf-8")
    outcome = cli("derive", "g.toml")
    assert (outcome.code, outcome.out) == (2, "")
    assert re.search(rf"^error: g\.toml:{line}: .*{message}", outcome.err, re.MULTILINE), outcome.err


def test_all_faults_come_at_once():
    faulty = changed(
        "z = 20",
        "z = 0",
        "0.99",
        "1.5",
        "low = [",
        'low = ["X", ',
        'B = "ring"',
        'B = "nowhere"',
        "name",
        "nmae",
    )
    with pytest.raises(GearboxError) as error:
        symgear.loads(faulty)
    keys = [problem.key for problem in error.value.problems]
    assert keys == [
        ("nmae",),
        ("gears", "1", "z"),
        ("meshes", "a", "eta"),
        ("brakes", "B"),
        ("states", "low"),
    ]


def test_a_loose_member_gets_a_warning(cli):
    Path("g.toml").write_text(changed('shaft = "carrier"', 'shaft = "arm"'), encoding="utf-8")
    outcome = cli("derive", "g.toml")
    assert outcome.code == 0
    assert "warning: g.toml: gears.1.shaft: the shaft 'arm' is named only here" in outcome.err


def test_forgotten_planets_and_states_get_a_hint(cli):
    aod = symgear.load("ford-aod")
    (one,) = dataclasses.replace(aod, planets={"long": aod.planets["long"]}).warnings
    assert "If 'short' is a planet" in one.message
    (both,) = dataclasses.replace(aod, planets={}).warnings
    assert "'arm' acts on no gear" in both.message
    symgear.save(dataclasses.replace(aod, states={}), "g.toml")
    assert "Add [states]" in cli("derive", "g.toml").err


def test_any_names_give_distinct_symbols():
    names = ["a b", "a_b", "a-b", "lambda"]
    gears = {name: Gear(shaft=f"shaft {k}", z=20 + k) for k, name in enumerate(names)}
    meshes = {str(k): Mesh(gears=names[k : k + 2], eta="η₀") for k in range(3)}
    gearbox = Gearbox(input="shaft 0", output="shaft 3", gears=gears, meshes=meshes, parameters={"η₀": 0.9})
    derivation = symgear.derive(gearbox)
    assert sorted(derivation.parameters.values()) == [Fraction("0.9"), 20, 21, 22, 23]
    assert all(symbol.name.isidentifier() for symbol in derivation.parameters)
    assert derivation["default"].efficiency.exact == Fraction("0.729")
    assert symgear.loads(symgear.dumps(gearbox)) == gearbox


@pytest.mark.parametrize("name", BUILTINS)
def test_builtins_save_load_and_fit_the_schema(name, tmp_path):
    gearbox = symgear.load(name)
    assert gearbox.warnings == ()
    symgear.save(gearbox, tmp_path / "g.toml")
    assert symgear.load(tmp_path / "g.toml") == gearbox == pickle.loads(pickle.dumps(gearbox))
    assert symgear.load(symgear.new(tmp_path / "copy", name)) == gearbox
    jsonschema.validate(
        tomllib.loads((tmp_path / "copy.toml").read_text("utf-8")), json.loads(catalogue.schema())
    )


def test_builtins_say_where_their_numbers_come_from():
    assert all(
        re.search(r"[Ee]xample|no numbers|Wikipedia", builtin.description) for builtin in symgear.builtins()
    )


def test_the_schema_has_the_keys_of_the_model():
    schema = json.loads(catalogue.schema())
    jsonschema.Draft7Validator.check_schema(schema)
    described = {name: part for name, part in schema["definitions"].items() if name[0].isupper()}
    for name, part in (described | {"Description": schema}).items():
        assert part["properties"].keys() - {"format"} == {
            field.name for field in dataclasses.fields(getattr(parts, name))
        }
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(tomllib.loads(changed("0.99", "99")), schema)


def test_a_gearbox_is_frozen():
    gearbox = symgear.load("wolfrom")
    with pytest.raises(AttributeError):
        gearbox.input = "arm"
    with pytest.raises(TypeError):
        gearbox.gears["9"] = Gear(shaft="in", z=1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (b"#" * 1_000_001, "at most 1000000 bytes"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\0\0\0", "not a text file"),
        ('\nname = "Редуктор"'.encode("cp1251"), "g.toml:2: this is neither UTF-8 nor Windows-1252"),
        ('name = "Räder'.encode() + b'\xfc"', "neither UTF-8"),
        (b"x = " + b"[" * 5000, "nested too deeply"),
        (b"x = " + b"9" * 5000, "at most 60 digits"),
        (b"[sets]\n" + b"".join(b"%d = {}\n" % k for k in range(501)), "the limit is 500 sets"),
        (
            b"[parameters]\np0 = 9\n" + b"".join(b'p%d = "p%d^60"\n' % (k + 1, k) for k in range(50)),
            "too large",
        ),
        (b"", "input: this key is missing"),
    ],
    ids=range(9),
)
def test_limits(tmp_path, text, message):
    (tmp_path / "g.toml").write_bytes(text)
    with pytest.raises(SymgearError, match=message):
        symgear.load(tmp_path / "g.toml")


JUNK = [
    "0",
    "-1",
    "1",
    '""',
    '"x"',
    '"housing"',
    '"in"',
    "[]",
    "{}",
    "[[1]]",
    "true",
    "1e300",
    "nan",
    '"1/0"',
]
JUNK += [
    '"a-a"',
    "1979-05-27",
    '["in", "in"]',
    "{ a = 1 }",
    '"\\u0000"',
    '"-x"',
    '"x/y"',
    "0.5",
    "[1, 1]",
    '"i0_1"',
]


@pytest.mark.parametrize("seed", range(10))
def test_fuzzed_files_give_a_result_or_a_clear_error(seed):
    chance = random.Random(seed)
    for _ in range(120):
        text = symgear.dumps(symgear.load(chance.choice(BUILTINS)))
        for _ in range(chance.choice((1, 1, 2, 3))):
            tokens = list(re.finditer(r'"[^"]*"|[\w.-]+|\[[^][\n]*\]|\{.*\}|\n.*', text))
            values = list(re.finditer(r'(?<== )(?:"[^"]*"|[\d.-]+)', text))
            spot = chance.choice(chance.choice((tokens, values, values)))
            new = chance.choice([chance.choice(JUNK), chance.choice(values)[0], chance.choice(tokens)[0], ""])
            text = text[: spot.start()] + new + text[spot.end() :]
        try:
            assert repr(symgear.derive(symgear.loads(text), teeth=chance.random() < 0.3))
        except SymgearError as error:
            assert str(error).rstrip().endswith((".", "?")), text
