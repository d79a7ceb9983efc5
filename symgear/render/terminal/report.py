"""The look that all commands share. Nothing passed in is read as markup."""

import os
import sys
import textwrap
from collections.abc import Iterable, Sequence
from fractions import Fraction

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from symgear.base.names import printable
from symgear.base.numbers import decimal_text, exact_text

_UNLIMITED = 100_000
_PROSE_WIDTH = 110
_LONGEST_FRACTION = 21


def number(value: Fraction | float | None, digits: int = 6) -> str:
    return "?" if value is None else decimal_text(value, digits)


def fraction(value: Fraction | None) -> str:
    """The exact value where it is short and says more than the decimal, and otherwise nothing."""
    if value is None or max(abs(value.numerator), value.denominator) > 10**_LONGEST_FRACTION:
        return ""
    text = exact_text(value)
    says_more = 1 < value.denominator <= 20 or Fraction(decimal_text(value)) != value
    return text if len(text) <= _LONGEST_FRACTION and says_more else ""


def exactly(value: Fraction | None) -> str:
    """As a decimal where that is exact, and otherwise as a fraction."""
    text = number(value, 12)
    return text if value is None or Fraction(text) == value else exact_text(value)


class Report:
    """Lines are wrapped only on a terminal, so that piped formulas stay whole."""

    def __init__(self) -> None:
        self._wraps = sys.stdout.isatty()
        self._console = Console(
            width=None if self._wraps else _UNLIMITED,
            color_system=None if os.environ.get("NO_COLOR") else "auto",
            highlight=False,
            emoji=False,
        )
        self._started = False

    def _print(self, text: str, style: str = "") -> None:
        self._started = True
        if style and self._console.is_terminal:
            self._console.print(Text(text, style), soft_wrap=True)
        else:
            print(text)

    def gap(self) -> None:
        if self._started:
            print()

    def heading(self, text: str) -> None:
        self.gap()
        self._print(printable(text), "bold")

    def line(self, text: str, indent: int = 2, style: str = "", width: int = _UNLIMITED) -> None:
        width = min(width, self._console.width)
        margin = " " * min(indent, width // 4)
        lines = textwrap.wrap(
            printable(text),
            width,
            initial_indent=margin,
            subsequent_indent=margin + "    ",
            break_on_hyphens=False,
        )
        self._print("\n".join(lines), style)

    def note(self, text: str, indent: int = 2) -> None:
        self.line(text, indent, "dim", _PROSE_WIDTH if self._wraps else _UNLIMITED)

    def table(self, header: Sequence[str], rows: Iterable[Sequence[str]], left: int = 1) -> None:
        """The first `left` columns are text and the others numbers. Empty columns are left out."""
        cells = list(rows)
        used = [index for index in range(len(header)) if any(row[index] for row in cells)]
        if not used:
            return
        self.gap()
        widths = [max(cell_len(printable(row[index])) for row in (header, *cells)) for index in used]
        if sum(widths) + 2 * (len(used) - 1) > self._console.width:
            # Squeezed columns would break numbers apart, so each row becomes a line of its own.
            for row in cells:
                self.line("; ".join(f"{header[i]} {row[i]}".strip() for i in used if row[i]), indent=0)
            return
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
        for index in used:
            table.add_column(
                Text(printable(header[index])), justify="left" if index < left else "right", overflow="fold"
            )
        for row in cells:
            table.add_row(*(Text(printable(row[index])) for index in used))
        self._started = True
        with self._console.capture() as captured:
            self._console.print(table)
        print("\n".join(line.rstrip() for line in captured.get().splitlines()))
