"""The style that all figures share, and their bytes as SVG, PDF or PNG."""

import io
import warnings
from collections.abc import Callable
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from symgear.base.errors import SymgearError

# No dates and fixed ids, so that the same gearbox gives the same bytes.
_METADATA: dict[str, dict[str, None]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}
_STYLE = {
    "svg.hashsalt": "symgear",
    "text.parse_math": False,
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
}


def figure_format(path: Path) -> str:
    kind = path.suffix.casefold().removeprefix(".")
    if kind not in _METADATA:
        raise SymgearError(f"{path}: cannot tell the kind of figure. End its name in .svg, .pdf or .png.")
    return kind


def figure_bytes(draw: Callable[[], Figure], kind: str) -> bytes:
    buffer = io.BytesIO()
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        draw().savefig(buffer, format=kind, dpi=160, metadata=_METADATA[kind])
    return buffer.getvalue()
