"""Sheets as pdflatex and Chromium lay them out."""

import html
import os
import re
import subprocess
from pathlib import Path

import pytest
from trains import stages_in_series

import symgear
from symgear.notation.latex import escape
from symgear.render.sheet.pdf import typeset

BUILTINS = [builtin.name for builtin in symgear.builtins()]
ONE_PAGE = [
    "wolfrom",
    "two-stage-spur",
    "worm",
    "plus",
    "cycloid",
    "stepped-planet",
    "brandenberger",
    "acbar",
]
MOST_PAGES = dict.fromkeys(ONE_PAGE, 1) | dict.fromkeys(["zf-8hp70", "ford-10r80", "ford-aod", "simpson"], 3)
NAMES = ["a_b & c", "50% #1", "$x$ {y}", r"\input{z}", "<b>Ü</b>", "αβγ", "~^|\"'`--,,", "[x]*"]
NAMED = {
    "name": " ".join(NAMES),
    "input": NAMES[0],
    "output": NAMES[1],
    "sets": {NAMES[5]: {"sun": NAMES[0], "ring": NAMES[2], "carrier": NAMES[1], "z_sun": 18, "z_ring": 42}},
    "gears": {NAMES[3]: {"shaft": NAMES[1], "z": 20}, NAMES[4]: {"shaft": NAMES[6], "z": 31}},
    "meshes": {NAMES[7]: {"gears": NAMES[3:5], "eta": 0.99}},
    "brakes": {NAMES[7]: NAMES[2], NAMES[3]: NAMES[6]},
    "clutches": {NAMES[4]: [NAMES[0], NAMES[2]]},
    "states": {NAMES[7]: [NAMES[7]], NAMES[2]: [NAMES[4]], NAMES[3]: [NAMES[3], NAMES[7]]},
}


@pytest.fixture
def compile_cleanly(tool):
    """The PDF and its number of pages."""
    tool("pdflatex")

    def run(source):
        result = typeset(source)
        assert re.findall("Overfull.*|Missing character.*", result.log) == []
        return result.pdf, int(re.search(r"\((\d+) pages?,", result.log)[1])

    return run


def text_of(tool, pdf):
    command = [tool("pdftotext"), "-raw", "-", "-"]
    return subprocess.run(command, input=pdf, capture_output=True, check=True).stdout.decode()


@pytest.mark.parametrize("steps", [False, True], ids=["short", "steps"])
@pytest.mark.parametrize("name", BUILTINS)
def test_every_builtin_compiles_with_no_overfull_line(compile_cleanly, name, steps):
    _, pages = compile_cleanly(symgear.sheet(name, format="latex", steps=steps))
    assert pages >= 2 if steps else pages <= MOST_PAGES.get(name, 4)


@pytest.mark.parametrize(
    ("name", "steps"), [("wolfrom", False), ("minus", True), ("freewheel-two-speed", True)]
)
def test_german_compiles(compile_cleanly, tool, name, steps):
    pdf, pages = compile_cleanly(symgear.sheet(name, format="latex", steps=steps, language="de"))
    assert "Standübersetzung" in text_of(tool, pdf) and (steps or pages == 1)


@pytest.mark.parametrize("steps", [False, True])
def test_names_print_as_typed(compile_cleanly, tool, steps):
    pdf, _ = compile_cleanly(symgear.sheet(symgear.Gearbox(**NAMED), format="latex", steps=steps))
    text = "".join(text_of(tool, pdf).split())
    for name in NAMES:
        assert text.count(name.replace(" ", "")) > 1, name
    assert "n50%#1" in text


def test_any_character_compiles(compile_cleanly):
    letters = " ".join(escape(chr(code)) for code in (*range(1, 0x530), *range(0x2000, 0x2200), 0x1F600))
    page = symgear.sheet("worm", format="latex", figures=False)
    compile_cleanly(page.replace(r"\end{document}", rf"\raggedright {letters}\end{{document}}"))


def test_the_longest_names_stay_on_the_page(compile_cleanly):
    a, b, c = (letter * 200 for letter in "Woi")
    gearbox = symgear.Gearbox(name=a, input=a, output=b, sets={c: {"shafts": [a, b], "i0": -2, "eta": 0.9}})
    compile_cleanly(symgear.sheet(gearbox, format="latex", steps=True))


def test_a_long_table_runs_over_pages_with_its_header(compile_cleanly, tool):
    pdf, _ = compile_cleanly(symgear.sheet(symgear.derive(many_states(), teeth=True), format="latex"))
    assert text_of(tool, pdf).count("Ratio i") > 1


def many_states():
    keys = {
        "input": "s0",
        "output": "out",
        "sets": stages_in_series(1).sets,
        "clutches": {"K": ["s1", "out"]},
    }
    return symgear.Gearbox(**keys, states={f"gear{number}": ["K"] * (number == 0) for number in range(70)})


def test_two_fragments_go_into_a_narrower_document(compile_cleanly, tool):
    fragments = [symgear.sheet(name, format="latex", fragment=True) for name in ("wolfrom", "simpson")]
    preamble = r"\documentclass[12pt]{report}\usepackage[T1]{fontenc}"
    packages = r"\usepackage{lmodern,amsmath,array,booktabs,longtable,tikz}"
    pdf, _ = compile_cleanly(
        "\n".join([preamble, packages, r"\begin{document}", *fragments, r"\end{document}"])
    )
    assert "0.85552" in text_of(tool, pdf) and "Shift table" in text_of(tool, pdf)


def test_a_pdf_is_the_same_every_time_and_leaves_nothing_behind(cli, tool):
    tool("pdflatex")
    assert cli("sheet", "worm", "-o", "a.pdf").code == cli("sheet", "worm", "-o", "b.pdf").code == 0
    assert sorted(os.listdir()) == ["a.pdf", "b.pdf"]
    assert Path("a.pdf").read_bytes() == Path("b.pdf").read_bytes()


def test_a_failing_template_keeps_the_old_pdf(cli, tool):
    tool("pdflatex")
    Path("a.pdf").write_text("old")
    Path("sheet.tex.j2").write_text(r"\documentclass{article}\usepackage{nosuchpackage}\begin{document}")
    result = cli("sheet", "worm", "-o", "a.pdf", "--templates", ".")
    assert result.code == 2 and "nosuchpackage.sty' not found" in result.err
    assert Path("a.pdf").read_text() == "old"


_MEASURE = """<script>
const all = (selector) => [...document.querySelectorAll(selector)];
const box = (element) => element.getBoundingClientRect();
document.body.textContent = [
  all("mfrac").filter((f) => box(f.children[0]).bottom <= box(f.children[1]).top + 1).length,
  all("mfrac").length,
  all("svg").filter((figure) => box(figure).height > 50).length,
  document.documentElement.scrollWidth - document.documentElement.clientWidth,
  document.querySelector("h1").textContent,
].join("\\n");
</script>"""


@pytest.mark.parametrize("gearbox", ["zf-8hp70", NAMED], ids=["8hp", "names"])
def test_chromium_lays_out_the_html(tool, tmp_path, gearbox):
    gearbox = symgear.load(gearbox) if isinstance(gearbox, str) else symgear.Gearbox(**gearbox)
    page = tmp_path / "sheet.html"
    page.write_text(symgear.sheet(gearbox) + _MEASURE, encoding="utf-8")
    flags = (
        "headless disable-gpu disable-quic no-first-run disable-background-networking disable-sync dump-dom"
    )
    command = [tool("chromium"), *(f"--{flag}" for flag in flags.split()), "--disable-component-update"]
    command += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command += [f"--user-data-dir={tmp_path / 'profile'}", "--window-size=600,900", page.as_uri()]
    dom = subprocess.run(command, capture_output=True, check=True, timeout=120).stdout.decode()
    stacked, fractions, figures, overflow, title = re.search("<body>(.*)</body>", dom, re.DOTALL)[1].split(
        "\n"
    )
    assert int(stacked) == int(fractions) > 0 and int(figures) > 0 and int(overflow) == 0
    assert html.unescape(title) == gearbox.name
