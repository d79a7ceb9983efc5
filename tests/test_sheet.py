"""`symgear sheet` and `symgear.sheet`: formats, options, templates and bad input."""

import pickle
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest
from trains import stages_in_series

import symgear
from symgear.render.sheet.words import PHRASES

GOLDEN = Path(__file__).parent / "golden" / "sheet"


@pytest.mark.parametrize(
    ("file", "gearbox", "options"),
    [
        ("simpson.tex", "simpson", {"fragment": True}),
        ("wolfrom-steps.md", "wolfrom", {"steps": True}),
        ("worm-de.html", "worm", {"language": "de"}),
    ],
)
def test_golden_files(request, tmp_path, file, gearbox, options):
    (written,) = symgear.write_sheet(gearbox, tmp_path / file, figures=False, **options)
    text = written.read_text(encoding="utf-8").replace(symgear.__version__, "VERSION")
    if request.config.getoption("--update-golden"):
        GOLDEN.mkdir(parents=True, exist_ok=True)
        (GOLDEN / file).write_text(text, encoding="utf-8")
    assert text == (GOLDEN / file).read_text(encoding="utf-8")


def test_without_a_file_it_prints_markdown(cli):
    result = cli("sheet", "zf-8hp70")
    assert result.code == 0 and result.out.startswith("# ZF 8HP70\n")
    assert "| 4.6957 |" in result.out and "162/23 = 7.0435" in result.out
    assert "<em>A</em>+<em>C</em>+<em>E</em>: locked" in result.out
    assert not list(Path().iterdir())


def test_the_shared_options_reach_the_sheet(cli):
    out = cli("sheet", "minus", "--hold", "ring", "--set", "zs_A=21", "--teeth", "--format", "latex").out
    assert r"\frac{42}{21} = 3" in out and "held:" in out
    out = cli("sheet", "simpson", "--state", "R").out
    assert re.findall("### State <em>(.*?)</em>", out) == ["R"]


def test_the_steps_are_the_ten_of_vdi_2157():
    text = symgear.sheet("wolfrom", format="markdown", steps=True, language="de")
    titles = re.findall(r"^## (\d+)\. (.*)", text, re.MULTILINE)
    assert [int(number) for number, _ in titles] == list(range(1, 11))
    assert titles[4][1] == "Standübersetzungen" and titles[9][1] == "Einbaubedingungen"
    assert "0{,}85552" in text and not re.search(r"\b(the|and|with|mesh|housing)\b", text)


def test_both_languages_fill_the_same_slots():
    for key, pair in PHRASES.items():
        english, german = (set(re.findall(r"\{\w+\}|\$\w+\$", phrase)) for phrase in pair)
        assert english == german, key


def test_conditions_stand_with_the_formulas():
    text = symgear.sheet("wolfrom", format="markdown")
    assert r"hold if $`i_{0,5,3} \lt \eta_{\mathrm{b}}\,\eta_{\mathrm{c}}`$" in text
    locked = symgear.sheet(symgear.load("wolfrom").using(values={"eta_b": 0.9}), format="markdown")
    assert "Self-locking: no torque on <em>out</em> can turn" in locked
    assert r"\eta_{\mathrm{back}} &=" in text and r"\eta_{\mathrm{back}} &=" not in locked


def test_a_result_makes_way_for_a_parameter_of_its_name():
    keys = {"shafts": ["a", "housing"], "carrier": "b", "i0": "i", "eta": "eta"}
    gearbox = symgear.Gearbox(input="a", output="b", parameters={"i": -3, "eta": 0.9}, sets={"A": keys})
    assert r"i_{\mathrm{total}} &= 1 - i = 1 - (-3) = 4" in symgear.sheet(gearbox, format="markdown")


def test_markdown_gets_its_figures_beside_it(cli):
    assert cli("sheet", "wolfrom", "-o", "notes/my drive.md").code == 0
    assert "](my%20drive-wolf.svg)" in Path("notes/my drive.md").read_text(encoding="utf-8")
    assert ElementTree.parse("notes/my drive-wolf.svg").getroot().tag.endswith("svg")


def test_html_is_self_contained_and_its_mathml_well_formed():
    page = symgear.sheet("prius", steps=True)
    assert "<svg" in page and not re.search(r"<script|src=|url\(|@import|href=\"(?!data:)", page)
    formulas = [ElementTree.fromstring(math) for math in re.findall("<math.*?</math>", page)]
    assert len(formulas) > 100
    children = {"mfrac": 2, "msub": 2, "msup": 2, "msubsup": 3}
    for element in (part for formula in formulas for part in formula.iter()):
        assert len(element) == children.get(element.tag, len(element))
        assert element.tag in ("mi", "mn", "mo", "mtext") or not (element.text or "").strip()


@pytest.mark.parametrize("format", ["html", "latex", "markdown"])
def test_it_is_text_that_shows_as_a_page_in_jupyter(format):
    sheet = symgear.sheet(symgear.derive("worm"), format=format)
    assert isinstance(sheet, str) and pickle.loads(pickle.dumps(sheet)) == sheet
    assert "<h1>Worm gear</h1>" in sheet._repr_html_() and "<html" not in sheet._repr_html_()


def test_templates_override_one_file_at_a_time(cli):
    Path("mine/html").mkdir(parents=True)
    Path("mine/html/style.css").write_text("h1 { color: teal }")
    Path("mine/sheet.md.j2").write_text("ACME {{ title }}\n{% include 'fragment.md.j2' %}")
    page = cli("sheet", "worm", "--format", "html", "--templates", "mine").out
    assert "color: teal" in page and "<mfrac>" in page
    text = cli("sheet", "worm", "--templates", "mine").out
    assert text.startswith("ACME Worm gear\n") and "## Formulas" in text


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-o", "a.docx"], ".tex, .pdf, .html or .md"),
        (["-o", "a.pdf", "--fragment"], "cannot be a PDF"),
        (["-o", "a.tex", "--format", "html"], "Leave out --format"),
        (["--format", "latx"], "Did you mean 'latex'"),
        (["-o", "a.tex", "--language", "fr"], "'en' or 'de'"),
        (["-o", "a.tex", "--state", "9"], "no state '9'"),
        (["-o", "a.tex", "--templates", "nowhere"], "no such folder"),
    ],
)
def test_bad_input_writes_nothing(cli, arguments, message):
    result = cli("sheet", "worm", *arguments)
    assert (result.code, result.out) == (2, "") and message in result.err
    assert not list(Path().iterdir())


def test_without_tex_it_says_what_to_install(cli, monkeypatch):
    monkeypatch.setenv("PATH", "")
    result = cli("sheet", "worm", "-o", "a.pdf")
    assert result.code == 2 and "texlive-latex-recommended" in result.err and ".html" in result.err


def test_a_train_beyond_the_limit_is_refused():
    with pytest.raises(symgear.SymgearError, match="at most 30 sets and meshes"):
        symgear.sheet(stages_in_series(31), steps=True)
