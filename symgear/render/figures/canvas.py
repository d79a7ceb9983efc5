"""A finished figure, and its formats."""

from itertools import combinations
from os import PathLike
from pathlib import Path

from symgear.base.errors import SymgearError
from symgear.base.names import printable
from symgear.base.storage import write_files
from symgear.render.figures.drawing.labels import CrowdedError
from symgear.render.figures.drawing.scene import TALLEST, WIDEST, Scene
from symgear.render.figures.drawing.svg import as_svg
from symgear.render.figures.drawing.tikz import as_tikz

_FORMATS = ("svg", "pdf", "png", "tex")
_MARGIN = 2
_SMALLEST_SCALE = 0.8


class Figure:
    """A drawing with its `caption`, in plain text, and its `size`, as width and height in points."""

    def __init__(self, scene: Scene, caption: str) -> None:
        box = scene.box
        scale = min(1, (WIDEST - 2 * _MARGIN) / box.width, (TALLEST - 2 * _MARGIN) / box.height)
        labels = [text.box for text in scene.texts]
        if scale < _SMALLEST_SCALE or any(one.meets(other) for one, other in combinations(labels, 2)):
            raise CrowdedError
        self._scene = Scene()
        self._scene.paste(scene, (_MARGIN, _MARGIN), scale)
        self.caption = printable(caption)
        self.size = (round(box.width * scale + 2 * _MARGIN, 2), round(box.height * scale + 2 * _MARGIN, 2))

    def svg(self) -> str:
        return as_svg(self._scene, self.size, self.caption)

    def tikz(self) -> str:
        """LaTeX source of a tikzpicture."""
        return as_tikz(self._scene, self.size)

    def pdf(self) -> bytes:
        return self._painted("pdf")

    def png(self) -> bytes:
        return self._painted("png")

    def _painted(self, kind: str) -> bytes:
        from symgear.render.figures.drawing.painted import painted

        return painted(self._scene, self.size, kind)

    def save(self, path: str | PathLike[str]) -> None:
        """In the format that the name ends in: .svg, .pdf, .png, or .tex for TikZ."""
        write_files({Path(path): encoded(self, figure_format(Path(path)))})

    def _repr_svg_(self) -> str:
        return self.svg()

    def __repr__(self) -> str:
        return f"<Figure: {self.caption}>"


def figure_format(path: Path) -> str:
    kind = path.suffix.casefold().removeprefix(".")
    if kind not in _FORMATS:
        raise SymgearError(
            f"{path}: cannot tell the kind of figure. End its name in .svg, .pdf, .png or .tex."
        )
    return kind


def encoded(figure: Figure, kind: str) -> str | bytes:
    if kind in ("pdf", "png"):
        return figure.pdf() if kind == "pdf" else figure.png()
    return figure.svg() if kind == "svg" else figure.tikz()
