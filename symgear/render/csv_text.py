"""CSV that a spreadsheet opens without running anything in it."""

import csv
import io
from collections.abc import Iterable, Sequence

_STARTS_A_FORMULA = ("=", "+", "-", "@", "\t", "\r")


def csv_text(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Pass numbers as numbers: text that could start a formula gets a leading apostrophe."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerows([_cell(entry) for entry in row] for row in (header, *rows))
    return buffer.getvalue()


def _cell(entry: object) -> object:
    return (
        f"'{entry}" if isinstance(entry, str) and entry.lstrip(" ").startswith(_STARTS_A_FORMULA) else entry
    )
