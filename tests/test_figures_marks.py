"""Names and marks stand where they cannot be mistaken."""

import math
from itertools import pairwise
from pathlib import Path

import pytest
from test_figures_values import lines, reader, scene_of, texts

import symgear
from symgear.render.figures.drawing.scene import DASHED, WHITE, Circle, Line

DATA = Path(__file__).parent / "data" / "drawn"


def rings(scene):
    """The output marks, without the last, which is in the legend."""
    return [mark.at for mark in scene.marks if isinstance(mark, Circle) and mark.fill == WHITE][:-1]


def test_gears_whose_lines_meet_are_named_at_the_output():
    scene = scene_of(DATA / "lepelletier.toml", "lever")
    for name, ring in zip("654321R", sorted(rings(scene), key=lambda at: at[1]), strict=True):
        assert math.dist(texts(scene)[name], ring) < 15, name


def test_shafts_that_are_coupled_to_the_output_are_marked():
    scene = scene_of(DATA / "hub.toml", "lever")
    speed, places = reader(scene, 1, "0.2", "1.2"), texts(scene)
    for gear, shaft, expected in (("1", "cage", 3 / 4), ("2", "ring", 1), ("3", "ring", 4 / 3)):
        ring = min(rings(scene), key=lambda at: math.dist(at, places[gear]))
        assert (ring[0], speed(ring)) == pytest.approx((places[shaft][0], expected), abs=0.01)


def test_no_line_is_dashed_for_an_output_that_is_not_shown():
    figure = symgear.figures(DATA / "german.toml")["lever"]
    assert not lines(figure._scene, dash=DASHED) and "The output is on no lever." in figure.caption


def test_wolf_marks_and_names_keep_clear():
    scene = scene_of(DATA / "dual-clutch.toml", "wolf")
    wires = [ends for points in lines(scene, width=0.8, fill=None) for ends in pairwise(points)]
    patches = [
        m.box
        for m in scene.marks
        if isinstance(m, Line) and m.fill == WHITE and min(m.box.width, m.box.height) < 2.1
    ]
    assert len(patches) >= 10
    for box in patches:
        axis = int(box.height > box.width)
        across = [(a, b) for a, b in wires if a[axis] == b[axis] and math.dist(a, b) > 5]
        assert not any(box.grown(2).cut_by(*ends) for ends in across)
    for text in scene.texts:
        assert not any(text.box.grown(1.5).cut_by(*ends) for ends in lines(scene, width=1, fill=None)), text
    (odd,) = (text.box for text in scene.texts if text.runs[0].text == "odd")
    assert not any(odd.grown(5).cut_by(*ends) for ends in lines(scene, width=0.4, grey=0))
