"""The public entry to formula sheets."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import quote

from symgear.base.errors import SymgearError
from symgear.base.names import printable, quoted, suggestion
from symgear.base.storage import write_files
from symgear.base.version import VERSION
from symgear.derivation.derive import Derivation, derive
from symgear.files.reader import Source
from symgear.render.sheet.content.short import formula_sheet
from symgear.render.sheet.content.subject import Subject
from symgear.render.sheet.content.ten_steps import ten_steps
from symgear.render.sheet.document import Document
from symgear.render.sheet.pages import FORMATS, render
from symgear.render.sheet.pdf import find_pdflatex, typeset

if TYPE_CHECKING:
    from symgear.render.figures.canvas import Figure

_SUFFIXES = {".tex": "latex", ".pdf": "latex", ".html": "html", ".htm": "html", ".md": "markdown"}
_MOST_RELATIONS = {False: 100, True: 30}
_MOST_STATES = {False: 200, True: 50}
"""Without and with the steps."""


class Sheet(str):
    """The text of a sheet. In Jupyter it shows as the finished page, whatever its format."""

    _document: Document

    def _repr_html_(self) -> str:
        return render(self._document, "html", True, _as_svg, None)

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        return str, (str(self),)


def _as_svg(_: str, figure: "Figure") -> str:
    return figure.svg()


def _as_tikz(_: str, figure: "Figure") -> str:
    return figure.tikz()


def document(
    gearbox: Source | Derivation,
    steps: bool = False,
    language: str = "en",
    figures: bool = True,
    teeth: bool = False,
    states: Iterable[str] | None = None,
) -> Document:
    """The sheet before it has a format."""
    derivation = _derivation(gearbox, teeth, states)
    _check_size(derivation, bool(steps))
    subject = Subject(derivation, language, figures)
    words = subject.words
    return Document(
        title=printable(derivation.gearbox.name),
        subtitle=words.plain("derivation" if steps else "formula_sheet"),
        credit=words.plain("credit").format(version=VERSION),
        language=language,
        decimal_mark=words.decimal_mark,
        figure_word=words.plain("figure"),
        typed=subject.typed_names(),
        blocks=tuple((ten_steps if steps else formula_sheet)(subject)),
    )


def _derivation(gearbox: Source | Derivation, teeth: bool, states: Iterable[str] | None) -> Derivation:
    if not isinstance(gearbox, Derivation):
        return derive(gearbox, teeth=teeth, states=states)
    if states is None and (gearbox.teeth or not teeth):
        return gearbox
    return derive(gearbox.gearbox, teeth=teeth or gearbox.teeth, states=gearbox if states is None else states)


def _check_size(derivation: Derivation, steps: bool) -> None:
    what, gearbox = "a sheet with steps" if steps else "a sheet", derivation.gearbox
    if not derivation:
        raise SymgearError("a sheet needs at least one state. Name one, or none for all of them.")
    if len(derivation) > _MOST_STATES[steps]:
        raise SymgearError(f"{what} takes at most {_MOST_STATES[steps]} states. Choose some with --state.")
    if len(gearbox.sets) + len(gearbox.meshes) > _MOST_RELATIONS[steps]:
        raise SymgearError(
            f"{what} takes at most {_MOST_RELATIONS[steps]} sets and meshes. Split the train, or use derive."
        )


def sheet(
    gearbox: Source | Derivation,
    *,
    format: str = "html",
    steps: bool = False,
    language: str = "en",
    fragment: bool = False,
    figures: bool = True,
    templates: str | Path | None = None,
    teeth: bool = False,
    states: Iterable[str] | None = None,
) -> Sheet:
    """The formula sheet as "html", "latex" or "markdown", or with `steps` the full derivation.

    A `fragment` is for use inside another document. Markdown has figures only from `write_sheet`.
    """
    if format not in FORMATS:
        raise SymgearError(f"there is no format {quoted(str(format))}. {suggestion(str(format), FORMATS)}")
    content = document(gearbox, steps, language, figures and format != "markdown", teeth, states)
    text = Sheet(render(content, format, fragment, _as_tikz if format == "latex" else _as_svg, templates))
    text._document = content
    return text


def write_sheet(
    gearbox: Source | Derivation,
    path: str | PathLike[str],
    *,
    steps: bool = False,
    language: str = "en",
    fragment: bool = False,
    figures: bool = True,
    templates: str | Path | None = None,
    teeth: bool = False,
    states: Iterable[str] | None = None,
) -> list[Path]:
    """Writes a .tex, .pdf, .html or .md file, the last with its figures beside it. Returns what it wrote."""
    target = Path(path)
    suffix = target.suffix.casefold()
    if suffix not in _SUFFIXES:
        raise SymgearError(f"{target}: cannot tell the format. End the name in .tex, .pdf, .html or .md.")
    if suffix == ".pdf":
        if fragment:
            raise SymgearError("a fragment cannot be a PDF. Write it as .tex, or ask for the whole sheet.")
        find_pdflatex()
    beside: dict[Path, str | bytes] = {}

    def as_link(kind: str, figure: "Figure") -> str:
        file = target.with_name(f"{target.stem}-{kind}.svg")
        beside[file] = figure.svg()
        return quote(file.name, errors="surrogateescape")

    format = _SUFFIXES[suffix]
    picture = {"latex": _as_tikz, "html": _as_svg, "markdown": as_link}[format]
    text = render(
        document(gearbox, steps, language, figures, teeth, states), format, fragment, picture, templates
    )
    files = {target: typeset(text, templates).pdf if suffix == ".pdf" else text, **beside}
    write_files(files)
    return list(files)
