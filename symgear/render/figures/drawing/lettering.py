"""Labels and their widths, known without loading a font."""

import unicodedata
from typing import Literal, NamedTuple

from symgear.base.names import printable

INDEX_SIZE, INDEX_DROP = 0.8, 0.22
LONGEST_NAME = 24
# In ems of Helvetica and Arial. Every format fits its text into these widths.
_WIDTHS = {
    letter: width
    for width, letters in {
        0.23: "ijl'",
        0.28: " !,./:;I[\\]ft|·",
        0.34: '()-`r{}"',
        0.5: "Jcksvxyz*^",
        0.56: "0123456789#$?L_abdeghnopqu–",
        0.61: "+<=>~−FTZß",
        0.67: "&ABEKPSVXY",
        0.73: "CDHNRUw",
        0.78: "GOQ",
        0.84: "Mm",
        0.89: "%",
    }.items()
    for letter in letters
}


class Run(NamedTuple):
    text: str
    style: Literal["plain", "italic", "index"] = "plain"


Label = tuple[Run, ...]


def label(*parts: str | Label) -> Label:
    return tuple(run for part in parts if part for run in ((Run(part),) if isinstance(part, str) else part))


def symbol(letter: str, index: str = "") -> Label:
    return (Run(letter, "italic"), *([Run(short(index), "index")] if index else []))


def short(name: str) -> str:
    """A user's name on one line, with the middle of a very long one left out."""
    text = " ".join(printable(name).split())
    half = LONGEST_NAME // 2
    return text if len(text) <= LONGEST_NAME else f"{text[:half]}…{text[1 - half :]}"


def _letter_width(letter: str) -> float:
    base = unicodedata.normalize("NFD", letter)[0]
    if unicodedata.combining(base):
        return 0.0
    return _WIDTHS.get(base, (0.72 if base.isupper() else 0.58) if 0x7F < ord(base) < 0x530 else 1.0)


def run_width(run: Run, size: float) -> float:
    return sum(map(_letter_width, run.text)) * size * (INDEX_SIZE if run.style == "index" else 1)


def width(text: str | Label, size: float) -> float:
    return sum(run_width(run, size) for run in label(text))
