"""Generated code under compilers and linters, with hostile names, and on a Cortex-M4."""

import re
import sys
from pathlib import Path

import pytest
from code_harness import SANITIZE, STRICT, run

import symgear

CORTEX_M4F = ["-mcpu=cortex-m4", "-mthumb", "-mfpu=fpv4-sp-d16", "-mfloat-abi=hard"]
HOSTILE = symgear.Gearbox(
    name='end */ #error /* """\nraise SystemExit ??/ \\',
    input="int",
    output="2nd gear",
    parameters={"int": 20, "lambda": 40, "η₀": 0.9, "NULL": 0.8, "l": 30},
    gears={
        "1": {"shaft": "int", "z": "int"},
        "2": {"shaft": "a-b", "z": "lambda"},
        "3": {"shaft": "int", "z": "l"},
        "4": {"shaft": "a_b", "z": 30},
    },
    meshes={"*/": {"gears": ["1", "2"], "eta": "η₀"}, "齿\\": {"gears": ["3", "4"], "eta": "NULL"}},
    clutches={"Ü1": ["a-b", "2nd gear"], "Ue1": ["a_b", "2nd gear"]},
    drags={"# noqa */": {"shafts": ["int", "housing"], "torque": 1}},
    states={"r": ["Ü1"], "R": ["Ue1"], "count": [], "*/": ["Ü1"], "?": ["Ue1"]},
)
# Between them, these use every kind of statement and every helper.
SAMPLES = {
    "zf": ("zf-8hp70", {}),
    "hostile": (HOSTILE, {"calibrate": "*"}),
    "prius": ("prius", {"blend": 20, "calibrate": "eta*"}),
    "flip": ("direction-flip", {"calibrate": "*"}),
    "ravigneaux": ("ravigneaux-four-shaft", {}),
    "friction": ("friction-planetary", {}),
    "freewheel": ("freewheel-two-speed", {"blend": 1}),
    "generic": ("generic-set", {}),
    "eccentric": ("eccentric-324", {}),
    "only_ratio": ("worm", {"functions": "ratio"}),
}


def _write(folder, lang, suffix="", **shared):
    for prefix, (gearbox, options) in SAMPLES.items():
        symgear.write_code(
            symgear.generate_code(gearbox, lang, prefix=prefix + suffix, **options, **shared), folder
        )


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("samples")
    _write(folder, "c", precision="float", self_test=True)
    return folder


SOURCES = [f"{prefix}.c" for prefix in SAMPLES]


@pytest.mark.parametrize("compiler", ["gcc", "clang"])
def test_no_warnings_and_the_self_tests_pass_when_called_from_cpp(compiler, folder, tool):
    includes = "".join(f'#include "{prefix}.h"\n' for prefix in SAMPLES)
    calls = "".join(f'std::printf("%u ", {prefix}_self_test());' for prefix in SAMPLES)
    (folder / "main.cpp").write_text(f"#include <cstdio>\n{includes}int main() {{ {calls} }}")
    run(tool(compiler), *STRICT, "-O2", "-c", *SOURCES, cwd=folder)
    objects = [f"{prefix}.o" for prefix in SAMPLES]
    run(tool("g++"), "-Wall", "-Wpedantic", "-Werror", "main.cpp", *objects, "-o", "main", cwd=folder)
    assert run(folder / "main").split() == ["0"] * len(SAMPLES)


def test_the_self_test_notices_a_wrong_constant(tool, tmp_path):
    code = symgear.generate_code("worm", prefix="worm", self_test=True)
    symgear.write_code(code, tmp_path)
    (tmp_path / "worm.c").write_text(code["worm.c"].replace("= 0.68;", "= 0.6801;"))
    (tmp_path / "main.c").write_text('#include "worm.h"\nint main(void) { return worm_self_test() != 2u; }\n')
    run(tool("gcc"), *STRICT, *SANITIZE, "main.c", "worm.c", "-o", "main", cwd=tmp_path)
    run(tmp_path / "main", env={"ASAN_OPTIONS": "detect_leaks=0"})


def test_cppcheck(folder, tool):
    checks = "--enable=warning,style,performance,portability"
    run(tool("cppcheck"), "--std=c99", checks, "--error-exitcode=1", "-q", *SOURCES, cwd=folder)


def test_cortex_m4_needs_no_library_and_no_ram(folder, tool):
    run(tool("arm-none-eabi-gcc"), *CORTEX_M4F, *STRICT, "-Os", "-c", *SOURCES, cwd=folder)
    symbols = run(tool("arm-none-eabi-nm"), *(f"{prefix}.o" for prefix in SAMPLES), cwd=folder)
    assert set(re.findall(r" U (\w+)", symbols)) <= {"memset", "memcpy"}
    assert set(re.findall(r"^\w+ (\w) ", symbols, flags=re.MULTILINE)) <= set("TtRr")


def test_the_8hp_fits_4_kb_and_searches_nothing(tool, tmp_path):
    code = symgear.generate_code("zf-8hp70", prefix="zf", precision="float")
    symgear.write_code(code, tmp_path)
    run(tool("arm-none-eabi-gcc"), *CORTEX_M4F, "-Os", "-c", "zf.c", cwd=tmp_path)
    assert int(run(tool("arm-none-eabi-size"), "zf.o", cwd=tmp_path).split()[6]) < 4000
    assert "for (" not in code["zf.c"]


def test_python_passes_ruff_and_mypy_and_imports_no_symgear(tmp_path):
    _write(tmp_path, "python")
    _write(tmp_path, "numpy", "_arrays")
    rules = "E4,E7,E9,F,W,I,B,UP,C4,RUF"
    run(sys.executable, "-m", "ruff", "check", "--isolated", "--select", rules, ".", cwd=tmp_path)
    run(sys.executable, "-m", "mypy", "--strict", ".", cwd=tmp_path)
    script = f"import sys, {', '.join(SAMPLES)}; print({{'sympy', 'symgear', 'numpy'}} & set(sys.modules))"
    assert run(sys.executable, "-c", script, cwd=tmp_path) == "set()\n"


def test_hostile_names_stay_distinct():
    module = symgear.functions(HOSTILE, calibrate="*")
    assert len(module.State) == len(HOSTILE.states)
    speeds = module.speeds(module.State(0), 100, 0)
    assert (speeds.n_a_b, speeds.n_a_b_2, speeds.n_2nd_gear) == (-100, -50, -50)
    assert (speeds.slip_Ue1, speeds.slip_Ue1_2) == (-50, 0)
    assert module.ratio(module.State(0), cal=module.Calibration(par_int=10)) == -4
    assert all(text.isascii() for text in symgear.generate_code(HOSTILE).values())


def test_the_controller_in_the_docs(cli, tool):
    page = (Path(__file__).parent.parent / "docs" / "controller.md").read_text(encoding="utf-8")
    for block, name in re.findall(r"^```\w+\n((?://|#) file: (\S+)\n.*?)^```$", page, flags=re.M | re.S):
        Path(name).write_text(block, encoding="utf-8")
    command = re.search(r"^\$ symgear (.*)", page.replace("\\\n", ""), flags=re.M)[1]
    assert cli(*command.split()).code == 0
    run(tool("gcc"), *STRICT, "-Igenerated", "controller.c", "generated/gb.c", "-o", "controller")
    assert run("./controller") == re.search(r"^```text\n(.*?)^```$", page, flags=re.M | re.S)[1]
