"""A scene as SVG. It has no ids, styles or references, so that many can stand in one page."""

from html import escape

from symgear.render.figures.drawing.lettering import INDEX_DROP, INDEX_SIZE, run_width
from symgear.render.figures.drawing.scene import XY, Circle, Line, Mark, Scene, Text

_FONTS = "Helvetica, Arial, 'Liberation Sans', 'Nimbus Sans', sans-serif"


def as_svg(scene: Scene, size: XY, title: str) -> str:
    wide, high = map(_length, size)
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{wide}pt" height="{high}pt" '
            f'viewBox="0 0 {wide} {high}" role="img" font-family="{_FONTS}" stroke-linejoin="round">',
            f"<title>{escape(title)}</title>",
            f'<rect width="{wide}" height="{high}" fill="#fff"/>',
            *map(_mark, scene.marks),
            "</svg>\n",
        ]
    )


def _length(value: float) -> str:
    return f"{round(value, 2) + 0.0:g}"


def _paint(grey: float | None) -> str:
    return "none" if grey is None else "#" + f"{round(255 * grey):02x}" * 3


def _stroke(width: float, grey: float) -> str:
    return f' stroke="{_paint(grey)}" stroke-width="{_length(width)}"' if width else ""


def _mark(mark: Mark) -> str:
    if isinstance(mark, Line):
        points = " ".join(f"{_length(x)},{_length(y)}" for x, y in mark.points)
        dash = f' stroke-dasharray="{" ".join(map(_length, mark.dash))}"' if mark.dash else ""
        tag = "polyline" if mark.fill is None else "polygon"
        return f'<{tag} points="{points}" fill="{_paint(mark.fill)}"{_stroke(mark.width, mark.grey)}{dash}/>'
    if isinstance(mark, Circle):
        x, y, radius = map(_length, (*mark.at, mark.radius))
        return f'<circle cx="{x}" cy="{y}" r="{radius}" fill="{_paint(mark.fill)}"{_stroke(mark.width, 0)}/>'
    return _text(mark)


def _text(text: Text) -> str:
    """textLength holds each run to its measured width, whichever font the viewer has."""
    pieces, x = [], text.box.left
    for run in text.runs:
        size, drop = (INDEX_SIZE, INDEX_DROP) if run.style == "index" else (1, 0)
        indent = run_width(run, text.size) - run_width(run._replace(text=run.text.lstrip()), text.size)
        length = run_width(run._replace(text=run.text.strip()), text.size)
        slant = ' font-style="italic"' if run.style == "italic" else ""
        fit = f' textLength="{_length(length)}" lengthAdjust="spacingAndGlyphs"' * (len(run.text.strip()) > 1)
        pieces.append(
            f'<text x="{_length(x + indent)}" y="{_length(text.baseline + drop * text.size)}" '
            f'font-size="{_length(size * text.size)}"{slant}{fit}>{escape(run.text.strip())}</text>'
        )
        x += run_width(run, text.size)
    return "".join(pieces)
