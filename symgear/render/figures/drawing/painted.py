"""A scene as PDF or PNG, painted by Matplotlib."""

import io
import warnings
from collections.abc import Iterator

from matplotlib import lines, patches, style
from matplotlib import text as texts
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from symgear.render.figures.drawing.lettering import INDEX_DROP, INDEX_SIZE, run_width
from symgear.render.figures.drawing.scene import XY, Circle, Line, Mark, Scene, Text

# No dates, so that the same gearbox gives the same bytes.
_METADATA: dict[str, dict[str, None]] = {"pdf": {"CreationDate": None}, "png": {}}
_STYLE = {"text.parse_math": False, "lines.scale_dashes": False, "pdf.fonttype": 42, "path.snap": False}
_DOTS_PER_INCH = 200
# Matplotlib brings DejaVu Sans, which is larger than Helvetica at the same size.
_FONT_SCALE = 0.88


def painted(scene: Scene, size: XY, kind: str) -> bytes:
    buffer = io.BytesIO()
    with style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure(figsize=(size[0] / 72, size[1] / 72))
        axes = figure.add_axes((0, 0, 1, 1), xlim=(0, size[0]), ylim=(size[1], 0))
        axes.set_axis_off()
        for mark in scene.marks:
            for artist in _artists(mark):
                axes.add_artist(artist).set_zorder(1)
        figure.savefig(buffer, format=kind, dpi=_DOTS_PER_INCH, metadata=_METADATA[kind])
    return buffer.getvalue()


def _artists(mark: Mark) -> Iterator[Artist]:
    if isinstance(mark, Circle):
        yield patches.Circle(mark.at, mark.radius, fc=str(float(mark.fill)), ec="0", lw=mark.width)
    elif isinstance(mark, Line) and mark.fill is not None:
        yield patches.Polygon(mark.points, fc=str(float(mark.fill)), ec="0", lw=mark.width, joinstyle="round")
    elif isinstance(mark, Line):
        xs, ys = zip(*mark.points, strict=True)
        line = lines.Line2D(xs, ys, linewidth=mark.width, color=str(float(mark.grey)), solid_capstyle="butt")
        line.set_dashes(mark.dash)
        yield line
    else:
        yield from _runs(mark)


def _runs(text: Text) -> Iterator[Artist]:
    x = text.box.left
    for run in text.runs:
        scale, drop = (INDEX_SIZE, INDEX_DROP) if run.style == "index" else (1, 0)
        size, room = _FONT_SCALE * scale * text.size, run_width(run, text.size)
        font = FontProperties(
            family=["DejaVu Sans"], style="oblique" if run.style == "italic" else "normal", size=size
        )
        natural = text_to_path.get_text_width_height_descent(run.text, font, ismath=False)[0]
        font.set_size(size * min(1, (room + 1) / (natural or 1)))
        y = text.baseline + drop * text.size
        yield texts.Text(x + room / 2, y, run.text, fontproperties=font, horizontalalignment="center")
        x += room
