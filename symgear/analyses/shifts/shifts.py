"""The gears that a train can give."""

from dataclasses import dataclass

from symgear.analyses.shifts.choices import Choice, every_choice
from symgear.analyses.shifts.combinations import Combination, every_combination
from symgear.analyses.shifts.table import ShiftRow, shift_table
from symgear.base.errors import SymgearError
from symgear.base.names import natural_order, printable
from symgear.derivation.quantity import Quantity
from symgear.derivation.writer import Context
from symgear.equations import Train
from symgear.files.reader import Source, as_gearbox
from symgear.model.gearbox import Gearbox
from symgear.notation.latex import aligned, math_text


@dataclass(frozen=True, repr=False)
class Shifts:
    """A train with shift elements has `combinations` and a `table`; any other has `choices`."""

    gearbox: Gearbox
    elements: tuple[str, ...] = ()
    """The brakes and clutches."""
    combinations: tuple[Combination, ...] = ()
    table: tuple[ShiftRow, ...] = ()
    choices: tuple[Choice, ...] = ()

    def _entries(self) -> list[tuple[str, Quantity | str]]:
        """A label for each row, with its ratio or else its kind."""
        entries: list[tuple[str, Quantity | str]] = [
            (f"{row.name} ({row.combination})", row.ratio) for row in self.table
        ]
        for choice in self.choices:
            held = f", {' and '.join(choice.held)} held" * bool(choice.held)
            entries.append((f"{choice.input} to {choice.output}{held}", choice.ratio or choice.kind))
        return entries or [(str(combination), combination.kind) for combination in self.combinations]

    def __repr__(self) -> str:
        lines = (f"{label}: {result}" for label, result in self._entries())
        return "\n  ".join(map(printable, [self.gearbox.name, *lines]))

    def _repr_latex_(self) -> str:
        rows = []
        for label, result in self._entries():
            first, *terms = result.latex_rows() if isinstance(result, Quantity) else ["&" + math_text(result)]
            rows += [rf"{math_text(label + ':')}\quad {first}", *terms]
        return aligned(rows)


def shifts(gearbox: Source, *, teeth: bool = False, engaged: int | None = None) -> Shifts:
    """Every combination of shift elements, or only those of `engaged` elements, and their shift table.

    For a train without shift elements, every choice of input, output and held member.
    """
    loaded = as_gearbox(gearbox)
    elements = tuple(sorted((*loaded.brakes, *loaded.clutches), key=natural_order))
    if not elements and not loaded.freewheels:
        if engaged is not None:
            raise SymgearError("this gearbox has no clutches or brakes to engage. Leave out --engaged.")
        return Shifts(loaded, choices=every_choice(loaded, teeth))
    context = Context(Train(loaded), teeth)
    combinations = every_combination(context, elements, engaged)
    return Shifts(loaded, elements, tuple(combinations), shift_table(context, combinations))
