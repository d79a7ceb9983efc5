"""A scene as a tikzpicture. It needs the package tikz and no library."""

from symgear.notation.latex import escape
from symgear.render.figures.drawing.lettering import INDEX_DROP, INDEX_SIZE, Run
from symgear.render.figures.drawing.scene import XY, Circle, Line, Mark, Scene, Text

# The document's font may be wider than the one measured, so a label that outgrows its place is narrowed.
_FIT = r"\def\fit#1#2{\sbox0{#2}\ifdim\wd0>#1\resizebox{#1}{\height}{\usebox0}\else\usebox0\fi}"


def as_tikz(scene: Scene, size: XY) -> str:
    return "\n".join(
        [
            r"\begin{tikzpicture}[x=1pt, y=-1pt, line join=round, inner sep=0pt, anchor=base]",
            _FIT,
            rf"\useasboundingbox (0,0) rectangle {_point(size)};",
            *map(_mark, scene.marks),
            "\\end{tikzpicture}%\n",
        ]
    )


def _point(point: XY) -> str:
    return f"({point[0]:.2f},{point[1]:.2f})"


def _options(width: float, grey: float, fill: float | None, dash: tuple[float, ...] = ()) -> str:
    options = [f"draw=black!{100 - 100 * grey:.0f}", f"line width={width:.2f}pt"] if width else []
    if fill is not None:
        options.append(f"fill=black!{100 - 100 * fill:.0f}")
    if dash:
        pieces = (f"{'off' if index % 2 else 'on'} {length}pt" for index, length in enumerate(dash))
        options.append(f"dash pattern={' '.join(pieces)}")
    return ", ".join(options)


def _mark(mark: Mark) -> str:
    if isinstance(mark, Line):
        path = " -- ".join([*map(_point, mark.points), *(["cycle"] if mark.fill is not None else [])])
        return rf"\path[{_options(mark.width, mark.grey, mark.fill, mark.dash)}] {path};"
    if isinstance(mark, Circle):
        options = _options(mark.width, 0, mark.fill)
        return rf"\path[{options}] {_point(mark.at)} circle[radius={mark.radius:.2f}pt];"
    return _text(mark)


def _font(size: float) -> str:
    return rf"\fontsize{{{size:.1f}}}{{{size:.1f}}}\selectfont"


def _run(run: Run, size: float) -> str:
    if run.style == "index":
        return rf"\raisebox{{{-INDEX_DROP * size:.1f}pt}}{{{_font(INDEX_SIZE * size)} {escape(run.text)}}}"
    return rf"{{\slshape {escape(run.text)}}}" if run.style == "italic" else f"{{{escape(run.text)}}}"


def _text(text: Text) -> str:
    runs = "".join(_run(run, text.size) for run in text.runs)
    fitted = rf"\fit{{{text.box.width + 1:.2f}pt}}{{\normalfont\sffamily{_font(text.size)}{runs}}}"
    return rf"\node at {_point((text.at[0], text.baseline))} {{{fitted}}};"
