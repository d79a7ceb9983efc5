"""Layout, formats and the command. test_figures_values.py checks what the figures say."""

import json
import os
import re
import subprocess
import sys
import xml.etree.ElementTree as ET
from functools import cache
from itertools import combinations, pairwise

import pytest
from trains import random_drive, random_train, stages_in_series

import symgear
from symgear.render.figures.drawing.labels import spread
from symgear.render.figures.drawing.scene import Line
from symgear.render.figures.words import _PHRASES

KINDS = ["wolf", "graph", "lever", "kutzbach", "power", "brandenberger", "efficiency", "variator"]
NAMES = [r"a_&%#$", r"{\input x}", "<script>", "Öl η ß", "]]>太陽", "x" * 60]
drawn = cache(symgear.figures)


def assert_legible(figures):
    assert sorted([*figures, *figures.omitted]) == sorted(KINDS)
    for kind, figure in figures.items():
        scene, (width, height) = figure._scene, figure.size
        assert width <= 450 and height <= 600, kind
        assert min(scene.box[:2]) >= 0 and scene.box.right <= width and scene.box.bottom <= height, kind
        assert min(text.size for text in scene.texts) >= 5.2, kind
        for one, other in combinations(scene.texts, 2):
            assert not one.box.meets(other.box), (kind, one, other)
        if kind != "graph":  # whose lines end beneath its nodes
            lines = [m for m in scene.marks if isinstance(m, Line) and m.fill is None and m.grey < 0.6]
            for text in scene.texts:
                box = text.box.grown(-0.5)
                cutting = [m for m in lines if any(box.cut_by(*ends) for ends in pairwise(m.points))]
                # A gear's name may stand on a white patch in its own line, which may lie on the axis.
                patches = (m.box for m in scene.marks if isinstance(m, Line) and m.fill == 1 and not m.width)
                if kind == "lever" and any(patch.meets(box) for patch in patches):
                    assert sum(m.width > 0.5 for m in cutting) <= 1, text
                else:
                    assert not cutting, (kind, text)


@pytest.mark.parametrize("name", [builtin.name for builtin in symgear.builtins()])
def test_every_built_in_gearbox_is_legible(name):
    assert_legible(drawn(name))
    assert not [reason for reason in drawn(name).omitted.values() if "legibly" in reason]


@pytest.mark.parametrize("seed", range(8))
def test_random_trains_are_legible(seed):
    gearbox = random_drive(seed, size=2 + seed % 4)[0]
    if seed % 2:
        gearbox = symgear.Gearbox(**random_train(seed, size=3, ports=seed % 3, links=seed % 4)[0])
    figures = symgear.figures(gearbox, language=("en", "de")[seed % 3 == 0])
    assert_legible(figures)
    assert {"wolf", "graph"} <= figures.keys()


@pytest.mark.parametrize(
    ("name", "reasons"),
    [
        ("zf-8hp70", {"variator": "no variator"}),
        ("prius", {"efficiency": "no fixed ratio"}),
        ("ford-aod", {"kutzbach": "no value for z_sp, z_lp", "variator": "no variator"}),
        ("axle", {"kutzbach": "No teeth", "efficiency": "no fixed ratio", "variator": "no variator"}),
        (
            "worm",
            {"lever": "no planetary", "kutzbach": "spur", "brandenberger": "no planetary", "variator": "no"},
        ),
    ],
)
def test_what_does_not_apply_has_a_reason(name, reasons):
    figures = drawn(name)
    assert figures.omitted.keys() == reasons.keys()
    for kind, reason in reasons.items():
        assert reason in figures.omitted[kind] and kind not in figures
        with pytest.raises(KeyError, match=reason):
            figures[kind]


def test_stand_ins_for_missing_values_are_never_drawn():
    assert list(drawn("generic-set")) == ["wolf", "graph"]
    assert "summing shaft is not marked" in drawn("generic-set")["wolf"].caption
    assert list(symgear.figures(symgear.load("wolfrom").using(values={"z_5": "z"}))) == ["wolf", "graph"]


def test_a_huge_train_is_left_out():
    figures = symgear.figures(stages_in_series(60))
    assert not figures and "too large" in figures.omitted["wolf"]


def test_states_without_a_flow():
    for state in ("N", "P", "tie-up"):
        figures = symgear.figures("simpson", state=state, kinds=["power", "efficiency"])
        assert not figures and all(f"in state {state}" in reason for reason in figures.omitted.values())


def test_spread_moves_only_what_overlaps():
    assert spread([50, 0, 0, 1], [10, 10, 10, 4]) == pytest.approx([50, -26 / 3, 4 / 3, 25 / 3])


def test_both_languages_take_the_same_values():
    for english, german in _PHRASES.values():
        assert sorted(re.findall(r"{\d?}", english)) == sorted(re.findall(r"{\d?}", german))
    svg = symgear.figures("output-split", language="de")["power"].svg()
    assert "Blindleistung" in svg and "Wälzleistung" in svg and "power" not in svg
    assert "70,2 %" in svg
    assert ">0,98<" in symgear.figures("simpson", language="de")["efficiency"].svg()


@cache
def oddly_named():
    sun, ring, arm, name, brake, state = NAMES
    part = {"sun": sun, "ring": ring, "carrier": arm, "z_sun": 30, "z_ring": 90, "eta": 0.97}
    states = {state: [brake], "[2]": ["--"]}
    keys = {"sets": {name: part}, "brakes": {brake: ring}, "clutches": {"--": [sun, arm]}, "states": states}
    return symgear.figures(symgear.Gearbox(input=sun, output=arm, **keys))


def test_names_stay_text_in_svg():
    assert_legible(oddly_named())
    assert len(oddly_named()) == 7
    for figure in oddly_named().values():
        for element in ET.fromstring(figure._repr_svg_()).iter():
            assert element.tag.split("}")[1] in (
                "svg",
                "title",
                "rect",
                "polyline",
                "polygon",
                "circle",
                "text",
            )
            assert not {"id", "href", "style", "class"} & element.attrib.keys()
    assert set(NAMES[:5]) <= {element.text for element in ET.fromstring(oddly_named()["graph"].svg()).iter()}
    assert "<script>" not in oddly_named()._repr_html_()


def test_tikz_compiles_and_keeps_names(tool, tmp_path):
    pictures = "\n\n".join(figure.tikz() for figure in (*oddly_named().values(), drawn("prius")["variator"]))
    (tmp_path / "f.tex").write_text(
        r"\documentclass{article}\usepackage[T1]{fontenc}\usepackage{lmodern,tikz}"
        rf"\textwidth=450pt\parindent=0pt\begin{{document}}{pictures}\end{{document}}",
        encoding="utf-8",
    )
    run = [tool("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "f.tex"]
    log = subprocess.run(run, cwd=tmp_path, capture_output=True, errors="replace")
    assert log.returncode == 0 and "Overfull \\hbox" not in log.stdout, log.stdout
    text = subprocess.check_output([tool("pdftotext"), "f.pdf", "-"], cwd=tmp_path, encoding="utf-8")
    assert all(name in text for name in NAMES[:3])


def test_pdf_and_png(tmp_path):
    figure = oddly_named()["wolf"]
    figure.save(tmp_path / "w.PNG")
    png = (tmp_path / "w.PNG").read_bytes()
    assert png.startswith(b"\x89PNG")
    assert int.from_bytes(png[16:20]) == pytest.approx(figure.size[0] * 200 / 72, abs=1)
    box = re.search(rb"/MediaBox \[ 0 0 (\S+) (\S+) \]", figure.pdf())
    assert tuple(map(float, box.groups())) == pytest.approx(figure.size)


def test_bytes_do_not_depend_on_the_process():
    script = (
        "import hashlib, sys, symgear; f = symgear.figures('simpson'); g = symgear.figures('ford-aod');"
        "text = ''.join(x.svg() + x.tikz() for x in (*f.values(), *g.values()));"
        "assert 'matplotlib' not in sys.modules;"
        "print(hashlib.sha256(text.encode() + f['wolf'].pdf() + f['wolf'].png()).hexdigest())"
    )
    runs = (os.environ | {"PYTHONHASHSEED": seed} for seed in "12")
    assert len({subprocess.check_output([sys.executable, "-c", script], env=env) for env in runs}) == 1


def test_command_writes_one_file_for_each_figure(cli, tmp_path):
    outcome = cli("figure", "worm", "-o", "out/w.svg", "--json")
    assert outcome.code == 0 and "Left out lever: There is no planetary set." in outcome.err
    files = {path.name for path in (tmp_path / "out").iterdir()}
    assert files == {"w-wolf.svg", "w-graph.svg", "w-power.svg", "w-efficiency.svg"}
    assert "75 %" in json.loads(outcome.out)["figures"]["power"]["caption"]
    assert cli("figure", "worm", "--kind", "wolf", "-o", "one.tex").code == 0
    assert (tmp_path / "one.tex").read_text().startswith(r"\begin{tikzpicture}")
    assert cli("figure", "worm", "--kind", "lever", "-o", "no.svg").code == 1
    assert not (tmp_path / "no.svg").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("wolfrom -o f.gif", ".svg, .pdf"),
        ("wolfrom --kind wolff", "Did you mean 'wolf'"),
        ("wolfrom --parameter z5", "Did you mean 'z_5'"),
        ("wolfrom --language fr", "'en' or 'de'"),
        ("wolfrom --sweep 1:2", "needs its parameter"),
        ("wolfrom --parameter z_5 --sweep 1", "0.9:1"),
        ("wolfrom --parameter z_5 --sweep 1:x", "two different numbers"),
        ("wolfrom --parameter eta_a --sweep 90:100", "at most 1"),
        ("wolfrom --set z_5=z --parameter z", "--sweep"),
        ("wolfrom --speed nowhere=1", "no turning shaft"),
        ("wolfrom --speed in=1 --speed out=1", "Leave one of these out"),
        ("wolfrom --torque planet=1", "takes no torque"),
        ("axle --speed pinion=1000", "needs 2 speeds"),
        ("simpson --speed in=1000", "name one"),
        ("simpson --state 9", "no state '9'"),
    ],
)
def test_bad_input_writes_nothing(cli, tmp_path, arguments, message):
    outcome = cli("figure", "-o", "f.svg", *arguments.split())
    assert outcome.code == 2 and message in outcome.err
    assert not list(tmp_path.iterdir())
